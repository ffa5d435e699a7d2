/** What a constraint of the server says, in our terms. */
import * as t from '../../logic/terms.js';
import type { Concept, Statement } from '../../logic/terms.js';
import { valueTypeOf } from '../emit/syntax.js';
import type { Declaration } from '../parse/ast.js';

export const has = (key: string): Concept => t.property(key, { kind: 'present' });

/** The nodes whose value has one of the types, as Cypher writes them. Undefined if the language lacks one. */
export function ofTypes(key: string, types: readonly string[]): Concept | undefined {
  const known = types.map(valueTypeOf);
  return known.every((type) => type !== undefined)
    ? t.or(known.map((type) => t.property(key, { kind: 'type', type })))
    : undefined;
}

/** Undefined if the language has no test for one of its types. */
export function statementOf({ label, keys, must }: Declaration): Statement | undefined {
  const nodes = t.label(label);
  const mandatory = t.every(nodes, t.and(keys.map(has)));
  if (must === 'present') return mandatory;
  if (must === 'unique') return t.unique(nodes, keys);
  if (must === 'key') return t.conjunction([mandatory, t.unique(nodes, keys)]);
  const typed = ofTypes(keys[0], must);
  return typed && t.every(t.and([nodes, has(keys[0])]), typed);
}
