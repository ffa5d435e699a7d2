/** The aggregating functions. */
import { MAX_INTEGER, MIN_INTEGER } from '../../logic/values.js';
import type { FunctionCall } from '../parse/children.js';
import { order } from './compare.js';
import { isNumeric, mismatch, type Datum } from './data.js';
import { distinct } from './distinct.js';
import { unsupported } from './stops.js';

/** Unlike `+`, a sum that overflows goes on as a float. */
function plus(left: bigint | number, right: bigint | number): bigint | number {
  const exact = typeof left === 'bigint' && typeof right === 'bigint' ? left + right : undefined;
  return exact !== undefined && exact >= MIN_INTEGER && exact <= MAX_INTEGER
    ? exact
    : Number(left) + Number(right);
}

/** `rows` has the values of the arguments for each row of the group. */
export function aggregate(call: FunctionCall, rows: readonly (readonly Datum[])[]): Datum {
  const { name, arguments: operands } = call;
  if (name === 'count' && operands.length === 0) return BigInt(rows.length);
  if (operands.length !== 1) unsupported(`the function \`${name}\``);
  const all = rows.map(([value]) => value).filter((value) => value !== null);
  const values = call.distinct ? [...distinct(all, (value) => value)] : all;
  const numbers = (): (bigint | number)[] =>
    values.map((value) => (isNumeric(value) ? value : mismatch(`\`${name}\``, value)));
  switch (name) {
    case 'count':
      return BigInt(values.length);
    case 'collect':
      return values;
    case 'min':
    case 'max':
      return values.toSorted((left, right) => order(left, right) * (name === 'min' ? 1 : -1)).at(0) ?? null;
    case 'sum':
      return numbers().reduce<bigint | number>((sum, value) => plus(sum, value), 0n);
    case 'avg':
      // A running mean, which rounds as the server's does.
      return values.length === 0
        ? null
        : numbers().reduce<number>((mean, value, index) => mean + (Number(value) - mean) / (index + 1), 0);
    default:
      return unsupported(`the function \`${name}\``);
  }
}
