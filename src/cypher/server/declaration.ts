/** What a constraint of the server says, in our terms. */
import { everyEdge, uniqueEdge } from '../../logic/edge-rules.js';
import * as t from '../../logic/terms.js';
import type { Concept, Statement } from '../../logic/terms.js';
import { type PropertyTest, typeNamed } from '../../logic/values.js';
import type { Declaration, Membership } from '../parse/ast.js';

export const has = (key: string): Concept => t.property(key, { kind: 'present' });

/** For a type as Cypher writes it, such as `LIST<STRING NOT NULL> NOT NULL`. */
function testFor(written: string): PropertyTest | undefined {
  const [, list, name] = /^(LIST<)?(.*?)>?$/.exec(written.replaceAll(' NOT NULL', '')) as (
    string | undefined
  )[];
  const type = typeNamed(name);
  return type && { kind: list === undefined ? 'type' : 'items', type };
}

/** That the value has one of the types, as Cypher writes them. Undefined if the language lacks one. */
export function ofTypes(key: string, types: readonly string[]): Concept | undefined {
  const tests = types.map(testFor);
  return tests.every((test) => test !== undefined)
    ? t.or(tests.map((test) => t.property(key, test)))
    : undefined;
}

/** Undefined if the language has no test for one of its types. */
export function statementOf(rule: Declaration | Membership): Statement | undefined {
  if ('implied' in rule) return t.every(t.label(rule.label), t.label(rule.implied));
  if ('type' in rule) {
    const [from, to] = [rule.from, rule.to].map((label) => (label === undefined ? t.ANY : t.label(label)));
    return t.endpoints(t.edge(rule.type), from, to);
  }
  const { labelOrType: name, isOnEdges, keys, must } = rule;
  const every = (among: readonly Concept[], test: Concept): Statement =>
    isOnEdges ? everyEdge(name, t.and(among), test) : t.every(t.and([t.label(name), ...among]), test);
  const mandatory = every([], t.and(keys.map(has)));
  const unique = isOnEdges ? uniqueEdge(name, t.ANY, keys) : t.unique(t.label(name), keys);
  if (must === 'present') return mandatory;
  if (must === 'unique') return unique;
  if (must === 'key') return t.conjunction([mandatory, unique]);
  const typed = ofTypes(keys[0], must);
  return typed && every([has(keys[0])], typed);
}
