// Long input is ordinary input. Only brackets have a limit on nesting.
import { describe, expect, test } from 'vitest';
import { LIMITS } from '../../src/logic/limits.js';
import { apply, check, errorOf, regress, repeat, sat, verdictsOf, verify } from '../support/library.js';

const LONG = 3000;
const ONE_NODE = { nodes: [{ id: 'n', labels: ['A', 'B'] }], edges: [{ from: 'n', type: 'r', to: 'n' }] };

describe('long statements', () => {
  test.each([
    ['|', `exists ${repeat(LONG, (i) => `L${i}`, ' | ')} | A`],
    ['&', `exists ${repeat(LONG, (i) => `!L${i}`, ' & ')}`],
    ['!', `exists ${'!'.repeat(2 * LONG)}A`],
    ['not', `${'not '.repeat(2 * LONG)} exists A`],
    ['and', repeat(LONG, (i) => `no L${i}`, ' and ')],
    ['implies', repeat(LONG, (i) => `exists L${i}`, ' implies ')],
    ['disjoint', `exists A and disjoint(${repeat(LONG, (i) => `L${i}`, ', ')})`],
    ['in', `exists A and no .k in [${repeat(LONG, (i) => `"v${i}"`, ', ')}]`],
    ['/', `exists some(${repeat(LONG, () => 'r', ' / ')})`],
    ['\\', `exists some(r \\ ${repeat(LONG, (i) => `e${i}`, ' \\ ')})`],
    ['^', `exists some(${'^'.repeat(LONG)}r)`],
    ['+', `exists some(r${'+*?'.repeat(100)}, A)`],
  ])('a chain of %s', async (_, statement) => {
    expect((await check([statement], ONE_NODE)).verdict).toBe('holds');
    expect((await sat([statement])).verdict).toBe('satisfiable');
    expect(
      (await check((await regress('label A += B; edge r += ^r', [statement])).kb, ONE_NODE)).verdict,
    ).toBe('holds');
  });

  test.each([
    ['label', (i) => `D${i} | L${i}`, 'A', (name) => name],
    ['label', (i) => `some(r, D${i}) & D${i}`, 'A', (name) => name],
    ['edge', (i) => `D${i} | D${i} / [L${i}]`, 'r', (name) => `some(${name})`],
  ])('a chain of `define %s`', async (kind, body, first, use) => {
    const chain = repeat(LONG, (i) => `define ${kind} D${i + 1} = ${body(i)}`);
    const kb = `define ${kind} D0 = ${first}\n${chain}\nconstraint c: exists ${use(`D${LONG}`)}`;
    expect((await check(kb, ONE_NODE)).verdict).toBe('holds');
    expect((await verify('label A -= A; edge r -= r; label L0 -= any', kb)).verdict).toBe('violated');
  });
});

describe('long scripts', () => {
  test.each([
    ['labels', repeat(LONG, (i) => `label A ${i % 2 ? '-=' : '+='} B & L${i}`)],
    ['edges', repeat(LONG, (i) => `edge r ${i % 2 ? '-=' : '+='} [B] / e${i}`)],
    ['properties', repeat(LONG, (i) => `set .k = ${i} on L${i}`)],
    ['else if', repeat(LONG, (i) => `if exists L${i} { label A += B }`, ' else ')],
    [
      'creations',
      repeat(200, (i) => `create $n${i}; label B += {$n${i}}; edge r += {$n${i} -> $n${Math.max(i - 1, 0)}}`),
    ],
  ])('of %s', async (_, steps) => {
    const script = `${steps}\nlabel C += A`;
    const kb = ['every A | some(r) is B', 'every has(.k) is .k >= 0', 'no C'];
    expect(await verdictsOf(verify(script, kb))).toEqual(['preserved', 'preserved', 'violated']);
    expect(await verdictsOf(check(kb, (await apply(script, ONE_NODE)).graph))).toEqual([
      'holds',
      'holds',
      'violated',
    ]);
    expect(await verdictsOf(check((await regress(script, kb)).kb, ONE_NODE))).toEqual([
      'holds',
      'holds',
      'violated',
    ]);
  });
});

describe('nesting', () => {
  const nestings = [
    (depth) => `exists ${'('.repeat(depth)}A${')'.repeat(depth)}`,
    (depth) => `${'not ('.repeat(depth)}exists A${')'.repeat(depth)}`,
    (depth) => `exists ${'A & some(r, '.repeat(depth)}A${')'.repeat(depth)}`,
    (depth) => `exists ${'some(r / ['.repeat(depth / 2)}A${'])'.repeat(depth / 2)}`,
    (depth) => `exists some(${'(r / '.repeat(depth - 1)}r${')*'.repeat(depth - 1)})`,
  ];

  test.each(nestings)('is read up to the limit, and refused past it (%#)', async (nested) => {
    expect((await check([nested(LIMITS.nesting)], ONE_NODE)).verdict).toBe('holds');
    expect((await sat([nested(LIMITS.nesting)])).verdict).toBe('satisfiable');
    expect(await errorOf(sat([nested(100_000)]))).toContain('brackets are nested more than 256 deep');
  });

  test('of blocks', async () => {
    const nested = (depth) => `${'if exists A { '.repeat(depth)}label C += A${' }'.repeat(depth)}`;
    expect((await verify(nested(LIMITS.nesting), ['no C'])).verdict).toBe('violated');
    expect(await errorOf(verify(nested(LIMITS.nesting + 1), ['no C']))).toContain(
      'nested more than 256 deep',
    );
  });

  test('in a graph file', async () => {
    expect(await errorOf(check(['no A'], '['.repeat(100_000)))).toContain('nested more than 256 deep');
  });
});

test('a file past the limit on size is refused', async () => {
  expect(await errorOf(sat(' '.repeat(LIMITS.sourceBytes + 1)))).toContain('`k.kb` is larger than 32 MiB');
});

test('a path of 100,000 edges is checked with stars, counts and cycles', async () => {
  const nodes = Array.from({ length: 100_000 }, (_, index) => ({
    id: `n${index}`,
    properties: { k: index },
  }));
  const edges = nodes.slice(1).map(({ id }, index) => ({ from: id, type: 'r', to: `n${index}` }));
  const kb = [
    'every any is some(r*, {root}) & atmost(1, r)',
    'acyclic r',
    'unique any by .k',
    'path r within ^r',
  ];
  expect(await verdictsOf(check(kb, { nodes, edges, names: { root: 'n0' } }))).toEqual([
    'holds',
    'holds',
    'holds',
    'violated',
  ]);
});
