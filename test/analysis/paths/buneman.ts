// Path constraints as text, and the general solvers to compare a special procedure with.
import { expect } from 'vitest';
import { Evaluator } from '../../../src/graph/evaluate.js';
import { readKnowledgeBase } from '../../../src/language/knowledge-base.js';
import { normalize } from '../../../src/logic/symbolic-state.js';
import { negation } from '../../../src/logic/terms.js';
import { Budget } from '../../../src/solver/budget.js';
import { SmallModelFinder } from '../../../src/solver/finder/finder.js';
import { ActionVerifier } from '../../../src/verify/goal.js';
import { Premises } from '../../../src/verify/premises.js';
import { kbFile } from '../../support/library.js';

const path = (word) => (word.length === 0 ? '[any]' : [...word].join(' / '));

export const written = ({ start = '{root}', prefix = [], left, right, isBackward = false }) =>
  `path ${path(left)} within ${isBackward ? `^(${path(right)})` : path(right)} from ${
    prefix.length === 0 ? start : `some(^(${path(prefix)}), ${start})`
  }`;

export const constraintsOf = (statements, types = '') =>
  readKnowledgeBase({ name: 'k.kb', text: `${types}\n${kbFile(statements).content}` }).constraints;

/** The verdict of the tableau and the finder in turns, if they reach one with little work. */
function generalVerdict(premises, goal) {
  const budget = new Budget();
  const settings = { budget, explain: false, illustrate: false };
  const task = new ActionVerifier(
    { steps: [], parameters: [] },
    new Premises(premises),
    [goal],
    settings,
  ).verdictOn(goal);
  let step = task.next();
  while (!step.done && budget.spent < 20_000) step = task.next();
  return step.done ? step.value.kind : undefined;
}

/** Returns whether the general solvers decided it too. */
export function expectAgreement(decision, premises, goal) {
  if (decision.kind === 'refuted') {
    const { holds } = new Evaluator(decision.graph);
    expect(premises.filter(({ statement }) => !holds(statement)).map(({ name }) => name)).toEqual([]);
    expect(holds(goal.statement)).toBe(false);
  } else {
    const finder = new SmallModelFinder(new Budget());
    for (const { statement } of decision.uses) finder.add(normalize(statement));
    finder.add(normalize(negation(goal.statement)));
    expect(finder.find(3)).toBeUndefined();
  }
  const kind = generalVerdict(premises, goal);
  expect(kind).not.toBe(decision.kind === 'implied' ? 'refuted' : 'proved');
  return kind === 'proved' || kind === 'refuted';
}
