/**
 * Boolean combinations of node sets and paths between named variables. Taking a variable out rolls it up into `some`,
 * or into a stop on a path. This knows nothing of Cypher.
 */
import type { Variable } from '../../../logic/facts/formula.js';
import * as r from '../../../logic/simplify-roles.js';
import * as s from '../../../logic/simplify.js';
import { ANY, ANYWHERE, type Concept, IDENTITY, NONE, NOWHERE, type Role } from '../../../logic/terms.js';

export type Relation = Readonly<
  // Without a node, the concept has all nodes or none.
  | { kind: 'set'; node: Variable | undefined; concept: Concept }
  | { kind: 'pairs'; from: Variable; to: Variable; role: Role; isDenied: boolean }
  | { kind: 'and' | 'or'; parts: readonly Relation[] }
>;

export const inSet = (node: Variable | undefined, concept: Concept): Relation => ({
  kind: 'set',
  node: concept === ANY || concept === NONE ? undefined : node,
  concept,
});

export const [ALL, NOTHING] = [ANY, NONE].map((concept) => inSet(undefined, concept));
export const constantly = (truth: boolean): Relation => (truth ? ALL : NOTHING);
export const isConstantly = (relation: Relation, truth: boolean): boolean =>
  relation.kind === 'set' && relation.concept === (truth ? ANY : NONE);

export function inPairs(from: Variable, role: Role, to: Variable): Relation {
  if (role === NOWHERE) return NOTHING;
  return from === to ? inSet(from, s.loop(role)) : { kind: 'pairs', from, to, role, isDenied: false };
}

export function denied(relation: Relation): Relation {
  if (relation.kind === 'set') return inSet(relation.node, s.not(relation.concept));
  if (relation.kind === 'pairs') return { ...relation, isDenied: !relation.isDenied };
  return { kind: relation.kind === 'and' ? 'or' : 'and', parts: relation.parts.map(denied) };
}

export function nodesOf(relation: Relation): Variable[] {
  if (relation.kind === 'set') return relation.node === undefined ? [] : [relation.node];
  return relation.kind === 'pairs'
    ? [relation.from, relation.to]
    : [...new Set(relation.parts.flatMap(nodesOf))];
}

export function combined(kind: 'and' | 'or', given: readonly Relation[]): Relation {
  const flat = given.flatMap((part) => (part.kind === kind ? part.parts : part));
  const sets = new Map<Variable | undefined, Concept[]>();
  for (const part of flat)
    if (part.kind === 'set') sets.set(part.node, [...(sets.get(part.node) ?? []), part.concept]);
  const others = flat.filter((part) => part.kind !== 'set');
  // What holds everywhere or nowhere can be said of any node.
  const host = [...sets.keys()].find((node) => node !== undefined);
  if (host !== undefined && sets.has(undefined)) {
    sets.get(host)?.push(...(sets.get(undefined) ?? []));
    sets.delete(undefined);
  }
  const parts = [...[...sets].map(([node, concepts]) => inSet(node, s[kind](concepts))), ...others].filter(
    (part) => !isConstantly(part, kind === 'and'),
  );
  if (parts.some((part) => isConstantly(part, kind === 'or'))) return constantly(kind === 'or');
  return parts.length > 1 ? { kind, parts } : (parts.at(0) ?? constantly(kind === 'and'));
}

/** Of a relation that speaks of one node at most. */
export function conceptOf(relation: Relation): Concept {
  if (relation.kind === 'pairs') throw new Error('the relation speaks of two nodes');
  return relation.kind === 'set' ? relation.concept : s[relation.kind](relation.parts.map(conceptOf));
}

/** Of a relation that speaks of these two nodes at most. */
export function roleOf(relation: Relation, from: Variable, to: Variable): Role {
  const directed = (pairs: Relation & { kind: 'pairs' }): Role =>
    pairs.from === from ? pairs.role : r.inverse(pairs.role);
  switch (relation.kind) {
    case 'set':
      return relation.node === to ? r.product(ANY, relation.concept) : r.product(relation.concept, ANY);
    case 'pairs':
      return relation.isDenied ? r.difference(ANYWHERE, directed(relation)) : directed(relation);
    case 'or':
      return r.union(relation.parts.map((part) => roleOf(part, from, to)));
    case 'and': {
      const excluded = relation.parts.filter((part) => part.kind === 'pairs' && part.isDenied);
      const required = relation.parts.filter((part) => !excluded.includes(part));
      const all = required.map((part) => roleOf(part, from, to)).reduce(r.intersection, ANYWHERE);
      return excluded.map((part) => roleOf(denied(part), from, to)).reduce(r.difference, all);
    }
  }
}

function renamed(relation: Relation, old: Variable, node: Variable): Relation {
  const at = <Node extends Variable | undefined>(each: Node): Node | Variable => (each === old ? node : each);
  if (relation.kind === 'set') return inSet(at(relation.node), relation.concept);
  if (relation.kind !== 'pairs')
    return combined(
      relation.kind,
      relation.parts.map((part) => renamed(part, old, node)),
    );
  const pairs = inPairs(at(relation.from), relation.role, at(relation.to));
  return relation.isDenied ? denied(pairs) : pairs;
}

const isEquation = (part: Relation): part is Relation & { kind: 'pairs' } =>
  part.kind === 'pairs' && part.role === IDENTITY && !part.isDenied;

const MAX_SPLITS = 4;

/** That some nodes for the variables satisfy the relation. Undefined if they are too entangled to say so exactly. */
export function forSome(
  variables: readonly Variable[],
  relation: Relation,
  splits = 0,
): Relation | undefined {
  const open = variables.filter((each) => nodesOf(relation).includes(each));
  if (open.length === 0) return relation;
  const eachOf = (ways: readonly Relation[], depth: number): Relation | undefined => {
    const results = ways.map((way) => forSome(open, way, depth));
    return results.includes(undefined) ? undefined : combined('or', results as Relation[]);
  };
  if (relation.kind === 'or') return eachOf(relation.parts, splits);
  const parts = relation.kind === 'and' ? relation.parts : [relation];
  const equation = parts.filter(isEquation).find(({ from, to }) => open.includes(from) || open.includes(to));
  if (equation !== undefined) {
    const [gone, kept] = open.includes(equation.from)
      ? [equation.from, equation.to]
      : [equation.to, equation.from];
    return forSome(open, renamed(relation, gone, kept), splits);
  }

  const choices = open.map((node) => {
    const own = parts.filter((part) => nodesOf(part).includes(node));
    const neighbours = nodesOf({ kind: 'and', parts: own }).filter((other) => other !== node);
    const wide = own.find((part) => nodesOf(part).length > 2);
    return { node, own, neighbours, wide, cost: neighbours.length + (wide === undefined ? 0 : 10) };
  });
  const { node, own, neighbours, wide } = choices.reduce((best, each) =>
    each.cost <= best.cost ? each : best,
  );
  if (wide?.kind === 'or' && splits < MAX_SPLITS) {
    const others = parts.filter((part) => part !== wide);
    return eachOf(
      wide.parts.map((way) => combined('and', [...others, way])),
      splits + 1,
    );
  }
  if (wide !== undefined || neighbours.length > 2) return undefined;
  const about = (other?: Variable): Relation =>
    combined(
      'and',
      own.filter((part) => nodesOf(part).find((each) => each !== node) === other),
    );
  const concept = conceptOf(about());
  const [from, to] = neighbours as (Variable | undefined)[];
  const into = from === undefined ? ANYWHERE : roleOf(about(from), from, node);
  const rolled =
    from === undefined || to === undefined
      ? inSet(from, s.some(into, concept))
      : inPairs(from, r.sequence([r.restrict(ANY, into, concept), roleOf(about(to), node, to)]), to);
  return forSome(open, combined('and', [...parts.filter((part) => !own.includes(part)), rolled]), splits);
}

export function areAlike(one: Relation, other: Relation): boolean {
  const nodes = nodesOf({ kind: 'and', parts: [one, other] });
  if (nodes.length > 2) return JSON.stringify(outline(one, nodes)) === JSON.stringify(outline(other, nodes));
  return nodes.length < 2
    ? conceptOf(one) === conceptOf(other)
    : roleOf(one, nodes[0], nodes[1]) === roleOf(other, nodes[0], nodes[1]);
}

function outline(relation: Relation, nodes: readonly (Variable | undefined)[]): unknown {
  if (relation.kind === 'set') return [nodes.indexOf(relation.node), relation.concept.id];
  if (relation.kind === 'pairs')
    return [nodes.indexOf(relation.from), nodes.indexOf(relation.to), relation.role.id, relation.isDenied];
  return [relation.kind, relation.parts.map((part) => outline(part, nodes))];
}
