/** The operators that take two values. */
import type { BinaryOperator } from '../parse/ast.js';
import { anyTrue, compare, equals } from './compare.js';
import {
  asTruth,
  type Datum,
  Hidden,
  inRange,
  isList,
  isNumeric,
  isOpaque,
  mismatch,
  typeName,
} from './data.js';
import { toText } from './library/conversions.js';
import { boundedLength } from './library/implementation.js';
import { matchesWhole } from './library/regex.js';
import { abort, unsupported } from './outcome.js';
import { calculateWithTime } from './time/arithmetic.js';

type Arithmetic = '+' | '-' | '*' | '/' | '%' | '^';

/** To the server, bytes are a list of integers. */
const withoutBytes = (value: Datum): Datum =>
  isOpaque(value) && value.type === 'bytes' ? unsupported('computing with bytes') : value;

export const not = (truth: boolean | null): boolean | null => (truth === null ? null : !truth);

export function operate(operator: Exclude<BinaryOperator, 'and' | 'or'>, left: Datum, right: Datum): Datum {
  if (operator === 'in') {
    if (right === null) return null;
    // The server takes any other value for a list of one.
    return anyTrue((isList(right) ? right : [withoutBytes(right)]).map((item) => equals(left, item)));
  }
  if (operator === 'xor') return differ(asTruth(left), asTruth(right));
  if (operator === '||') return concatenate(left, right);
  if (operator === '/' && left === null && right === 0n) abort('null is divided by zero');
  if (left === null || right === null) return null;
  switch (operator) {
    case '=':
      return equals(left, right);
    case '<>':
      return not(equals(left, right));
    case '<':
    case '<=':
    case '>':
    case '>=': {
      // The server puts it below 0 in some places, and not in others.
      if (Object.is(left, -0) !== Object.is(right, -0) && equals(left, right) === true)
        unsupported('the order of -0.0 and 0');
      // Equal values pass even where they have no order, as durations do.
      if (operator.endsWith('=') && equals(left, right) === true) return true;
      const sign = compare(left, right);
      return sign === null
        ? null
        : { '<': sign < 0, '<=': sign <= 0, '>': sign > 0, '>=': sign >= 0 }[operator];
    }
    case 'startsWith':
    case 'endsWith':
    case 'contains':
    case '=~':
      for (const operand of [left, right]) if (operand instanceof Hidden) unsupported(operand.what);
      if (operator === '=~' && typeof right !== 'string') unsupported('a pattern that is not a string');
      if (typeof left !== 'string' || typeof right !== 'string') return null;
      return operator === '=~'
        ? matchesWhole(left, right)
        : left[operator === 'contains' ? 'includes' : operator](right);
    case '+':
      return add(left, right);
    default:
      return calculate(operator, left, right);
  }
}

const differ = (left: boolean | null, right: boolean | null): boolean | null =>
  left === null || right === null ? null : left !== right;

function concatenate(left: Datum, right: Datum): Datum {
  const types = new Set([left, right].map((side) => typeName(withoutBytes(side))));
  const isNull = types.delete('NULL');
  if (types.size > 1 || [...types].some((type) => type !== 'STRING' && type !== 'LIST'))
    abort('`||` takes two strings or two lists');
  return isNull ? null : add(left, right);
}

function add(left: Datum, right: Datum): Datum {
  if (isList(left) || isList(right)) {
    const items = [left, right].flatMap((side) => (isList(side) ? side : [withoutBytes(side)]));
    boundedLength(items.length);
    return items;
  }
  if (typeof left !== 'string' && typeof right !== 'string') return calculate('+', left, right);
  const [start, end] = [left, right].map(
    (side) => toText(withoutBytes(side)) ?? mismatch('`+`', left, right),
  );
  boundedLength(start.length + end.length);
  return start + end;
}

function calculate(operator: Arithmetic, left: Datum, right: Datum): Datum {
  if (!isNumeric(left) || !isNumeric(right)) {
    const types = [left, right].map((side) => typeName(withoutBytes(side)).toLowerCase());
    return (
      calculateWithTime(operator, left, right) ?? abort(`\`${operator}\` cannot take ${types.join(' and ')}`)
    );
  }
  const divides = operator === '/' || operator === '%';
  if (divides && right === 0n && typeof left === 'number') unsupported('a float divided by the integer 0');
  if (typeof left === 'bigint' && typeof right === 'bigint' && operator !== '^') {
    if (divides && right === 0n) abort('an integer is divided by zero');
    if (divides) return inRange(operator === '/' ? left / right : left % right);
    return inRange({ '+': left + right, '-': left - right, '*': left * right }[operator]);
  }
  const [x, y] = [Number(left), Number(right)];
  // Java and JavaScript may round a power differently.
  if (operator === '^' && !Number.isSafeInteger(x ** y) && y !== 2) unsupported('a power that is not whole');
  return { '+': x + y, '-': x - y, '*': x * y, '/': x / y, '%': x % y, '^': x ** y }[operator];
}
