import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readKnowledgeBase } from '../../src/language/knowledge-base.js';
import { printKnowledgeBase } from '../../src/language/print-file.js';
import { printSteps } from '../../src/language/print-steps.js';
import { printTerm } from '../../src/language/print.js';
import { readScript } from '../../src/language/script.js';
import { steps, terms } from '../support/arbitraries.js';
import { forAll } from '../support/property.js';

const AWKWARD = {
  labels: ['A', 'every', 'DLs:CS451', 'Größe', '`', 'Nodes1'],
  edges: ['r', 'same', '_', 'a b', '课程', 'path1'],
  keys: ['k', 'in', 'x.y', '1'],
  names: ['a', '$x', 'is', '/* */'],
};

const statementOf = (text) => readKnowledgeBase({ name: 'k.kb', text }).constraints[0].statement;

test.each([
  ['plain', {}],
  ['awkward', AWKWARD],
  [
    'misleading',
    {
      details: true,
      labels: ['keep', 'parallel'],
      edges: ['parallel', 'type', 'parameter'],
      names: ['keep', 'parallel'],
    },
  ],
])('printing and then parsing gives the same term (%s names)', (_, words) =>
  forAll(1500, [terms(words).statement(4)], (statement) => {
    expect(statementOf(`constraint c: ${printTerm(statement)}`)).toBe(statement);
    expect(statementOf(printKnowledgeBase([{ name: 'c', statement }]))).toBe(statement);
  }),
);

test('printing and then parsing gives the same steps', () =>
  forAll(500, [fc.oneof(steps({ ...AWKWARD, depth: 2 }), steps({ ...AWKWARD, details: true }))], (list) => {
    const text = `action S($x, $y) { ${printSteps(list)} }`;
    expect(printSteps(readScript({ name: 's.act', text }, new Map()).actions[0].steps)).toBe(
      printSteps(list),
    );
  }));
