// Short ways to write path constraints from a root, and to ask about them.
import fc from 'fast-check';
import { Dispatcher } from '../../../src/analysis/paths/dispatch.js';
import { boundPath, extractPaths } from '../../../src/api/paths.js';
import { readKnowledgeBase } from '../../../src/language/knowledge-base.js';
import { Budget } from '../../../src/solver/budget.js';
import { kbFile, valid } from '../../support/library.js';

/** Each letter is an edge type: `ab*` is `a / b*`, and nothing is the empty word. */
export const path = (text) => text.replace(/(?<=[a-z*+?)])(?=[a-z(])/g, ' / ') || '[any]';
export const within = (left, right) => `path ${path(left)} within ${path(right)} from {root}`;
export const equal = (left, right) => `${within(left, right)} and ${within(right, left)}`;

export const graphOf = (...edges) => ({
  nodes: [...new Set(['0', ...edges.flatMap(([from, , to]) => [from, to])])].map((id) => ({ id })),
  edges: edges.map(([from, type, to]) => ({ from, type, to })),
  names: { root: '0' },
});

export const extract = async (graph, options) =>
  valid(
    await extractPaths({
      graph: { name: 'g.json', content: JSON.stringify(graph) },
      root: 'root',
      ...options,
    }),
  );
export const bound = async (written, kb, options) =>
  valid(await boundPath({ path: written, kb: kbFile(kb), root: 'root', ...options }), 'bound');

const constraintsOf = (given) => readKnowledgeBase({ name: 'k.kb', text: kbFile(given).content }).constraints;

/** Whether each goal follows. With no procedures, that is the tableau's answer. */
export function follow(kb, goals, procedures = []) {
  const asked = constraintsOf(goals);
  const settings = { budget: new Budget(), explain: false, illustrate: false };
  const dispatcher = new Dispatcher(procedures, constraintsOf(kb), asked, settings);
  return dispatcher.run(asked.map((goal) => dispatcher.follows(goal))).results;
}

export function decide(procedure, kb, goal) {
  return procedure(constraintsOf(kb), { budget: new Budget(), explain: false })(constraintsOf([goal])[0]);
}

export const words = (minLength) =>
  fc.array(fc.constantFrom('a', 'b'), { minLength, maxLength: 3 }).map((letters) => letters.join(''));

const factors = fc.oneof(
  words(1),
  fc.tuple(words(1), fc.constantFrom('*', '+', '?')).map(([word, mark]) => `(${word})${mark}`),
  fc.constantFrom('a*', 'b*', '(a|b)', '(a|b)*', '(a|bb)+', '(a?b?)*', '(a*b)*'),
);
export const expressions = fc.array(factors, { minLength: 1, maxLength: 2 }).map((parts) => parts.join(''));
