// Random problems made of the rules and steps that real schemas have. Their proofs are longer than those of
// arbitrary terms, which are mostly refuted by one or two nodes.
import fc from 'fast-check';
import { readKnowledgeBase } from '../../src/language/knowledge-base.js';
import { readScript } from '../../src/language/script.js';

const RULES = [
  'edge R: L -> L',
  'every L is some(P, L)',
  'every L is exactly(1, P)',
  'every any is atmost(1, P)',
  'every L is atmost(N, P)',
  'every L is atleast(N, P, L)',
  'every L is some(R*, {a})',
  'every L is only(P*, !L)',
  'every L is L | L',
  'disjoint(A, B)',
  'acyclic R',
  'acyclic r | s',
  'unique L by K',
  'unique L by .k, .j',
  'every L is K :: string',
  'every L is K in ["u", "v"]',
  'every L & has(K) is K >= 1',
  'path R within P',
  'path P / P within R',
  'path R within P / P',
  'path R within R+',
  'path R / R* within R from {a}',
  'no loop(R)',
];

const STEPS = [
  'label L += L',
  'label L += {X}',
  'label L -= {X}',
  'label L += some(P, L)',
  'label L -= !some(P)',
  'edge R += {X -> X}',
  'edge R -= {X -> X}',
  'edge R -= [{X}] / anywhere',
  'edge R -= anywhere / [L]',
  'edge R += P',
  'edge R -= P',
  'edge R += P / P',
  'edge R += R+',
  'edge R -= P / P',
  'require X is L',
  'require not X -[R*]-> X',
  'require X is atmost(N, P)',
  'require X is !some(P)',
  'if X is L and X != X { edge R += {X -> X} }',
  'delete {X}',
  'delete L & !some(P)',
  'delete some(R*, {X})',
  'set K = K on L',
  'set K = "u" on {X}',
  'set K = null on L',
  'if exists L { create $n; label L += {$n}; edge R += {$n -> X} }',
];

const DETAILED_RULES = [
  'every edge R is has(K)',
  'every edge R is K :: date',
  'every edge R{has(K)} is K in [1, 2]',
  'every edge R is .k <= .j',
  'no parallel R',
  'no parallel R{K = 1}',
  'no parallel R by K',
  'unique edge R by K',
  'unique edge R{K = 1} by .k, .j',
  'every L is exactly(1, R{K = 1})',
  'acyclic R{K = 1}',
  'every L is .k < .j',
  'every L is K :: list<string>',
  'every L & has(K) is K =~ "[u-w]+"',
  'keep L',
  'keep edge R{K = 1}',
  'keep K on L',
];

const DETAILED_STEPS = [
  'edge R{K = 1} += {X -> X}',
  'edge R{.k = 1 & .j = 2} += P',
  'edge R{K = 1} -= [{X}] / anywhere',
  'edge R{!has(K)} -= anywhere',
  'set K = 2 on edge R{K = 1} within [{X}] / anywhere',
  'set K = K on edge R',
  'set K = null on edge R within P',
  'require X is !some(R{K = 1})',
];

const CHOICES = {
  L: ['A', 'B', 'C'],
  R: ['r', 's'],
  P: ['r', 's', 'r', 's', '^r', '^s'],
  K: ['.k', '.j'],
  N: ['1', '2', '2', '3'],
  X: ['$x', '$y'],
};

const filled = (templates) =>
  fc
    .constantFrom(...templates)
    .chain((template) =>
      fc.tuple(
        ...template.split(/\b([LRPKNX])\b/).map((part) => fc.constantFrom(...(CHOICES[part] ?? [part]))),
      ),
    )
    .map((parts) => parts.join(''));

const problemsOf = (ruleTemplates, stepTemplates) =>
  fc
    .tuple(
      fc.array(filled(ruleTemplates), { minLength: 3, maxLength: 6 }),
      fc.array(filled(stepTemplates), { minLength: 1, maxLength: 4 }),
    )
    .map(([rules, steps]) => {
      const text = rules.map((rule, index) => `constraint c${index}: ${rule}`).join('\n');
      const script = { name: 's.act', text: `action S($x, $y) { ${steps.join('; ')} }` };
      return [
        readKnowledgeBase({ name: 'k.kb', text }).goals.map(({ statement }) => statement),
        readScript(script, new Map()).actions[0].steps,
      ];
    });

export const schemaLikeProblems = problemsOf(RULES, STEPS);
export const detailedProblems = problemsOf(
  [...DETAILED_RULES, ...RULES.slice(0, 4)],
  [...DETAILED_STEPS, ...DETAILED_STEPS, ...STEPS],
);
