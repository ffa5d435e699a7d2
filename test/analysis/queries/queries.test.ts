// Deutsch and Tannen, "Optimization Properties for Classes of Conjunctive Regular Path Queries", and what we add.
import { describe, expect, test } from 'vitest';
import { errorOf, repeat } from '../../support/library.js';
import { bodiesOf, compare, contains, declare, rewrite } from './ask.js';

const path = (role) => `?x -[${role}]-> ?y`;
const byChase = (verdict) => ({ verdict, method: 'chase' });

describe('the paper', () => {
  test('the example of section 4', async () => {
    const [first, second] = ['?x -[a]-> ?z, ?z -[b / c]-> ?y', path('_* / a / _*')];
    expect(await contains(first, second)).toMatchObject(byChase('contained'));
    expect(await contains(second, first)).toMatchObject(byChase('refuted'));
  });

  test.each(['l', '_'])('Proposition 4.4, with %s', async (l) => {
    const first = `?x -[a]-> ?u1, ?x -[a]-> ?u2, ?u1 -[c]-> ?u3, ?u1 -[b]-> ?u4, ?u2 -[b]-> ?u5, ?u2 -[c]-> ?u4,
      ?u3 -[${l} / ${l}]-> ?y, ?u4 -[${l}+]-> ?y, ?u5 -[${l}]-> ?y`;
    const second = `?x -[a]-> ?v1, ?v1 -[b]-> ?v2, ?v1 -[c]-> ?v3, ?v2 -[${l}]-> ?y, ?v3 -[${l} / ${l}+]-> ?y`;
    expect(await contains(first, second)).toMatchObject(byChase('contained'));
    expect(await contains(first.replace('+', '*'), second)).toMatchObject(byChase('refuted'));
  });

  test('Appendix D', async () => {
    const query = 'query Q(?n): start -[_*]-> ?x, ?x -[name / John]-> ?y, ?x -[_* / tells / name]-> ?n\n';
    const view = 'query Divulge(?v, ?w): start -[_*]-> ?u, ?u -[name]-> ?v, ?u -[tells]-> ?w\n';
    const kb = ['path _* / tells / _* within tells'];
    const report = await rewrite(query, view, kb);
    expect(report.complete).toBe(true);
    expect(bodiesOf(report)[0]).toBe('Divulge(?v1, ?v2), ?v1 -[John]-> ?y, ?v2 -[name]-> ?n');
    const both = [report.q + query, ['Q', 'Q_1']];
    expect(await compare(...both, kb, { bothWays: true })).toMatchObject(byChase('equivalent'));
    expect(await compare(...both, [], { bothWays: true })).toMatchObject({ verdict: 'refuted', left: 'Q' });
  });

  test('unlike in Theorems 6.1 and A.3, no one member need contain the query', async () => {
    const kb = ['path a within b | c'];
    expect(await contains(path('a'), [path('b'), path('c')], kb)).toMatchObject(byChase('contained'));
    for (const member of 'bc')
      expect(await contains(path('a'), path(member), kb)).toMatchObject(byChase('refuted'));
  });

  test('the bound of Proposition 4.6 is too low for Theorem 6.2', async () => {
    // Each node has one of six colours, and the colours along an `_` go up by at most one.
    const colour = (node, number) => `?${node} -[c${number}]-> ?${node}`;
    const kb = [`match ?u -[_*]-> ?u then ${repeat(6, (number) => colour('u', number), ' || ')}`];
    const jumps = repeat(6, (low) =>
      repeat(
        Math.max(4 - low, 0),
        (gap) => declare('R', `${colour('u', low)}, ?u -[_]-> ?v, ${colour('v', low + gap + 2)}`, ''),
        '',
      ),
    );
    const left = declare('L', `${colour('x', 0)}, ?x -[_*]-> ?y, ${colour('y', 5)}`, '');
    const { verdict, counterexample } = await compare(left + jumps, ['L', 'R'], kb);
    expect(verdict).toBe('refuted');
    // A member on the right has three steps, so the paper would stop at paths of four.
    expect(counterexample.before.nodes).toHaveLength(6);
  });

  test('the disjunctive backchase', async () => {
    const report = await rewrite(
      declare('Q', path('a')),
      declare('B', path('a & b')) + declare('C', path('a & c')),
      ['path a within b | c'],
    );
    expect(bodiesOf(report)).toEqual([path('a'), 'B(?x, ?y) || C(?x, ?y)']);
  });
});

test.each([
  [path('_'), path('a | b'), [], 'refuted'],
  [path('_'), path('OTHER'), [], 'refuted'],
  [path('a*'), path('a? | a / a | a / a / a / a+'), [], 'refuted'],
  [path('a / a*'), path('a* / a'), [], 'contained'],
  [path('a'), path('a / ^a / a'), [], 'contained'],
  [path('(a / a)*'), path('a*'), [], 'contained'],
  [path('a*'), path('(a / a)*'), [], 'refuted'],
  [path('a*'), path('(a / a)* / a?'), [], 'contained'],
  [path('a'), path('[A] / a / [B]'), ['edge a: A -> B'], 'contained'],
  [path('[A] / a*'), path('a* / [A]'), ['every A is only(a, A)'], 'contained'],
  [path('[A & B]'), path('a'), ['disjoint(A, C, B)'], 'contained'],
  [path('[A] / ^a / a'), '?x = ?y', ['every any is atmost(1, a)'], 'contained'],
  [path('[A]'), path('a / a / ^a / ^a'), ['every A is some(a, A)'], 'contained'],
  [path('[A]'), path('[B]'), ['every A is some(a, A)'], 'refuted'],
  [path('[A]'), path('[B]'), ['unique A by .id', 'every A is .id :: string'], 'refuted'],
  [path('[.age >= 21]'), path('[.age >= 18]'), [], 'contained'],
  [path('[A]'), path('[!B]'), [], 'refuted'],
  ['?x = root, ?y = home', '?x = ?y', ['root = home'], 'contained'],
  ['?x = root, ?y = home', '?x = ?y', [], 'refuted'],
])('%s in %s under %j is %s', async (left, right, kb, verdict) => {
  expect((await contains(left, right, kb)).verdict).toBe(verdict);
});

test('the time limit gives `unknown`', async () => {
  const file = declare('L', path('a+')) + declare('R', path('a* / a'));
  const options = { timeoutSeconds: 1e-9 };
  expect(await compare(file, ['L', 'R'], [], options)).toMatchObject({
    verdict: 'unknown',
    help: 'raise `--timeout`',
  });
  expect(await rewrite(declare('Q', path('a')), '', [], options)).toMatchObject({
    verdict: 'unknown',
    complete: false,
  });
});

test('minimising, and saying when the list may be incomplete', async () => {
  const query = declare('Q', '?x is A, ?x -[a]-> ?y, ?x -[a]-> ?z');
  expect(bodiesOf(await rewrite(query, '', ['edge a: A -> B']))).toEqual([path('a')]);
  expect(await rewrite(query, '', ['unique A by .id'])).toMatchObject({ reason: '`c0` is not a dependency' });
  expect(await rewrite(query, '', ['every A is some(b, A)'])).toMatchObject({ complete: false });
  expect(await rewrite(declare('Q', path('a*')), '')).toMatchObject({ complete: false });
  expect(bodiesOf(await rewrite(query, '', ['no A']))).toEqual(['?x is none']);
});

describe('Cypher', () => {
  const file = declare('Shared', path('a / ^a')) + declare('Star', path('a*')) + declare('Plus', path('a+'));
  const shared = 'MATCH (x)-[:a]->()<-[:a]-(y) RETURN DISTINCT x, y';
  const star = 'MATCH (x)-[:a*]->(y) RETURN x, y';

  test.each([
    [shared, 'Shared', 'contained'],
    ['Shared', shared, 'refuted'],
    ['Shared', 'MATCH (x)-[:a]->(z) MATCH (z)<-[:a]-(y) RETURN x, y', 'contained'],
    [shared, shared.replaceAll('x', 'w'), 'contained'],
    [shared.replace('(x)', '(x:A)'), 'MATCH (y)-[:a|b]->()-[]-(x) RETURN x, y', 'contained'],
    [shared, shared.replace('(x)', '(x:A)'), 'refuted'],
    ['Star', star, 'refuted'],
    ['Plus', star, 'contained'],
    ['MATCH (x)-[:a]->(z) MATCH (z)-[:a]->(y) RETURN x, y', 'MATCH (x)-[:a*2]->(y) RETURN x, y', 'refuted'],
    ['MATCH (x)-[:a]-(z) MATCH (z)-[:a]-(y) RETURN x, y', 'MATCH (x)-[:a*1..]-(y) RETURN x, y', 'refuted'],
    [
      'MATCH (x:A {k: 1}), (y) WHERE x = y RETURN x, y',
      'MATCH (x), (y) WHERE y:A AND x.k = 1 RETURN x, y',
      'contained',
    ],
    ['MATCH (x)-[:a|b]->(y) RETURN x, y', `${star} UNION MATCH (x)-[:b]->(y) RETURN y, x`, 'contained'],
  ])('%s in %s is %s', async (left, right, verdict) => {
    expect((await compare(file, [left, right])).verdict).toBe(verdict);
  });

  test('says where it differs', async () => {
    const { warnings } = await compare(file, [shared, star]);
    expect(warnings.map(({ location }) => location.text)).toEqual(['<-[:a]-', '-[:a*]->', 'RETURN x, y']);
  });

  test.each([
    'OPTIONAL MATCH (x) RETURN x',
    'MATCH (x) SET x.k = 1 RETURN x',
    'MATCH (x) RETURN x.k',
    'MATCH (x) RETURN x LIMIT 1',
    'MATCH (x) WHERE x.k > 1 RETURN x',
    'MATCH (x)-[r]->() RETURN r',
  ])('refuses %s', async (text) => {
    expect(await errorOf(compare(file, [text, text]))).toMatch(/cannot compare[^]*0\.cypher:1:/);
  });
});

test('a query can use those above it', async () => {
  const views = declare('V', [path('a'), '?x -[b]-> ?z, ?z -[b]-> ?y']);
  const file = views + declare('L', 'V(?x, ?z), V(?z, ?y)') + declare('R', path('(a | b / b) / (a | b / b)'));
  expect((await compare(file, ['L', 'R'], [], { bothWays: true })).verdict).toBe('equivalent');
  for (const [text, message] of [
    [declare('L', 'W(?x, ?y)'), 'no query `W`'],
    [declare('V', 'V(?x, ?y)'), 'no query `V`'],
    [declare('L', 'V(?x), ?y is A'), 'returns 2'],
  ])
    expect(await errorOf(compare(views + text, ['L', 'L']))).toContain(message);
});
