/**
 * Facts about hidden symbols. Each is a concept that holds at every node of every graph in which the hidden
 * symbols equal their definitions, for some choice of nodes for the new names that it introduces.
 */
import type { Evaluator } from '../../graph/evaluate.js';
import { range } from '../../logic/collections.js';
import { expandMatch } from '../../logic/expand.js';
import { isSimple } from '../../logic/fragment.js';
import { hiddenName } from '../../logic/names.js';
import { type AtomPattern, mapArguments, named, variable, variablesOf } from '../../logic/pattern.js';
import * as r from '../../logic/simplify-roles.js';
import { inverse, repeatedStep } from '../../logic/simplify-roles.js';
import { and, atleast, everywhere, implies, not, or, some } from '../../logic/simplify.js';
import { normalize } from '../../logic/symbolic-state.js';
import {
  ANY,
  ANYWHERE,
  type Concept,
  disjunction,
  IDENTITY,
  isConcept,
  match,
  negation,
  NONE,
  property,
  type Role,
  type TermOf,
} from '../../logic/terms.js';
import { subterms } from '../../logic/traverse.js';
import { type Literal, ofEqualValues, type PropertyTest } from '../../logic/values.js';
import { endsWithoutEdges } from '../tableau/ends.js';
import type { NodeReason } from '../tableau/model.js';
import { type HiddenEdge, type HiddenSymbol, isHiddenEdge } from './abstraction.js';

export interface HiddenCount {
  readonly symbol: Concept;
  readonly definition: TermOf<'atleast'>;
}

/** Of the neighbours that one count has and another lacks, a lemma claims at most this many. */
const MAX_SURPLUS = 3;
const MAX_CONSTANTS = 16;

const only = (role: Role, target: Concept): Concept => not(some(role, not(target)));

/** What a hidden symbol implies at any node. */
export function basicLemma(hidden: HiddenSymbol): Concept {
  if (!isHiddenEdge(hidden)) {
    const { symbol, definition } = hidden;
    return definition.kind === 'atleast' ? implies(symbol, some(definition.role, definition.target)) : ANY;
  }
  const { symbol, definition } = hidden;
  const [forward, backward] = [symbol, r.inverse(symbol)];
  if (definition.kind !== 'same') {
    return and([only(backward, some(definition, ANY)), only(forward, r.reachedFrom(ANY, definition))]);
  }
  const has = (key: string): Concept => property(key, { kind: 'present' });
  const symmetric =
    definition.startKey === definition.endKey ? only(r.difference(forward, backward), NONE) : ANY;
  return and([only(backward, has(definition.startKey)), only(forward, has(definition.endKey)), symmetric]);
}

/** Where one count is reached and others are not, it has neighbours that they lack. No node is named. */
export function comparisonLemma(more: HiddenCount, fewer: readonly HiddenCount[]): Concept {
  const counted = ({ definition }: HiddenCount): Role => r.restrict(ANY, definition.role, definition.target);
  const bounded = r.union(fewer.map(counted));
  const gained = r.difference(counted(more), bounded);
  const lost = r.difference(bounded, counted(more));
  const surplus = surplusOf(more, fewer);
  const consequences = [atleast(Math.min(surplus, MAX_SURPLUS), gained, ANY)];
  // Steps that add single pairs gain only named neighbours, and there may be too few of those.
  const { end } = endsWithoutEdges(isSimple(gained) ? gained : IDENTITY);
  const added = [...subterms([end])].filter((term) => term.kind === 'nominal');
  if (added.length < surplus) consequences.push(some(gained, and(added.map(not))));
  // Small counts are cheaper to settle by naming the neighbours.
  if (more.definition.count > MAX_SURPLUS && surplus < MAX_SURPLUS) {
    for (const losses of [1, 2]) {
      consequences.push(
        implies(atleast(losses, lost, ANY), atleast(Math.min(surplus + losses, MAX_SURPLUS), gained, ANY)),
      );
    }
  }
  return implies(and([more.symbol, ...fewer.map(({ symbol }) => not(symbol))]), and(consequences));
}

export const surplusOf = (more: HiddenCount, fewer: readonly HiddenCount[]): number =>
  fewer.reduce((rest, { definition }) => rest - (definition.count - 1), more.definition.count);

/** Equal values pass the same tests, and two values that equal one constant are equal. */
export function equalityLemmas(
  symbol: Role,
  { startKey, endKey }: TermOf<'same'>,
  tests: readonly PropertyTest[],
): Concept[] {
  const passing = (key: string, test: PropertyTest): Concept => property(key, ofEqualValues(test));
  const agreements = tests.map((test) => {
    const [start, end] = [passing(startKey, test), passing(endKey, test)];
    return and([implies(start, only(symbol, end)), implies(end, only(r.inverse(symbol), start))]);
  });
  const constants = tests.flatMap((test): readonly Literal[] => {
    if (test.kind === 'type') return test.type === 'boolean' ? [true, false] : [];
    return test.kind === 'oneOf' ? test.values : [];
  });
  const coincidences = [...new Set(constants)].slice(0, MAX_CONSTANTS).map((value) => {
    const [start, end] = [startKey, endKey].map((key) => property(key, { kind: 'oneOf', values: [value] }));
    return implies(start, not(some(r.difference(ANYWHERE, symbol), end)));
  });
  return [...agreements, ...coincidences];
}

/** With `positive`, the hidden edges into a named node are paths of the definition; without, the converse. */
export function columnLemma({ symbol, definition }: HiddenEdge, node: Concept, positive: boolean): Concept {
  const [claimed, real] = [some(symbol, node), some(definition, node)];
  return positive ? implies(claimed, real) : implies(real, claimed);
}

/** `columnLemma` for the edges out of the node. */
export function rowLemma({ symbol, definition }: HiddenEdge, node: Concept, positive: boolean): Concept {
  const [claimed, real] = [r.reachedFrom(node, symbol), r.reachedFrom(node, definition)];
  return positive ? implies(claimed, real) : implies(real, claimed);
}

export function loopLemma(symbol: Concept, role: Role, node: Concept, positive: boolean): Concept {
  const real = some(role, node);
  return implies(node, positive ? implies(symbol, real) : implies(real, symbol));
}

/** The graph is finite, so steps within a set of nodes lead to a dead end or to a node on a cycle of such steps. */
export function finitenessLemma(onCycle: Concept, step: Role, nodes: Concept): Concept {
  const inside = r.restrict(ANY, step, nodes);
  return implies(nodes, some(r.star(inside), or([onCycle, only(inside, NONE)])));
}

// A new name that has nothing to stand for denotes the node that it is about, so it adds no node to a model.

/** Where the count is reached at the node, the new names are that many distinct neighbours. */
export function reachedLemma(
  { symbol, definition }: HiddenCount,
  node: Concept,
  newName: () => Concept,
): Concept {
  const names = range(definition.count).map(newName);
  const distinct = names.map((name, index) =>
    some(definition.role, and([name, definition.target, ...names.slice(0, index).map(not)])),
  );
  return implies(node, and([implies(symbol, and(distinct)), or([symbol, and(names)])]));
}

/** Where the count is not reached at the node, the new names are all of its neighbours. */
export function unreachedLemma(
  { symbol, definition }: HiddenCount,
  node: Concept,
  newName: () => Concept,
): Concept {
  const { count, role, target } = definition;
  const names = range(count - 1).map(newName);
  const used = names.map((name) => or([name, some(role, and([name, target]))]));
  return implies(node, and([or([symbol, only(role, implies(target, or(names)))]), ...used]));
}

/** A count that is larger than the number of these names has a neighbour that is none of them, nor the node itself. */
export function anonymousLemma({ symbol, definition }: HiddenCount, names: readonly Concept[]): Concept {
  const others = names.slice(0, definition.count - 2).map(not);
  const role = isSimple(definition.role) ? r.difference(definition.role, IDENTITY) : definition.role;
  return implies(symbol, some(role, and([definition.target, ...others])));
}

/** If any node has this origin, the new name has it. */
export function witnessLemma({ concept, via }: NodeReason<Concept>, name: Concept): Concept {
  const role = via?.role ?? ANYWHERE;
  const needed = some(role, concept);
  const named = implies(needed, some(role, and([name, concept])));
  return via === undefined ? named : implies(via.parent, and([named, or([needed, name])]));
}

// ZOI has a finite model wherever it has a model, but with `acyclic` some facts hold only because graphs are finite.

/** Lemmas against a model that denies that this node is on a cycle. Each speaks of what the cycle's nodes share. */
export function lemmasAgainstCycle(
  hidden: HiddenSymbol,
  node: number,
  problem: readonly Concept[],
  now: Evaluator,
): Concept[] {
  if (isHiddenEdge(hidden) || hidden.definition.kind !== 'loop') return [];
  const { role } = hidden.definition;
  const step = repeatedStep(role);
  if (step === undefined) return [];
  const before = now.successors(inverse(role), node);
  const cycle = [...now.successors(role, node)].filter((other) => before.has(other));
  const concepts = [...subterms(problem)].filter(isConcept);
  const labels = concepts.filter(
    (concept) => concept.kind === 'label' && cycle.every((member) => now.nodes(concept).has(member)),
  );
  const unreachable = concepts.filter(
    (concept) =>
      concept.kind === 'some' &&
      concept.role.kind === 'star' &&
      !cycle.some((member) => now.nodes(concept).has(member)),
  );
  const shared = new Set([ANY, and(labels), and([...labels, ...unreachable.map(not)])]);
  return [...shared].flatMap((nodes) =>
    [step, inverse(step)].map((direction) => finitenessLemma(hidden.symbol, direction, nodes)),
  );
}

// What a `match` says of nodes that have names. With enough of them it needs no variables.

/**
 * All nodes if the statement holds of those matches that give these variables these names, and none if not.
 * Undefined if the other variables of its first pattern are still too entangled.
 */
export function instanceOf(
  { premise, conclusions }: TermOf<'match'>,
  names: ReadonlyMap<string, Concept>,
): Concept | undefined {
  const [body, ...heads] = [premise, ...conclusions].map((atoms): AtomPattern =>
    atoms.map((atom) =>
      mapArguments(atom, (argument) => {
        const name = argument.kind === 'variable' ? names.get(argument.name) : undefined;
        return name?.kind === 'nominal' ? named(name.name) : argument;
      }),
    ),
  );
  const instance =
    variablesOf(body).length > 0
      ? expandMatch(match(body, heads))
      : disjunction([match(body, []), ...heads.map((atoms) => negation(match(atoms, [])))]);
  return instance && everywhere(normalize(instance));
}

/** Consequences that need no names: for each variable, what the conclusions say if they share only that one. */
export function projectionsOf({ premise, conclusions }: TermOf<'match'>): Concept[] {
  return variablesOf(premise).flatMap((shared) => {
    const apart = conclusions.map((atoms) =>
      atoms.map((atom) =>
        mapArguments(atom, (argument) =>
          argument.kind === 'name' || argument.name === shared
            ? argument
            : variable(hiddenName(argument.name)),
        ),
      ),
    );
    const weaker = expandMatch(match(premise, apart));
    return weaker === undefined ? [] : everywhere(normalize(weaker));
  });
}
