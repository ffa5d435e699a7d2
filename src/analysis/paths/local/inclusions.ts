/**
 * Local inclusion constraints (Buneman, Fan and Weinstein, "Interaction between path and type constraints",
 * Theorem 6.1). Forward constraints with one prefix are word constraints on each node that it reaches.
 */
import type { Graph } from '../../../graph/graph.js';
import {
  type EdgeWord,
  type PathConstraint,
  pathConstraintOf,
  pathOf,
  type PathStart,
} from '../../../language/path-constraint.js';
import { append, getOrCreate } from '../../../logic/collections.js';
import type { Constraint } from '../../../logic/script.js';
import * as t from '../../../logic/terms.js';
import { type Role, within } from '../../../logic/terms.js';
import type { Decider, Decision, DecisionProcedure } from '../procedure.js';
import { rootedWords } from '../words/decide.js';

const method = 'local-inclusions';

const keyOf = ({ start, prefix }: PathStart): string => JSON.stringify([start.kind, start.name, prefix]);

const isLocal = ({ start, prefix, isBackward }: PathConstraint): boolean =>
  start.kind === 'nominal' && prefix.length > 0 && !isBackward;

interface Premise extends PathConstraint {
  readonly source: Constraint;
}

type Settings = Parameters<DecisionProcedure>[1];

export const localInclusions: DecisionProcedure = (premises, settings) => {
  const groups = new Map<string, Premise[]>();
  const deciders = new Map<string, ReturnType<typeof withoutPrefix>>();
  for (const source of premises) {
    const form = pathConstraintOf(source.statement);
    if (form !== undefined) append(groups, keyOf(form), { ...form, source });
  }

  return (source): Decision | undefined => {
    const form = pathConstraintOf(source.statement);
    if (form === undefined || !isLocal(form)) return undefined;
    const key = keyOf(form);
    const decide = getOrCreate(deciders, key, () =>
      withoutPrefix((groups.get(key) ?? []).filter(isLocal), settings),
    );
    const decision = decide({ ...form, source });
    if (decision?.kind !== 'refuted') return decision;
    const above = groups.get(keyOf({ ...form, prefix: form.prefix.slice(0, -1) })) ?? [];
    const needsLoop = above.some(({ left, right }) => left.length === 0 && right.length > 0);
    const graph = behindPrefix(decision.graph, form, needsLoop);
    return graph && { method, kind: 'refuted', graph };
  };
};

/** Decides goals with the same prefix as the premises, as if none of them had it. */
function withoutPrefix(
  premises: readonly Premise[],
  settings: Settings,
): (goal: Premise) => Decision | undefined {
  const restated = ({ source, start }: Premise, [left, right]: RoleInclusion): Constraint => ({
    ...source,
    statement: within(left, right, start),
  });
  const atStart = (each: Premise): Constraint => restated(each, [pathOf(each.left), pathOf(each.right)]);
  const [words, uses] = [premises.map(atStart), premises.map(({ source }) => source)];
  const byRewriting = rootedWords(words, settings);
  const hasEmptyWord = premises.some(({ right }) => right.length === 0);

  return (goal) => {
    const deciderWith = (more: readonly RoleInclusion[]): Decider =>
      rootedWords([...words, ...more.map((each) => restated(goal, each))], settings);
    let decision = byRewriting(atStart(goal));
    if (decision?.kind === 'refuted' && hasEmptyWord) {
      // Where its left side leads nowhere, the goal holds anyway.
      const found = returningPaths(
        goal.left,
        [goal.left, ...premises.flatMap(({ left, right }) => [left, right])],
        (more) => {
          const decide = deciderWith(more);
          return (inclusion) => decide(restated(goal, inclusion))?.kind === 'implied';
        },
        settings.budget.charge,
      );
      decision = deciderWith(found)(atStart(goal));
    }
    return decision?.kind === 'implied' ? { method, kind: 'implied', uses } : decision;
  };
}

/**
 * Moves the name to the start of a new chain that leads to its node, so constraints on other prefixes find no node.
 * The loop is for those that ask the last new node for a path back to itself.
 */
function behindPrefix(local: Graph, { start, prefix }: PathStart, needsLoop: boolean): Graph | undefined {
  const graph = local.clone();
  let to = graph.names.get(start.name);
  if (typeof to !== 'number') return undefined;
  for (const [index, type] of prefix.toReversed().entries()) {
    const from = graph.addNode();
    graph.addEdge({ from, type, to });
    if (index === 0 && needsLoop) graph.addEdge({ from, type, to: from });
    to = from;
  }
  graph.names.set(start.name, to);
  return graph;
}

// Rewriting alone misses something where a right side is the empty word: a path that leads only back to its start,
// and does lead somewhere, is equal to the empty word. So `a within [any]` implies `a within a / a`.

type RoleInclusion = readonly [Role, Role];

/**
 * The starts of `words` that lead back to the start wherever `assumed` leads anywhere, as inclusions of the empty word.
 * `followsWith` tells what rewriting proves with those found so far.
 */
function returningPaths(
  assumed: EdgeWord,
  words: readonly EdgeWord[],
  followsWith: (found: readonly RoleInclusion[]) => (goal: RoleInclusion) => boolean,
  charge: (work: number) => void,
): RoleInclusion[] {
  const anyPath = t.star(t.union([...new Set(words.flat())].map(t.edge)));
  const open = new Set<Role>();
  for (const word of words) {
    for (let length = 1; length <= word.length; length++) {
      charge(length);
      open.add(pathOf(word.slice(0, length)));
    }
  }
  const found: RoleInclusion[] = [];
  for (let count = -1; count < found.length;) {
    count = found.length;
    const follows = followsWith([...found]);
    for (const path of open) {
      if (!follows([path, t.IDENTITY]) || !follows([pathOf(assumed), t.sequence([path, anyPath])])) continue;
      open.delete(path);
      found.push([t.IDENTITY, path]);
    }
  }
  return found;
}
