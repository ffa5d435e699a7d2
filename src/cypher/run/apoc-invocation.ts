/** One call of a procedure for one row, with the values of its arguments. */
import type { Expression } from '../parse/ast.js';
import type { Body, BoundNames } from '../server/procedures/behaviour.js';
import { PROCEDURES } from '../server/procedures/catalog.js';
import { type Call, typesFor } from '../server/procedures/syntax.js';
import type { Start } from './bodies.js';
import { type Context, type Line, untraced } from './context.js';
import { type DataMap, type Datum, Entity, isList, isMap, typeName } from './data.js';
import { evaluate } from './evaluate.js';
import { abort, unsupported } from './outcome.js';
import type { Origin } from './trace.js';

/** The value, and all that its lists and maps hold. */
function partsIn(datum: Datum): Datum[] {
  const children = isList(datum) ? datum : isMap(datum) ? [...datum.values()] : [];
  return [datum, ...children.flatMap(partsIn)];
}

export const holdsDeleted = (datum: Datum): boolean =>
  partsIn(datum).some((part) => part instanceof Entity && part.deleted);

/** The server takes a node or relationship for a map. */
function fits(datum: Datum, type: string): boolean {
  if (datum === null || type === 'ANY') return true;
  const items = /^LIST<(.*)>$/.exec(type)?.[1];
  if (items !== undefined && isMap(datum)) unsupported('a map where a procedure takes a list');
  if (items !== undefined) return isList(datum) && datum.every((item) => fits(item, items));
  if (type === 'INTEGER' && typeof datum === 'number')
    unsupported('a float where a procedure takes an integer');
  return type.split(' | ').includes(typeName(datum)) || (type === 'MAP' && datum instanceof Entity);
}

const isMixed = (part: Datum): boolean =>
  isList(part) && ['bigint', 'number'].every((type) => part.some((item) => typeof item === type));
const hasNullFirst = (part: Datum): boolean =>
  isMap(part) && [...part.values()].some((value) => isList(value) && value.at(0) === null);
const hasSpecial = (part: Datum): boolean =>
  (isMap(part) ? [...part.keys()] : [part]).some((name) => typeof name === 'string' && /[`"\\]/.test(name));
const isRounded = (part: Datum): boolean =>
  (typeof part === 'number' || typeof part === 'bigint') &&
  !(Math.fround(Number(part)) === Number(part) && Number.isFinite(Number(part)));

/** The values for which the plain Cypher of the catalog is not what the procedures with such a name do. */
const EXCEPTIONS: readonly (readonly [string, (part: Datum) => boolean])[] = [
  ['apoc.create.', (part) => isMixed(part) || hasNullFirst(part)],
  ['apoc.merge.', hasSpecial],
  ['apoc.refactor.rename.', (part) => part === '' || hasSpecial(part)],
  ['db.create.', isRounded],
];

export class Invocation {
  private readonly values = new Map<Expression, Datum>();

  constructor(
    readonly call: Call,
    readonly line: Line,
    readonly context: Context,
  ) {}

  /** Once for each expression, since an entry of a map can be both a variable and a parameter. */
  valueOf(expression: Expression): Datum {
    if (!this.values.has(expression))
      this.values.set(expression, evaluate(expression, this.line, this.context));
    return this.values.get(expression) ?? null;
  }

  valuesOf(bindings: BoundNames): DataMap {
    return new Map(bindings.map(([name, value]) => [name, this.valueOf(value)]));
  }

  startOf({ variables, parameters }: Body, origin: Origin): Start {
    return {
      origin,
      parameters: this.valuesOf(parameters),
      lines: [{ row: this.valuesOf(variables), origin }],
    };
  }

  /** The whole arguments, of which the catalog may have bound only parts. They leave nothing in the trace. */
  operands(): Datum[] {
    const context = untraced(this.context);
    return this.call.arguments.map(
      (operand) => this.values.get(operand) ?? evaluate(operand, this.line, context),
    );
  }

  /** Stops at arguments that the server refuses for their types, or for which the catalog does not hold. */
  requireOrdinary(): void {
    const { name } = this.call;
    const operands = this.operands();
    const procedure = PROCEDURES.get(name);
    const types = (procedure && typesFor(procedure, operands.length)) ?? [];
    if (types.some((type, position) => !fits(operands[position], type)))
      abort(`an argument of \`${name}\` has the wrong type`);
    if (holdsDeleted(operands)) unsupported(`\`${name}\` of a deleted node or relationship`);
    for (const [prefix, isException] of EXCEPTIONS)
      if (name.startsWith(prefix) && operands.flatMap(partsIn).some(isException))
        unsupported(`\`${name}\` with these values`);
  }
}
