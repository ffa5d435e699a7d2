/** A counterexample has the ids that the interpreter gives, and the server gives its own to the loaded nodes. */
import type { CypherFile, Expression } from '../cypher/parse/ast.js';
import { syntaxIn } from '../cypher/parse/walk.js';
import { isList, isMap } from '../cypher/run/arguments.js';
import { serialOf } from '../cypher/run/ids.js';
import type { Argument } from '../cypher/run/outcome.js';
import { rowsOf, type RunQuery } from './session.js';

const calls = (part: { kind: string }, names: RegExp): boolean =>
  part.kind === 'function' && 'name' in part && names.test(String(part.name));

export const usesIds = ({ statements }: CypherFile): boolean =>
  syntaxIn(statements).some((part) => calls(part, /^(?:id|elementid|apoc\.(?:node|rel)\.id)$/));

/** The parameters and the keys of maps whose integers are compared with an `id()`. */
function namesOfIds({ statements }: CypherFile): Set<string> {
  const parts = syntaxIn(statements);
  const compared = new Set<Expression>();
  for (const part of parts) {
    if (part.kind !== 'binary' || !['=', '<>', 'in'].includes(part.operator)) continue;
    if (calls(part.left, /^id$/)) compared.add(part.right);
    if (calls(part.right, /^id$/)) compared.add(part.left);
  }
  const names = new Set<string>();
  for (const value of compared) {
    if (value.kind === 'parameter') names.add(value.name);
    else if (value.kind === 'property') names.add(value.key);
    else if (value.kind === 'function' && value.name === 'tointeger') compared.add(value.arguments[0]);
    else if (value.kind === 'variable')
      for (const part of parts)
        if (part.kind === 'unwind' && part.variable === value.name) compared.add(part.list);
  }
  return names;
}

/** Gives a function that makes the driver's parameters. `elementIds` are those of the loaded nodes, in order. */
export async function parameterWriter(
  run: RunQuery,
  file: CypherFile,
  elementIds: readonly string[],
): Promise<(values: ReadonlyMap<string, Argument>) => Record<string, unknown>> {
  const names = namesOfIds(file);
  const lookup =
    'UNWIND $elementIds AS wanted MATCH (node) WHERE elementId(node) = wanted RETURN wanted, id(node) AS id';
  const rows =
    names.size === 0 ? [] : await rowsOf<{ wanted: string; id: bigint }>(run, lookup, { elementIds });
  const ids = new Map(rows.map(({ wanted, id }) => [wanted, id]));
  const loaded = (id: bigint | string): string | undefined =>
    elementIds.at(serialOf(id) ?? elementIds.length);

  const entriesOf = (values: ReadonlyMap<string, Argument>): Record<string, unknown> =>
    Object.fromEntries([...values].map(([name, value]) => [name, written(value, names.has(name))]));
  function written(value: Argument, isId: boolean): unknown {
    if (isList(value)) return value.map((item) => written(item, isId));
    if (isMap(value)) return entriesOf(value);
    if (typeof value === 'bigint') return (isId ? ids.get(loaded(value) ?? '') : undefined) ?? value;
    if (typeof value !== 'string') return value;
    return isId && /^\d+$/.test(value) ? String(written(BigInt(value), true)) : (loaded(value) ?? value);
  }
  return entriesOf;
}
