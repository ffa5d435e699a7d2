// Rules about single edges, values, parameters and what a run must keep, as users write them.
import { describe, expect, test } from 'vitest';
import { command, folderWith } from '../support/command.js';
import {
  apply,
  check,
  errorOf,
  implies,
  regress,
  sat,
  verdictsOf,
  verify,
  verifyCypher,
} from '../support/library.js';

describe('a file that was valid without these rules keeps its meaning', () => {
  const graph = { nodes: [{ id: 'a', labels: ['parallel'] }], names: { keep: 'a', parameter: 'a' } };
  test.each([
    ['constraint c: no parallel', 'violated'],
    ['constraint c: no parallel\ntype Book {}', 'violated'],
    ['constraint c: no parallel\nparameter $x :: string', 'violated'],
    ['constraint c: no parallel & keep', 'holds'],
    ['constraint c: keep is parallel', 'holds'],
    ['constraint c: keep != parameter', 'violated'],
    ['constraint c: keep -[parallel]-> keep', 'violated'],
    ['constraint keep: every parameter is keep', 'holds'],
    ['constraint c: no parallel type', 'holds'],
  ])('%j', async (kb, verdict) => expect((await check(kb, graph)).results[0].verdict).toBe(verdict));

  test('a block after a path', async () =>
    expect(await verdictsOf(verify('if acyclic r { label A += any }', ['no A']))).toEqual(['violated']));
});

test('steps add, change and remove single edges', async () => {
  const graph = {
    nodes: [{ id: 'a' }, { id: 'b' }],
    edges: [{ on: true }, { on: false, by: 'x' }, { on: false }].map((properties) => ({
      from: 'a',
      type: 'S',
      to: 'b',
      properties,
    })),
  };
  const after = async (script) =>
    (await apply(script, graph)).graph.edges.map(({ properties }) => properties);
  expect(await after('edge S += S')).toHaveLength(3);
  expect(await after('edge S -= S')).toEqual([]);
  expect(await after('edge S{.on = false} += S')).toHaveLength(3);
  expect((await after('edge S{.on = true & .by = "y"} += S'))[3]).toEqual({ on: true, by: 'y' });
  expect(await after('edge S{.on = false} -= anywhere')).toEqual([{ on: true }]);
  expect(await after('set .on = .by on edge S{!(.on = true)}')).toEqual([
    { on: true },
    { on: 'x', by: 'x' },
    undefined,
  ]);
  expect(await errorOf(apply('edge S{.k > 1} += S', graph))).toContain(
    'a new edge needs one value for each of its keys',
  );
});

test.each([
  ['every edge r is .a <= .b & .b <= .c', 'every edge r is .a <= .c | .a :: list', 'implied'],
  ['every A is .a < .b', 'every A is !(.b <= .a)', 'implied'],
  ['every A is .a < .b & .a :: integer & .b :: integer & .a >= 0', 'every A is .b >= 1', 'implied'],
  ['every A is .a < .b & .a >= 0', 'every A is .b >= 1', 'refuted'],
  ['every A is .a <= .b & .a :: date', 'every A is .b :: date', 'implied'],
  ['every A is .k =~ "[A-Z]{2}"', "every A is .k =~ '\\\\w+' & !(.k = 'a')", 'implied'],
  ['every A is .k =~ "[A-Z]{2,3}"', 'every A is .k =~ "..?"', 'refuted'],
  ['every A is .k :: list<date> & .k :: list<string>', 'no A', 'refuted'],
  ['no parallel r', 'no parallel r{has(.k)} by .j', 'implied'],
  ['no parallel r by .k', 'no parallel r', 'refuted'],
  ['no parallel r by .k and every edge r is .k = 1', 'no parallel r', 'implied'],
  ['unique edge r by .k', 'unique edge r{.j > 0} by .k, .j and no parallel r by .k', 'implied'],
  ['unique edge r by .k, .j', 'unique edge r by .k', 'refuted'],
])('from `%s`, `%s` is %s', async (given, goal, verdict) =>
  expect((await implies([given], [goal])).verdict).toBe(verdict),
);

const TENANT = 'parameter $t :: string\n';

test.each([
  ['MATCH (a)-[:OWNS]->(b) CREATE (a)-[:OWNS]->(b)', 'no parallel OWNS', 'violated'],
  ['MATCH ()-[r:R]->() SET r.k = r.j', 'unique edge R by .k', 'violated'],
  ['MATCH ()-[r:R]->() SET r.other = 1', 'unique edge R by .k', 'preserved'],
  ['MATCH (n) SET n.k = null', 'every edge R is has(.k)', 'preserved'],
  ['MATCH ()-[r:R]->() SET r = $map', 'every edge R is has(.k)', 'violated'],
  ['MATCH (a:A), (b:B) CREATE (a)-[:R {id: randomUUID()}]->(b)', 'unique edge R by .id', 'preserved'],
  ["MATCH ()-[r]->() WHERE type(r) <> 'R' REMOVE r.k", 'every edge R is has(.k)', 'preserved'],
  [
    'MATCH ()-[r:R]->() CALL apoc.refactor.invert(r) YIELD output RETURN 1',
    'every edge R is .k :: date',
    'preserved',
  ],
  [
    'MATCH (a:A), (b:B) CALL apoc.refactor.mergeNodes([a, b]) YIELD node RETURN 1',
    'no parallel R',
    'violated',
  ],
  [
    'MATCH (n:A) WITH collect(n) AS all CALL apoc.refactor.mergeNodes(all) YIELD node RETURN 1',
    'every edge R is has(.k)',
    'preserved',
  ],
  ['MATCH ()-[r:R]->() SET r.to = date()', 'every edge R is .from :: date & .from <= .to', 'violated'],
  ["MATCH (n) WHERE n.code =~ '[A-Z]{2}' SET n:A", 'every A is .code =~ "[A-Z]{2}"', 'preserved'],
  ['MATCH (n:A) SET n.code = toLower(n.code)', 'every A is .code =~ "[A-Z]{2}"', 'violated'],
  ["MATCH (n:A) SET n.tags = ['a', 'b']", 'every A is .tags :: list<string>', 'preserved'],
  ['MATCH (n:A) SET n.tags = [1, 2.5]', 'every A is .tags :: list<integer>', 'violated'],
  ['MATCH (n:Draft) DETACH DELETE n', 'keep Order', 'violated'],
  ['MATCH (n:Draft&!Order) DETACH DELETE n', 'keep Order', 'preserved'],
  [
    'MATCH (n:Order) REMOVE n:Order SET n:Old; CREATE (:X); CREATE (:Y); MATCH (n:Old&!Order) DETACH DELETE n',
    'keep Order',
    'violated',
  ],
  ['MATCH (a)-[r:R]->(b) CREATE (a)-[:R {new: true}]->(b) DELETE r', 'keep edge R', 'preserved'],
  ['MATCH (a)-[r:R]->(b) CREATE (b)-[:R]->(a) DELETE r', 'keep edge R', 'violated'],
  ['MATCH (n:A) WHERE n.k IS NULL SET n.k = 0', 'keep .k on A', 'violated'],
  ['MATCH (n:A) SET n.k = coalesce(n.k, 0)', 'keep .k on A & has(.k)', 'preserved'],
])('%s: `%s` is %s', async (text, rule, verdict) =>
  expect(await verdictsOf(verifyCypher(text, [rule]))).toEqual([verdict]),
);

test.each([
  [
    'MATCH ()-[r:R]->() WHERE r.from <= $end SET r.to = $end',
    'parameter $end :: date\nconstraint c: every edge R is .from <= .to',
    'preserved',
  ],
  ['CREATE (:A {t: $t})', `${TENANT}constraint c: every A is .t = $t`, 'preserved'],
  ['CREATE (:A {t: $other})', `${TENANT}constraint c: every A is .t = $t`, 'violated'],
  [
    'MATCH (n:A) SET n.k = $k',
    'parameter $k :: list<string>\nconstraint c: every A is .k :: list<string>',
    'preserved',
  ],
  ['MATCH (n:A) SET n.k = $k', 'parameter $k :: date?\nconstraint c: every A is .k :: date', 'violated'],
  [
    'CREATE (n:A) SET n = $m',
    'parameter $m :: {from: date}\nconstraint c: every A is .from :: date',
    'preserved',
  ],
  ['CREATE (n:A) SET n = $m', 'parameter $m :: {from: date}\nconstraint c: no A & has(.to)', 'violated'],
  [
    'MATCH (n:A) WHERE n.at < $before DETACH DELETE n',
    'parameter $before :: date\nconstraint c: keep A & .at >= $before',
    'preserved',
  ],
  [
    'MATCH (n:A) WHERE n.at <= $before DETACH DELETE n',
    'parameter $before :: date\nconstraint c: keep A & .at >= $before',
    'violated',
  ],
])('%s under %j is %s', async (text, kb, verdict) =>
  expect(await verdictsOf(verifyCypher(text, kb))).toEqual([verdict]),
);

test('a counterexample has parameters of the declared types, also those that only a constraint uses', async () => {
  const kb = `${TENANT}parameter $rows :: list<{at: datetime, n: integer}>\nconstraint c: no A & .t = $t`;
  const [{ counterexample }] = (await verifyCypher('UNWIND $rows AS row CREATE (:A {t: row.t})', kb)).results;
  const { t, rows } = counterexample.params;
  expect([typeof t, rows[0].t, Object.keys(rows[0].at), typeof rows[0].n]).toEqual([
    'string',
    t,
    ['datetime'],
    'number',
  ]);
});

test('a `keep` is about the start of the whole script', async () =>
  expect(
    await verdictsOf(verify('label B += A; label A -= any; label C += none; delete B & !A', ['keep A'])),
  ).toEqual(['violated']));

test('CREATE CONSTRAINT on a relationship establishes its rule', async () => {
  const post = ['unique edge R by .k', 'every edge R is has(.j)', 'unique edge S by .k'];
  const text =
    'CREATE CONSTRAINT FOR ()-[r:R]-() REQUIRE r.k IS UNIQUE; CREATE CONSTRAINT FOR ()-[r:R]-() REQUIRE r.j IS NOT NULL';
  expect(await verdictsOf(verifyCypher(text, ['no X'], { post }))).toEqual([
    'preserved',
    'preserved',
    'violated',
  ]);
});

test('the commands about one graph pass a `keep` over', async () => {
  expect((await check(['keep A', 'no B'], { nodes: [] })).results).toEqual([
    { constraint: 'c1', verdict: 'holds' },
  ]);
  expect((await sat(['keep A'])).warnings[0].message).toContain('only `keep` constraints');
});

test('`regress` writes what it can, and a `keep` becomes a constraint on the graph before', async () => {
  expect((await regress('delete B', ['keep A'])).kb).toBe('constraint c0: no A & B\n');
  const { kb } = await regress('edge r{.k = 1} += s', ['no parallel r']);
  const graph = { nodes: [{ id: 'a' }], edges: ['r', 's'].map((type) => ({ from: 'a', type, to: 'a' })) };
  expect((await check(kb, graph)).verdict).toBe('violated');
});

test.each([
  ['s.act --kb tenant.kb', 'the script `s.act` cannot use a comparison with the parameter `$t`'],
  ['check --kb tenant.kb --graph g.json', '`check` cannot use a comparison with the parameter `$t`'],
  ['lint --kb tenant.kb', '`lint` cannot use a comparison with the parameter `$t`'],
  ['export s.act --kb edges.kb --to smtlib', '`export` cannot use a test of single `r` edges'],
  ['export s.act --kb dates.kb --to smtlib', '`export` cannot use the type `date`'],
  ['export s.act --kb keep.kb --to smtlib', '`export` cannot use `keep`'],
  ['query contains q.q Q Q --kb dates.kb', '`query` cannot use the type `date`'],
  ['query contains edges.q Q Q', '`query` cannot use a test of single `r` edges'],
  ['regress s.act --kb edges.kb', '`regress` cannot write what this script makes of `unique edge`'],
])('`%s` refuses by name', (line, message) => {
  const cwd = folderWith({
    'tenant.kb': `${TENANT}constraint c: no .t = $t`,
    'edges.kb': 'constraint c: unique edge r by .k',
    'dates.kb': 'constraint c: no .k :: date',
    'keep.kb': 'constraint c: keep A',
    's.act': 'delete B',
    'g.json': '{"nodes": []}',
    'q.q': 'query Q(?x): ?x is A',
    'edges.q': 'query Q(?x): ?x -[r{has(.k)}]-> ?y',
  });
  const { status, stderr } = command(line, { cwd });
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
});

const [APART, JOINED] = ['dure\u0301e', 'dur\u00e9e'];

test.each([
  [`MATCH ()-[r:T]->() REMOVE r.${APART}`, `constraint c: every edge T is has(.${APART})`, 'violated'],
  [`MATCH ()-[r:T]->() SET r.${APART} = 1`, `constraint c: unique edge T by .${APART}`, 'violated'],
  [`MATCH ()-[r:T]->() REMOVE r.${APART}`, `constraint c: every edge T is has(.${JOINED})`, 'unknown'],
  [`MATCH (n:A) SET n += {${APART}: null}`, `constraint c: every A is has(.${APART})`, 'violated'],
  [`MATCH (n:A) SET n += {${APART}: null}`, `constraint c: every A is has(.${JOINED})`, 'unknown'],
  [
    `MATCH (n:A) SET n.k = $m.${JOINED}`,
    `parameter $m :: {${APART}: string} constraint c: every A is has(.k)`,
    'unknown',
  ],
])('accents that are written apart hide no write: %s', async (text, kb, verdict) =>
  expect(await verdictsOf(verifyCypher(text, kb))).toEqual([verdict]),
);
