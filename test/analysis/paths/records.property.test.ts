import fc from 'fast-check';
import { expect, test } from 'vitest';
import { recordTypes } from '../../../src/analysis/paths/typed/records.js';
import { Budget } from '../../../src/solver/budget.js';
import { implies, kbFile } from '../../support/library.js';
import { forAll } from '../../support/property.js';
import { constraintsOf, expectAgreement, written } from './buneman.js';

// Fields are single letters, so a word is a string.
const FIELDS = { A: { a: 'A', b: 'B' }, B: { a: 'A', b: 'B', c: 'B' } };
const TYPES = 'type A { a: A, b: B } type B { a: A, b: B, c: B, s: set A } constraint r: root is A';
const endOf = (start, word) =>
  [...word].reduce((type, f) => FIELDS[type]?.[f], start === '{root}' ? 'A' : start);

const word = (maxLength) => fc.array(fc.constantFrom(...'aabbc'), { maxLength }).map((w) => w.join(''));
const constraints = (...starts) =>
  fc
    .record({
      start: fc.constantFrom(...starts),
      prefix: word(1),
      left: word(2),
      right: word(2),
      isBackward: fc.boolean(),
    })
    .filter(({ start, prefix, left, right, isBackward }) => {
      const [one, other] = isBackward ? [prefix, prefix + left + right] : [prefix + left, prefix + right];
      return one !== other && endOf(start, one) !== undefined && endOf(start, one) === endOf(start, other);
    });

/** Reads a claim from its text, with no code of the product. */
function read(claim) {
  const [, left, back, right, prefix = '', start] =
    /^path (.*) within (\^?)(.*) from (?:some\(\^(.*), )?(\{root\}|A|B)\)?$/.exec(claim);
  const letters = (text) => text.replace(/\[any\]|[ /()]/g, '');
  const isBackward = back === '^' && letters(right) !== '';
  return { start, prefix: letters(prefix), left: letters(left), right: letters(right), isBackward };
}
const same = (a, b) => written(a) === written(b);
const asWord = ({ start, prefix, left, right, isBackward }) =>
  isBackward
    ? { start, left: prefix, right: prefix + left + right }
    : { start, left: prefix + left, right: prefix + right };
const isWord = (c) => c.prefix === '' && !c.isBackward;

const RULES = {
  reflexivity: (c) => isWord(c) && c.left === c.right,
  transitivity: (c, p, q) =>
    isWord(p) && same(q, { ...p, left: p.right, right: q.right }) && same(c, { ...p, right: q.right }),
  commutativity: (c, p) => isWord(p) && same(c, { ...p, left: p.right, right: p.left }),
  'right-congruence': (c, p) => {
    const rest = c.left.slice(p.left.length);
    return isWord(p) && same(c, { ...p, left: p.left + rest, right: p.right + rest });
  },
  'forward-to-word': (c, p) => !p.isBackward && same(c, asWord(p)),
  'backward-to-word': (c, p) => p.isBackward && same(c, asWord(p)),
  'word-to-forward': (c, p) => !c.isBackward && same(p, asWord(c)),
  'word-to-backward': (c, p) => c.isBackward && same(p, asWord(c)),
  instance: (c, p) => {
    const way = c.left.slice(0, c.left.length - p.left.length);
    return (
      isWord(p) &&
      endOf(c.start, way) === p.start &&
      same(c, { start: c.start, left: way + p.left, right: way + p.right })
    );
  },
};

function checkDerivation({ derivation, uses }, premises, goal, seen) {
  const claims = derivation.map(({ claim }) => read(claim));
  derivation.forEach(({ claim, rule, from }, index) => {
    const { start, left, right } = asWord(claims[index]);
    expect(endOf(start, left)).toBeDefined();
    expect(endOf(start, left)).toBe(endOf(start, right));
    const given = /^given as `(c(\d+))`$/.exec(rule);
    if (given) {
      expect(uses.map(({ name }) => name)).toContain(given[1]);
      return expect(claims[index]).toEqual(read(written(premises[given[2]])));
    }
    seen.add(rule);
    expect(from.length === RULES[rule].length - 1 && from.every((line) => line <= index)).toBe(true);
    expect(RULES[rule](claims[index], ...from.map((line) => claims[line - 1])), `${claim} by ${rule}`).toBe(
      true,
    );
  });
  expect(claims.at(-1)).toEqual(read(written(goal)));
}

const decide = (premises, goal) => recordTypes(premises, { budget: new Budget(), explain: true })(goal);

test.each([
  ['a name', ['{root}'], 7],
  ['names and whole types', ['{root}', 'A', 'B'], 8],
])('from %s, decisions agree with the solvers and derivations check', async (_, starts, rules) => {
  const [seen, kinds] = [new Set(), new Set()];
  let cases = 0;
  const arbitraries = [
    fc.array(constraints(...starts), { minLength: 2, maxLength: 4 }),
    constraints(...starts),
  ];
  await forAll(120, arbitraries, (given, wanted) => {
    const [premises, [goal]] = [constraintsOf(given.map(written), TYPES), constraintsOf([written(wanted)])];
    const decision = decide(premises, goal);
    if (starts.length > 1 && decision === undefined) return;
    if (cases++ % 8 === 0 && expectAgreement(decision, premises, goal)) kinds.add(decision.kind);
    if (decision.kind === 'refuted') return;
    checkDerivation(decision, given, wanted, seen);
    expect(decide(decision.uses, goal).kind).toBe('implied');
  });
  expect(kinds.size).toBe(2);
  expect(seen.size).toBeGreaterThanOrEqual(rules);
});

const answer = async (types, premises, goal, options) =>
  (await implies(`${types}\n${kbFile(premises).content}`, [goal], options)).results[0];

test('an inclusion is an equality between record fields, but not between sets', async () => {
  const ask = (types) => answer(types, ['path a within b from T'], 'path b within a from T');
  expect(await ask('type T { a: T, b: T }')).toMatchObject({ verdict: 'implied', method: 'record-types' });
  expect(await ask('type T { a: T, b: set T }')).toMatchObject({ verdict: 'refuted' });
});

test('a name without a type gets no proof from the fields', async () => {
  const [premise, goal] = ['path a within b from {r}', 'path b within a from {r}'];
  expect((await answer('type T { a: T, b: T }', [premise], goal)).verdict).toBe('refuted');
});

test('a goal that holds in finite graphs only is left open', () => {
  // `next` is one to one, so in a finite graph it is onto.
  const [premise, goal] = ['path next within ^previous from T', 'path previous within ^next from T'];
  const premises = constraintsOf([premise], 'type T { next: T, previous: T }');
  expect(decide(premises, constraintsOf([goal])[0])).toBeUndefined();
});

test('long words need no deep stack', () => {
  const power = (count) => written({ left: 'a'.repeat(count), right: '' });
  const premises = constraintsOf([power(20_000), power(20_001)], TYPES);
  const decider = recordTypes(premises, { budget: new Budget(), explain: false });
  expect(decider(constraintsOf([power(1)])[0]).kind).toBe('implied');
});
