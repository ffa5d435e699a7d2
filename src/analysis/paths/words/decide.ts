/**
 * Inclusions between forward paths from a named node, where the right side of each premise is a word (André et al.,
 * Theorem 1 and Propositions 7, 10 and 11). Rewriting is always sound. It is complete unless a rule has the empty word
 * on its right, and there the graph may fail its confirmation.
 */
import { Graph } from '../../../graph/graph.js';
import type { EdgeWord } from '../../../language/path-constraint.js';
import { Automaton, END, START } from '../../../logic/automata/automaton.js';
import { EMPTY, isRegular, spell, type WordTrail } from '../../../logic/automata/words.js';
import { getOrCreate } from '../../../logic/collections.js';
import type { Budget } from '../../../solver/budget.js';
import type { Decision, DecisionProcedure } from '../procedure.js';
import { Ancestors } from './ancestors.js';
import { type Inclusion, inclusionsOf, type Premise, premisesByRoot } from './inclusions.js';
import { MAX_WORK, theoryOf, type WordRule } from './theory.js';

type Decide = (goal: Inclusion) => Decision | undefined;

export const rootedWords: DecisionProcedure = (constraints, { budget }) => {
  let byRoot: Map<string, Premise[]> | undefined;
  const deciders = new Map<string, Decide>();

  function decide(goal: Inclusion): Decision | undefined {
    const { root } = goal;
    byRoot ??= premisesByRoot(constraints);
    if (!deciders.has(root)) deciders.set(root, deciderOf(byRoot.get(root) ?? [], budget));
    const decision = deciders.get(root)?.(goal);
    if (decision?.kind !== 'refuted') return decision;
    // A node without edges satisfies most of what is said of other roots.
    const { graph } = decision;
    const others = [...byRoot.keys()].filter((name) => name !== root);
    const apart = others.length > 0 ? graph.addNode() : 0;
    for (const name of others) graph.names.set(name, apart);
    graph.names.set(root, 0);
    return decision;
  }

  return ({ statement }) => {
    const proofs: (Decision & { kind: 'implied' })[] = [];
    const parts = inclusionsOf(statement);
    for (const part of parts) {
      const decision = part && isRegular(part.left) && isRegular(part.right) ? decide(part) : undefined;
      if (decision?.kind === 'refuted') return decision;
      if (decision !== undefined) proofs.push(decision);
    }
    if (proofs.length === 0 || proofs.length < parts.length) return undefined;
    const { method } = proofs.find((proof) => proof.method === 'word-inclusions') ?? proofs[0];
    const lists = [...new Set(proofs.map(({ uses }) => uses))];
    return { kind: 'implied', method, uses: lists.length === 1 ? lists[0] : lists.flat() };
  };
};

function deciderOf(premises: readonly Premise[], budget: Budget): Decide {
  const theory = theoryOf(premises, budget);
  if (theory === undefined) return () => undefined;
  const { quotient, equalities } = theory;
  const stage = (method: string, rules: readonly WordRule[]): Decide => {
    const ancestors = budget.slice(MAX_WORK, () => new Ancestors(quotient.classes(), rules, budget));
    const uses = [...equalities, ...rules].map(({ constraint }) => constraint);
    return (goal) =>
      ancestors &&
      budget.slice(MAX_WORK, (): Decision | undefined => {
        const word = findEscape(goal, ancestors, budget);
        if (word === undefined) return { kind: 'implied', method, uses };
        return rules.length < theory.rules.length
          ? undefined
          : { kind: 'refuted', method, graph: countermodel(word, ancestors, budget) };
      });
  };
  const byEqualities = equalities.length > 0 ? stage('word-equalities', []) : undefined;
  if (byEqualities !== undefined && theory.rules.length === 0) return byEqualities;
  let byRules: Decide | undefined;
  return (goal) => byEqualities?.(goal) ?? (byRules ??= stage('word-inclusions', theory.rules))(goal);
}

// A finite graph in which a word leads to a node that only its rewritings lead to. Each node stands for a class, or
// for a prefix of the word, and is entered by the last edge of each class that it can be rewritten to. Nodes from
// which the word's end cannot be reached are left out.
//
// It satisfies the equalities and rules, unless a rule has the empty word on its right.

/** The root is node 0. */
function countermodel(word: EdgeWord, ancestors: Ancestors, budget: Budget): Graph {
  const { automaton, reversed, classCount } = ancestors;
  const graph = Graph.withNodes(1);
  const open: [number, ReadonlySet<number>][] = [];
  const nodeFor = (rewritings: ReadonlySet<number>): number => {
    budget.spend(rewritings.size);
    // Nothing but the root is within the empty word.
    const node = rewritings.has(START) ? 0 : graph.addNode();
    open.push([node, rewritings]);
    return node;
  };
  const nodes = new Map<number, number>();
  const nodeOf = (state: number): number =>
    getOrCreate(nodes, state, () => nodeFor(automaton.closure([state])));

  let [node, rewritings] = [nodeOf(START), automaton.closure([START])];
  let state: number | undefined = START;
  for (const type of word) {
    const from = node;
    state = state === undefined ? undefined : ancestors.classAfter(state, type);
    rewritings = automaton.step(rewritings, type);
    node = state === undefined ? nodeFor(rewritings) : nodeOf(state);
    graph.addEdge({ from, type, to: node });
  }
  for (const [to, states] of open)
    for (const rewriting of states)
      for (const [type, sources] of reversed.movesFrom(rewriting)) {
        if (type === EMPTY) continue;
        budget.spend(sources.length);
        for (const source of sources)
          if (source < classCount) graph.addEdge({ from: nodeOf(source), type, to });
      }
  return graph;
}

// Looks for a word of one path that cannot be rewritten to a word of another (André et al., Lemma 4).

/** Where the rewritings of a word lead, among the ancestors and in the right side. */
interface Reading {
  readonly own: ReadonlySet<number>;
  readonly right: ReadonlySet<number>;
  /** The states of the left side that it has been met with. */
  readonly met: Set<number>;
}

/** A left side that is a word meets one reading for each letter, so only others can take exponential time. */
function findEscape(inclusion: Inclusion, ancestors: Ancestors, budget: Budget): EdgeWord | undefined {
  const [left, right] = [Automaton.of(inclusion.left), Automaton.of(inclusion.right)];
  const entries = ancestors.statesIn(right);
  const readings = new Map<string, Reading>();
  const keyOf = (states: ReadonlySet<number>): string => Int32Array.from(states).sort().join();
  const readingOf = (own: ReadonlySet<number>, reached: Set<number>): Reading => {
    for (const state of own) for (const entry of entries.get(state) ?? []) reached.add(entry);
    budget.spend(10 + own.size + reached.size);
    return getOrCreate(readings, `${keyOf(own)} ${keyOf(reached)}`, () => ({
      own,
      right: reached,
      met: new Set<number>(),
    }));
  };

  const open: [number, Reading, WordTrail | undefined][] = [];
  const visit = (states: readonly number[], reading: Reading, trail: WordTrail | undefined): void => {
    for (const state of left.closure(states)) {
      budget.spend(1);
      if (reading.met.size < reading.met.add(state).size) open.push([state, reading, trail]);
    }
  };
  visit([START], readingOf(ancestors.automaton.closure([START]), new Set()), undefined);
  for (const [state, reading, before] of open) {
    if (state === END && !reading.right.has(END)) return spell(before);
    for (const [letter, targets] of left.movesFrom(state)) {
      if (letter === EMPTY) continue;
      const next = readingOf(
        ancestors.automaton.step(reading.own, letter),
        right.step(reading.right, letter),
      );
      visit(targets, next, { before, letter });
    }
  }
  return undefined;
}
