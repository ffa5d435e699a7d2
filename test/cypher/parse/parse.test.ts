import { expect, test } from 'vitest';
import { parseCypher } from '../../../src/cypher/parse/parse.js';
import { runCypher } from '../../../src/cypher/run/run.js';
import { Graph } from '../../../src/graph/graph.js';
import { InputProblem } from '../../../src/logic/errors.js';

const parse = (text) => parseCypher({ name: 'test.cypher', text });
const kinds = (text) => parse(text).statements.map(({ kind }) => kind);
const withoutSpans = (text) =>
  JSON.stringify(parse(text).statements, (key, value) =>
    key === 'span' ? undefined : typeof value === 'bigint' ? `${value}n` : value,
  );

function problemIn(text) {
  try {
    parse(text);
  } catch (error) {
    if (error instanceof InputProblem) return error.problem;
    throw error;
  }
  return undefined;
}

// The place of each problem is between « and ».
test.each([
  ['MATCH (n) SET «m».k = 1', 'variable `m` is not defined'],
  ['MATCH (n), (m) WITH n DELETE «m»', 'variable `m` is not defined'],
  ['MATCH (n) CALL { DELETE «n» }', 'variable `n` is not defined'],
  ["RETURN '\\u00e9', «x»", 'variable `x` is not defined'],
  ['MATCH (n) CREATE «(n:A)»', 'variable `n` is already declared'],
  ['CREATE ()«-[:r|s]->»()', 'a relationship in `CREATE` needs exactly one type'],
  ['MERGE ()«-->»()', 'a relationship in `MERGE` needs exactly one type'],
  ['CREATE ()«-[:r]-»()', 'a relationship in `CREATE` needs a direction'],
  ['MATCH «(»n SET n.k = 1; RETURN 1', 'this `(` is never closed'],
  ["RETURN «'»a", 'this string never ends'],
  ['RETURN 1 «/*» a', 'this comment never ends'],
  ['RETURN 1 // c:«\\u»sers', '`\\u` needs four hexadecimal digits'],
  ['RETURN 1 «!=» 2', 'Cypher has no `!=`'],
  ['RETURN «9223372036854775808»', 'the integer `9223372036854775808` is too large'],
  ['MATCH (n) «DELET» n', 'expected the end of the statement, found `DELET`'],
  ['«MATCH (n)»; DELETE n', 'a query cannot end with this clause'],
  ['MATCH (n) WHERE «count(n)» > 1 DELETE n', '`count` cannot aggregate here'],
  ['MATCH (n) RETURN «n».k + count(*)', '`n` is neither aggregated nor a grouping key'],
  ['MATCH (n) WITH «n.k» RETURN 1', '`n.k` needs a name in `WITH`'],
  ['DROP INDEX old\n«MATCH» (n) DELETE n', 'expected `;`, found `MATCH`'],
  ["CALL apoc.periodic.iterate('MATCH (n) RETURN n', «'DELETE m'», {})", 'variable `m` is not defined'],
  ["CALL apoc.do.when(true, «'CREATE (n'»)", 'in this query, this `(` is never closed'],
])('refuses %s', (marked, message) => {
  const problem = problemIn(marked.replace(/[«»]/g, ''));
  const span = { start: marked.indexOf('«'), end: marked.indexOf('»') - 1 };
  expect(problem).toMatchObject({ message, span, help: expect.any(String) });
});

test.each([
  ['CREATE CONSTRAINT ON (n:A) ASSERT n.k IS UNIQUE', 'schema'],
  ['create text index load if not exists for (n:Set) on (n.set)', 'schema'],
  ['SHOW INDEXES YIELD name RETURN name', 'schema'],
  ['EXPLAIN MATCH (n) DELETE n', 'schema'],
  ['PROFILE MATCH (n) DELETE n', 'query'],
  ['CREATE index = (a)-[:r]->(b)', 'query'],
  ["USING PERIODIC COMMIT 5 LOAD CSV WITH HEADERS FROM 'f' AS row CREATE ({k: row.k})", 'query'],
  ['MATCH (match:Match)-[set:SET]->(not) WITH match, not AS case SET match.where = case.end', 'query'],
  ['MATCH p = ANY SHORTEST (a) ((b)-[r]->(c) WHERE b.k < c.k){1,3} (d)-->+(e) RETURN p, r', 'query'],
  ['MATCH (n) RETURN [x IN [n] WHERE x:A|B | x.k], [(n)-->(m) WHERE m:A | m {.*, n}]', 'query'],
  ["MATCH (n) RETURN CASE n.k WHEN > 1, IS NULL THEN trim(BOTH 'x' FROM n.j) END", 'query'],
  ['DROP DATABASE neo4j', 'other'],
  ['USE other MATCH (n) DELETE n', 'other'],
  ['MATCH (n) RETURN n NEXT DELETE n', 'query'],
])('%s is a %s statement', (text, kind) => {
  expect(kinds(`${text}; RETURN ';' /* ; */ // ;`)).toEqual([kind, 'query']);
});

test('commands of cypher-shell end with their line', () => {
  expect(kinds(':begin\nCREATE ();\n:commit\n:use other\nCREATE ()')).toEqual([
    'schema',
    'query',
    'schema',
    'other',
    'query',
  ]);
});

test.each([
  ['MATCH (n) WHERE exists(n.k) DELETE n', 'match\u00a0(n) where n.k is not null delete n'],
  ['MATCH (n) RETURN size((n)-->()) AS c', 'MATCH (n) RETURN COUNT { MATCH (n)-->() } AS c'],
  ['CYPHER 5 runtime=slotted MATCH (n:A) USING INDEX n:A(k) DELETE n', 'MATCH (`n` IS A) NODETACH DELETE n'],
  ['MATCH (n) FILTER n.k LET x = 1 FINISH', 'MATCH (n) WITH * WHERE n.k WITH *, 1 AS x FINISH'],
  ['CREATE () // \\u000a CREATE ()', 'CREATE () CREATE ()'],
])('%s reads as %s', (text, same) => {
  expect(JSON.parse(withoutSpans(text))).toEqual(JSON.parse(withoutSpans(same)));
});

test.each([
  ['(', ')'],
  ['[', ']'],
  ['NOT ', ''],
  ['- ', ''],
  ['', '[0]'],
  ['', ' IS NULL'],
  ['CASE WHEN true THEN ', ' END'],
  ['COUNT { RETURN ', ' AS x }'],
])('nesting of `%s…%s` has a limit', (open, close) => {
  const nested = (depth) => `RETURN ${open.repeat(depth)}null${close.repeat(depth)}`;
  expect(kinds(nested(250))).toEqual(['query']);
  expect(problemIn(nested(20_000)).message).toBe('this is nested more than 256 deep');
});

test('long flat text is read and run', () => {
  const many = (item, separator) => Array(20_000).fill(item).join(separator);
  const text = `CREATE ({k: ${many('1', ' + ')}, j: ${many('true', ' AND ')}, l: [${many('1', ',')}]});${many('RETURN 1', ';')}`;
  const { after } = runCypher(parse(text), new Graph(), { parameters: new Map() });
  expect([after.valueOf(0, 'k'), after.valueOf(0, 'j'), after.valueOf(0, 'l').length]).toEqual([
    20_000n,
    true,
    20_000,
  ]);
});

const statementOf = (text) => parseCypher({ name: 'test.cypher', text }).statements[0];

test.each([
  [
    'c IF NOT EXISTS FOR (n:A) REQUIRE (n.k, n.j) IS NODE KEY',
    { name: 'c', labelOrType: 'A', keys: ['k', 'j'] },
  ],
  ['ON (n:A) ASSERT exists(n.k)', { labelOrType: 'A', keys: ['k'], must: 'present' }],
  ['FOR ()-[e:r]-() REQUIRE e.k IS :: STRING', { isOnEdges: true, labelOrType: 'r', must: ['STRING'] }],
])('CREATE CONSTRAINT %s says what it constrains', (rest, constrains) => {
  expect(statementOf(`CREATE CONSTRAINT ${rest}`)).toMatchObject({ kind: 'schema', constrains });
  expect(statementOf(`EXPLAIN CREATE CONSTRAINT ${rest}`).constrains).toBeUndefined();
});

test('a constraint in an unknown form has no parts', () => {
  const { constrains } = statementOf('CREATE CONSTRAINT c FOR (n:A) REQUIRE n.k IS ODD');
  expect(constrains).toEqual({ name: 'c', ifNotExists: false });
});

test('the elements of a quantified group are marked', () => {
  const [pattern] = statementOf('MATCH (a) ((b)-[e]->(c))+ (d) FINISH').query.parts[0][0].patterns;
  const repeated = [...pattern.nodes, ...pattern.relationships].filter(({ isRepeated }) => isRepeated);
  expect(pattern.opaque).toBe(true);
  expect(repeated.map(({ variable }) => variable)).toEqual(['b', 'c', 'e']);
});

test.each(['(a)-->((b)-->(c))+', '((b)-->(c))+-->(d)', '((b)-->(c))*'])('MATCH %s is invalid', (pattern) => {
  expect(() => statementOf(`MATCH ${pattern} FINISH`)).toThrow(InputProblem);
});
