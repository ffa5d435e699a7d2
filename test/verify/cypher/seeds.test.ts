// Files that are too large for one question about all of them.
import { expect, test } from 'vitest';
import { exampleGraph, seedFile } from '../../bench/families/seeds.js';
import { command, folderWith } from '../../support/command.js';
import { repeat, verdictsOf, verifyCypher } from '../../support/library.js';

const seed = seedFile(120);
const example = exampleGraph(120);
const KEY = 'unique P by .id';

test('a seed file is proved by its form, also in the transactions of an export', async () => {
  for (const script of [seed.script, `:begin\n${seed.script}:commit\n`])
    expect(await verdictsOf(verifyCypher(script, seed.kb))).toEqual(['preserved', 'preserved']);
});

test('a seed file is proved under names and `keep`, unless it deletes', async () => {
  const rules = ['root is Root', 'keep Product', 'keep .id on Category', 'unique Category by .id'];
  expect(await verdictsOf(verifyCypher(seed.script, rules))).toEqual(Array(4).fill('preserved'));
  const deleting = repeat(9, (at) => `MATCH (p:Product {id: ${at}}) DETACH DELETE p;`);
  expect(await verdictsOf(verifyCypher(deleting, rules))).toEqual([
    'violated',
    'violated',
    'preserved',
    'preserved',
  ]);
});

test('the one statement that breaks a constraint is found, and shown with its node', () => {
  const bad = "MERGE (c:Category {id: 1}) CREATE (:Product {name: 'stray'});\n";
  const cwd = folderWith({ 'k.kb': seed.kb, 'm.cypher': seed.script + bad + seed.script });
  const { status, stdout } = command('m.cypher --kb k.kb', { cwd });
  expect(status).toBe(1);
  expect(stdout).toContain('broken by m.cypher:121:1');
  expect(stdout).toContain('{name: "stray"})   <- fails');
});

test.each([
  ['a value out of range', (at) => (at === 77 ? '-1' : at), 'violated'],
  ['a value of another type', (at) => (at === 77 ? "'77'" : at), 'violated'],
  ['integers and floats in range', (at) => (at % 2 ? at : `${at}.5`), 'preserved'],
])('the values count: %s', async (_, price, verdict) => {
  const rules = [KEY, 'every P is .price >= 0'];
  const statements = repeat(120, (at) => `MERGE (p${at}:P {id: ${at}}) SET p${at}.price = ${price(at)};`);
  const rows = repeat(120, (at) => `{id: ${at}, price: ${price(at)}}`, ', ');
  const unwound = `UNWIND [${rows}] AS row MERGE (p:P {id: row.id}) SET p.price = row.price`;
  for (const script of [statements, unwound])
    expect(await verdictsOf(verifyCypher(script, rules))).toEqual(['preserved', verdict]);
});

test('a counterexample to one statement is tried on the whole file', async () => {
  const script = repeat(120, (at) => `MATCH (p:P {id: ${at}}) CREATE (p)-[:IN]->(:C {id: ${at}});`);
  const [result] = (await verifyCypher(script, ['every P is atmost(1, IN)'])).results;
  expect(result.verdict).toBe('violated');
  expect(result.counterexample.before.nodes.length).toBeLessThan(4);
});

test('an example graph is proved from an empty graph, and its keys are refuted from any', async () => {
  const all = Array(4).fill('preserved');
  for (const kb of [example.empty, ['no Movie', 'no Person', 'edge ACTED_IN: Person -> Movie']])
    expect(await verdictsOf(verifyCypher(example.script, kb, { post: example.kb }))).toEqual(all);
  expect(await verdictsOf(verifyCypher(`MATCH (n) DETACH DELETE n;\n${example.script}`, example.kb))).toEqual(
    all,
  );
  expect(await verdictsOf(verifyCypher(example.script, example.kb))).toEqual([
    'violated',
    'violated',
    'preserved',
    'preserved',
  ]);
});

test('the rules about the new words of an example graph are proved if those are assumed to be new', async () => {
  const { results } = await verifyCypher(example.script, ['no Other'], {
    post: example.kb,
    assume: ['new-words'],
  });
  expect(results.map(({ verdict, assumes }) => [verdict, assumes.length > 0])).toEqual(
    Array(4).fill(['preserved', true]),
  );
});

test('a duplicate within a load is found from an empty graph', async () => {
  const load = (ids) =>
    repeat(100, (at) => `CREATE (:P {id: ${at % ids}, since: datetime()});`) +
    repeat(99, (at) => `MATCH (a:P), (b:P) WHERE a.id = ${at} AND b.id = ${at + 1} CREATE (a)-[:NEXT]->(b);`);
  const post = [KEY, 'every P is .since :: datetime'];
  expect(await verdictsOf(verifyCypher(load(100), ['no any'], { post: [...post, 'acyclic NEXT'] }))).toEqual(
    Array(3).fill('preserved'),
  );
  expect(await verdictsOf(verifyCypher(load(99), ['no any'], { post }))).toEqual(['violated', 'preserved']);
});

test('a warning about many statements is given once', async () => {
  const script = repeat(120, (at) => `MATCH (a:P {id: ${at}}), (b:P {id: 0}) CREATE (a)-[:R]->(b);`);
  const { warnings } = await verifyCypher(script, [KEY]);
  expect(warnings.map(({ message }) => message)).toEqual([
    'this CREATE can add a second `R` edge between two nodes that have one',
  ]);
});

test('a file that cannot be read within the time limit fails the gate, in every shard', () => {
  const cwd = folderWith({ 'k.kb': seed.kb, 'm.cypher': seedFile(150_000).script });
  const { status, stdout } = command(
    'm.cypher --kb k.kb --timeout 0.01 --format json --shard 2/2 --on-unknown warn',
    { cwd },
  );
  expect(status).toBe(3);
  expect(JSON.parse(stdout).results.map(({ reason }) => reason)).toEqual(
    Array(2).fill(expect.stringContaining('while the migrations were read')),
  );
});

test.each([
  ['the clock', 'CREATE (:P {id: timestamp()}), (:P {id: timestamp()})', 'every P is .id < 9000000000000'],
  [
    'the order of matches',
    `CREATE (a:P {id: 1})-[:R]->(:Q)-[:R]->(:P {id: 2}), (a)-[:R]->(:P {id: 3});
     MATCH (a)-[:R]->(b) MERGE (first:First) ON CREATE SET a:Chosen`,
    'every Chosen is P',
  ],
])('one run proves nothing that depends on %s', async (_, statements, goal) => {
  const script = `CREATE ${repeat(6, () => '(:Other)', ', ')}; ${statements}`;
  expect(await verdictsOf(verifyCypher(script, ['no any'], { post: [goal] }))).not.toEqual(['preserved']);
});

test.each([
  [seed.script, 0],
  [`CREATE (:Product);\n${seed.script}MATCH (p:Product) WHERE NOT (p)-[:IN]->() DETACH DELETE p;`, 1],
])('a seed file is verified after every statement (%#)', (script, status) => {
  const cwd = folderWith({ 'k.kb': seed.kb, 'm.cypher': script });
  expect(command('m.cypher --kb k.kb --per-statement', { cwd }).status).toBe(status);
});

const KEYED = 'CREATE CONSTRAINT FOR (c:Category) REQUIRE c.id IS UNIQUE;\n';

test.each([
  ['merges by its key', seed.script, /preserved/, 60],
  ['creates keys that may be there', seed.script.replaceAll('MERGE', 'CREATE'), /violated/, 60],
  [
    'merges on null in its last statement',
    `${seed.script}MERGE (:Category {id: null});`,
    /unknown|violated/,
    3,
  ],
])('whether a seed file completes that %s', (_, script, expected, seconds) => {
  const cwd = folderWith({ 'k.kb': seed.kb, 'm.cypher': KEYED + script });
  const { stdout } = command(`m.cypher --kb k.kb --also completes --format json --timeout ${seconds}`, {
    cwd,
  });
  const { verdict } = JSON.parse(stdout).results.at(-1);
  expect(verdict).toMatch(expected);
});

test('a spelling that the server refuses is found among the statements of one form', () => {
  const script = repeat(
    100,
    (at) => `MATCH (n:P {id: ${at}}) WHERE ${at < 99 ? 'n.k IS NOT NULL' : 'exists(n.k)'} SET n.j = 1;`,
  );
  const { status, stdout } = command('m.cypher --also completes', {
    cwd: folderWith({ 'm.cypher': script }),
  });
  expect([status, stdout]).toEqual([3, expect.stringContaining('refuses at m.cypher:100:1')]);
});

test('a constraint cannot name the parameter of a form', async () => {
  const kb = 'parameter $`written value 0` :: integer\nconstraint c: every P is .id = $`written value 0`';
  expect(
    await verdictsOf(
      verifyCypher(
        repeat(10, (at) => `CREATE (:P {id: ${at}});`),
        kb,
      ),
    ),
  ).toEqual(['violated']);
});

test.each([
  [
    'CREATE (a:A) WITH a UNWIND [1, 2, 1] AS i SET a.k = i MERGE (b:C {j: i}) ON CREATE SET a.k = i',
    'every A is .k = 1',
  ],
  [
    'UNWIND [[1, 0], [0, 3], [0, 3]] AS r MERGE (a:A {k: r[0]}) MERGE (b:A {k: r[1]}) SET a:R MERGE (a)-[:R]->(b) REMOVE b:R',
    'every A & .k = 0 is R',
  ],
])('no run is shown whose last write the plan decides: %s', async (script, goal) => {
  expect(await verdictsOf(verifyCypher(script, ['no any'], { post: [goal] }))).not.toEqual(['violated']);
});
