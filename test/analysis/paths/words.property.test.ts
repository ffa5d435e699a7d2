import fc from 'fast-check';
import { expect, test } from 'vitest';
import { rootedWords } from '../../../src/analysis/paths/words/decide.js';
import { writeGraph } from '../../../src/graph/write.js';
import { check, verdictsOf } from '../../support/library.js';
import { forAll } from '../../support/property.js';
import { bound, decide, equal, expressions, extract, follow, graphOf, path, within, words } from './words.js';

const several = (arbitrary) => fc.array(arbitrary, { minLength: 1, maxLength: 4 });
const pairs = (left, right, write) => fc.tuple(left, right).map(([first, second]) => write(first, second));
const anyPath = fc.oneof(words(0), expressions);
const equalities = pairs(words(0), words(0), equal);
const inclusions = (shortest) =>
  fc.oneof(pairs(anyPath, words(shortest), within), pairs(words(1), words(1), equal));
const shortenings = fc.tuple(words(1), words(1)).map(([word, more]) => within(`${word}(${more})*`, word));
const goals = fc.oneof(pairs(words(0), words(0), within), pairs(anyPath, anyPath, within));

test.each([
  ['word equalities', equalities],
  ['inclusions in a word that is not empty', inclusions(1)],
])('%s are decided as by the tableau, with a graph that shows it', async (_, premises) => {
  let implied = 0;
  const runs = await forAll(100, [several(premises), goals], async (kb, goal) => {
    const { kind, graph } = decide(rootedWords, kb, goal);
    expect([kind === 'implied']).toEqual(follow(kb, [goal]));
    if (kind === 'implied') implied++;
    else expect((await check([...kb, `not ${goal}`], writeGraph(graph))).verdict).toBe('holds');
  });
  expect(implied).toBeGreaterThan(runs / 8);
  expect(implied).toBeLessThan(runs * (7 / 8));
});

test('with the empty word on the right, the answer is still that of the tableau', async () => {
  await forAll(
    50,
    [pairs(words(1), fc.constant(''), within), several(inclusions(0)), goals],
    (first, others, goal) => {
      const kb = [first, ...others];
      expect(follow(kb, [goal], [rootedWords])).toEqual(follow(kb, [goal]));
    },
  );
});

test('an extraction implies exactly the word constraints that its graph satisfies', async () => {
  const node = fc.constantFrom('0', '1', '2', '3');
  const edges = (type) => fc.array(fc.tuple(node, fc.constant(type), node), { minLength: 1, maxLength: 5 });
  const asked = fc.array(fc.tuple(words(0), words(0)), { minLength: 12, maxLength: 12 });
  await forAll(
    60,
    [edges('a'), edges('b'), asked, fc.constantFrom(undefined, 1, 2, 3)],
    async (a, b, sides, depth) => {
      const graph = graphOf(...a, ...b);
      const { kb } = await extract(graph, { depth });
      expect((await check(kb, graph)).verdict).toBe('holds');
      const claims = sides.map(([left, right]) => within(left.slice(0, depth), right.slice(0, depth)));
      const held = (await verdictsOf(check(claims, graph))).map((verdict) => verdict === 'holds');
      expect(follow(kb, claims, [rootedWords])).toEqual(held);
    },
  );
});

test('a bound is equivalent to its path, and no unrolling is where there is none', async () => {
  const seen = new Set();
  await forAll(50, [fc.oneof(several(equalities), several(shortenings)), expressions], async (kb, text) => {
    const written = path(/[*+]/.test(text) ? text : `${text}a*`);
    const report = await bound(written, kb);
    seen.add(`${report.verdict} ${report.method}`);
    const claim = (left, right) => `path ${left} within ${right} from {root}`;
    if (report.verdict === 'bounded') {
      expect(report.path).not.toMatch(/[*+]/);
      expect(follow(kb, [claim(written, report.path), claim(report.path, written)])).toEqual([true, true]);
    } else if (report.verdict === 'unbounded')
      expect(follow(kb, [claim(written, path('(a|b)?'.repeat(30)))], [rootedWords])).toEqual([false]);
  });
  expect([...seen]).toEqual(
    expect.arrayContaining(['bounded word-equalities', 'bounded unrolling', 'unbounded word-equalities']),
  );
});
