// Calls of every procedure that is modelled, on one graph. What a call yields is written into the graph.
import { parseCypher } from '../../src/cypher/parse/parse.js';
import { runCypher } from '../../src/cypher/run/run.js';
import { PROCEDURES } from '../../src/cypher/server/procedures/catalog.js';
import { Graph } from '../../src/graph/graph.js';

export const parsed = (text) => parseCypher({ name: 'call.cypher', text });

export const GRAPH = runCypher(
  parsed(`CREATE (a:A {k: 1, s: 'yes', l: [1, 2], f: 1.5}), (b:B {k: 2, s: 'no', l: [2], j: true}),
    (c:C {k: 'z', s: 'no', f: 1.0}), (d:D {most: 9223372036854775807, least: -9223372036854775808}),
    (a)-[:R {w: 1}]->(b), (b)-[:S {v: 2, w: 3}]->(c), (c)-[:L {w: 1}]->(c), (d)-[:T {w: 1}]->(a),
    (d)-[:T {u: 1}]->(c), (d)-[:T {w: 1}]->(c), (c)-[:U]->(a)`),
  new Graph(),
  { parameters: new Map() },
).after;

/** The aggregate ends the match before the first call, and `u.…` hides the type of a value from the compiler. */
const GIVEN = `MATCH (a:A)-[r:R]->(b:B)-[s:S]->(c:C), (d:D) WITH a, r, b, s, c, d, count(*) AS one
  WITH *, {none: null, empty: '', name: 'N', key: 'k', names: ['N', 'A'], keys: ['k', 'q'], holes: [null, 'A'],
    two: 2, half: 2.5, map: {k: 1, q: 'q'}, nodes: [a, c]} AS u`;

const lines = (text) => text.split('\n').flatMap((line) => line.trim() || []);
const NODE = 'YIELD node SET node.seen = coalesce(node.seen, 0) + 1';
const REL = 'YIELD rel SET rel.seen = coalesce(rel.seen, 0) + 1';
const OUTPUT = 'YIELD output SET output.seen = true';
const VALUE = 'YIELD value CREATE (:Seen {keys: keys(value), x: value.x})';
const ATOMIC =
  'YIELD container, property, oldValue, newValue SET container.was = oldValue, container.is = newValue, container.key = property';
const COUNTS =
  'YIELD total, batches, failedBatches, committedOperations AS done CREATE (:Seen {counts: [total, batches, failedBatches, done]})';
const ROUNDS =
  'YIELD updates, executions, batches, failedBatches CREATE (:Seen {counts: [updates, executions, batches, failedBatches]})';

const calls = (ending, text, start = GIVEN) => lines(text).map((call) => `${start}\nCALL ${call} ${ending}`);
const iterating = (source, text) =>
  calls(
    COUNTS,
    lines(text)
      .map((rest) => `apoc.periodic.iterate('${source}', ${rest})`)
      .join('\n'),
    '',
  );

export const CALLS = [
  ...calls(
    NODE,
    'apoc.refactor.mergeNodes([a, b])',
    `CREATE CONSTRAINT FOR (n:B) REQUIRE n.k IS UNIQUE; ${GIVEN}`,
  ),
  ...calls(
    REL,
    `
    apoc.refactor.mergeRelationships([r, e, r, e])
    apoc.refactor.mergeRelationships([r, e], {properties: 'discard'})
    apoc.refactor.mergeRelationships([e, r], {properties: 'overwrite'})
    apoc.refactor.mergeRelationships([r, s])
    apoc.refactor.mergeRelationships([])`,
    `${GIVEN} SET r.l = [1], r.m = [1], r.t = 1 CREATE (a)-[e:N {w: 1.0, l: [1, 2], m: 1, t: 1, q: [3]}]->(b) WITH *`,
  ),
  ...calls(
    NODE,
    `
    apoc.create.addLabels(a, ['N', 'M'])
    apoc.create.addLabels([a, id(b), elementId(c), a], u.holes)
    apoc.create.addLabels(a, null)
    apoc.create.addLabels(null, ['N'])
    apoc.create.addLabels([a, null], ['N'])
    apoc.create.addLabels(a, u.name)
    apoc.create.addLabels(123456789, [])
    apoc.create.removeLabels(u.nodes, ['A', 'N'])
    apoc.create.removeLabels(a, [null, '', 'A'])
    apoc.create.setLabels([a, b], ['A', 'N'])
    apoc.create.setLabels(a, [])
    apoc.create.setLabels(a, u.none)
    apoc.create.setProperty([a, b], 'k', a.k + 1)
    apoc.create.setProperty(a, u.key, null)
    apoc.create.setProperty(a, u.none, null)
    apoc.create.setProperty(a, u.none, 1)
    apoc.create.setProperty(a, 'l', [null, 1])
    apoc.create.setProperties(a, ['k', 'q', 'k'], [5, 6, null])
    apoc.create.setProperties(a, ['k', 'q'], u.names)
    apoc.create.setProperties(a, u.keys, [null, 2])
    apoc.create.setProperties(a, u.keys, [1])
    apoc.create.removeProperties([a, b], ['k', 'j'])
    apoc.create.removeProperties(a, [null, '', u.key])
    apoc.create.node(['N'], {k: a.k, q: null})
    apoc.create.node(u.holes, a)
    apoc.create.node(null, null)
    apoc.create.nodes(['N'], [u.map, null, {q: 1}])
    apoc.create.nodes([], null)
    apoc.merge.node(['A'], {k: 1}, {made: 1}, {met: 1, s: null})
    apoc.merge.node(['A', 'N'], {k: 1}, {k: 5}, null)
    apoc.merge.node.eager([], {s: 'no'}, {}, {met: 1})
    apoc.merge.nodeWithStats(u.names, u.map, a)
    apoc.merge.nodeWithStats.eager(null, {k: 1.0})
    apoc.merge.node(['N'], {})
    apoc.merge.node(['N'], {k: u.none})
    apoc.merge.node(['N'], {k: 1}, null)
    apoc.merge.node(u.holes, {k: 1})
    apoc.refactor.mergeNodes([a, b, a])
    apoc.refactor.mergeNodes([])
    apoc.refactor.mergeNodes([a, null])
    apoc.refactor.mergeNodes([a, b, c], {properties: 'discard'})
    apoc.refactor.mergeNodes([a, b, c], {properties: 'combine'})
    apoc.refactor.mergeNodes([b, c], {properties: 'combine', singleElementAsArray: true})
    apoc.refactor.mergeNodes([a, b], {properties: 'Combine'})
    apoc.refactor.mergeNodes([a, b], {properties: {k: 'combine', \`s|l\`: 'override', \`.*\`: 'discard'}})
    apoc.refactor.mergeNodes([a, c], {produceSelfRel: false})
    apoc.refactor.mergeNodes([a, c], {mergeRels: true})
    apoc.refactor.mergeNodes([a, c], {mergeRels: true, produceSelfRel: false, properties: 'overwrite'})
    apoc.refactor.mergeNodes([c, a], {mergeRels: true, produceSelfRel: false})
    db.create.setVectorProperty(a, 'v', [1, 0.5])`,
  ),
  ...calls(NODE, 'apoc.refactor.mergeNodes(pair)', `${GIVEN} UNWIND [[a, b], [c, b], [a, b]] AS pair`),
  ...calls(NODE, 'apoc.refactor.mergeNodes(pair)', `${GIVEN} UNWIND [[a, b], [b, c]] AS pair`),
  ...calls(
    REL,
    `
    apoc.create.setRelProperty([r, id(s)], 'w', 7)
    apoc.create.setRelProperty(a, 'w', 7)
    apoc.create.setRelProperties(elementId(r), u.keys, [1, 2])
    apoc.create.removeRelProperties([r, s], ['w'])
    apoc.create.relationship(a, 'N', {w: b.k}, b)
    apoc.create.relationship(a, u.name, s, a)
    apoc.create.relationship(a, 'N', null, u.none)
    apoc.merge.relationship(a, 'R', {w: 1}, {made: 1}, b, {met: 1})
    apoc.merge.relationship(b, 'R', null, null, a)
    apoc.merge.relationship.eager(d, 'T', {}, {}, c, u.map)
    apoc.merge.relationshipWithStats(a, u.name, u.map, u.none, c)
    apoc.merge.relationshipWithStats.eager(a, '', {}, {}, b)`,
  ),
  ...calls(
    ATOMIC,
    `
    apoc.atomic.add(a, 'k', 1)
    apoc.atomic.add(a, u.key, u.half, 3)
    apoc.atomic.add(a, 'f', 2)
    apoc.atomic.add(r, 'w', -3)
    apoc.atomic.add(a, 'q', 1)
    apoc.atomic.add(a, 's', 1)
    apoc.atomic.add(d, 'most', 2)
    apoc.atomic.add(d, 'least', -u.two)
    apoc.atomic.subtract(a, 'k', 3)
    apoc.atomic.subtract(d, 'least', 2)
    apoc.atomic.subtract(d, 'most', -u.two)
    apoc.atomic.concat(a, 's', '!')
    apoc.atomic.concat(a, 'f', u.name)
    apoc.atomic.insert(a, 'l', 1, 5)
    apoc.atomic.insert(a, 'k', 9, 5)
    apoc.atomic.insert(a, 'l', 0, 0.5)
    apoc.atomic.remove(a, 'l', 1)
    apoc.atomic.remove(b, 'l', 0)
    apoc.atomic.remove(a, 'l', 2)
    apoc.atomic.update(a, 'k', 'n.k * 3 + n.f')
    apoc.atomic.update(a, 'k', 'n.q')`,
  ),
  ...calls(
    OUTPUT,
    `
    apoc.refactor.setType(r, 'N')
    apoc.refactor.setType(s, toLower(type(s)))
    apoc.refactor.setType(null, 'N')
    apoc.refactor.invert(s)
    apoc.refactor.to(r, a)
    apoc.refactor.to(r, null)
    apoc.refactor.from(s, d)
    apoc.refactor.extractNode(s, ['N'], 'OUT', 'IN')
    apoc.refactor.extractNode([id(r), s], u.holes, u.name, 'IN')
    apoc.refactor.collapseNode([a, b], 'N')
    apoc.refactor.cloneNodes([a, a])
    apoc.refactor.cloneNodes([a, b, c], true, ['k', 'w'])
    apoc.refactor.cloneNodes(u.nodes, a.k = 1, u.keys)
    apoc.refactor.cloneNodes([a], a.k = 2, u.holes)
    apoc.refactor.cloneNodes(null)`,
  ),
  ...calls(
    '',
    `
    apoc.refactor.normalizeAsBoolean(a, 's', ['yes'], ['no'])
    apoc.refactor.normalizeAsBoolean(b, 's', ['yes'], ['no'])
    apoc.refactor.normalizeAsBoolean(b, 's', ['no'], ['no'])
    apoc.refactor.normalizeAsBoolean(c, 'f', [1], [0])
    apoc.refactor.normalizeAsBoolean(r, 'w', [1], [1.0])
    apoc.refactor.normalizeAsBoolean(a, 'l', [[1, 2]], u.names)
    apoc.refactor.normalizeAsBoolean(u.map, 'k', [1], [])
    apoc.convert.setJsonProperty(a, 'k', [1, 'x', null])
    apoc.nodes.link([a, b, a], 'R')
    apoc.nodes.link(u.nodes + d, u.name)
    apoc.nodes.link([b, a, c, b, d, b], 'R', {avoidDuplicates: true})
    db.create.setNodeVectorProperty(a, u.key, a.l)
    db.create.setRelationshipVectorProperty(r, 'w', [])
    apoc.util.validate(a.k = 1, 'refused', [])
    apoc.util.validate(a.k = 2, 'refused', [])
    apoc.util.validate(a.q = 1, 'refused', [])
    db.awaitIndexes()`,
  ),
  ...calls('YIELD value RETURN value', `apoc.nodes.delete([a, id(c)], 1)\napoc.nodes.delete(u.none, 1)`),
  ...calls('YIELD label CREATE (:Seen {name: label})', 'db.labels()', ''),
  ...calls('YIELD relationshipType CREATE (:Seen {name: relationshipType})', 'db.relationshipTypes()', ''),
  ...calls(
    VALUE,
    `
    apoc.do.when(a.k = 1, 'SET n.k = $v RETURN v AS x', 'DETACH DELETE n', {n: a, v: 7})
    apoc.do.when(a.k = 2, 'RETURN 1 AS x', 'DETACH DELETE n', {n: b})
    apoc.do.when(false, 'CREATE (:N)', '')
    apoc.do.when(a.q = 1, 'CREATE (:N)', 'CREATE (:M)')
    apoc.do.when(true, 'MATCH (n) SET n:N RETURN 1 AS x UNION MATCH (n) SET n:M RETURN 1 AS x', '', {n: a})
    apoc.do.when(true, 'CREATE (:N {k: $v})', '', null)
    apoc.do.case([false, 'DELETE e', true, 'UNWIND [1, 2] AS x RETURN x', null, 'DELETE e'], '', {e: r})
    apoc.do.case([false, 'CREATE (:N)'])
    apoc.do.case([], 'CREATE (:N) ' + 'RETURN 1 AS x')
    apoc.cypher.doIt('MATCH (n)-->(m) SET m:N RETURN m.k AS x', {n: d})
    apoc.cypher.run('MATCH (n)-[:R]->(m) RETURN m.k + $' + u.key + ' AS x', {n: a, k: 1})
    apoc.when(a.k = 2, 'RETURN 1 AS x')
    apoc.when(a.k = 1, 'RETURN n.s AS x', '', {n: a})
    apoc.cypher.runWrite('CREATE (:N)', null)`,
  ),
  ...iterating(
    'MATCH (n) RETURN n, n.k AS k',
    `
    'SET n:N, n.q = k', {}
    'WHERE k = 1 SET n:N', {retries: 2, concurrency: 3}
    'SET n.q = 4 / (k - 1)', {batchSize: 1}
    'DELETE n', {}
    'SET n.q = $v', {params: {v: 1}, parallel: true}
    'SET n.q = $v', {}
    'WITH count(*) AS rows CREATE (:N {rows: rows})', {batchSize: 3, iterateList: true}
    'WITH count(*) AS rows MERGE (:N {rows: rows})', {batchSize: 3, iterateList: false}
    'SET n.q = $k', {batchMode: 'single'}
    'SET n.q = $k', {}
    'WITH $n AS m SET m:N', {}
    'WITH $k AS k MATCH (n)-[:R]->() SET n.q = 1', {}
    'MATCH (n)-[:R]->() /* $n AS m */ SET n.q = coalesce(n.q, 0) + 1', {}
    'UNWIND $_batch AS row MATCH (n)-[:R]->() SET n.q = coalesce(n.q, 0) + 1', {}
    'UNWIND $_batch AS n WITH n.n AS m, n.k AS k SET m.q = k', {batchMode: 'BATCH_SINGLE'}
    'SET n.q = size($_batch)', {}
    'CREATE (:N {rows: size($_batch)})', {batchMode: 'BATCH_SINGLE', batchSize: 3}
    'CREATE (:N)', {batchMode: 'BATCH_SINGLE'}
    'SET n:N', {batchMode: 'BATCH_SINGLE'}
    'WITH n WHERE exists(n.k) SET n:N', {}
    'SET n:N MATCH (m:D) SET m:M', {}
    'CALL apoc.create.addLabels(n, ["N"]) YIELD node', {}
    'CALL apoc.create.addLabels(n, ["N"]) YIELD node RETURN count(*)', {batchSize: 1 + 1}`,
  ),
  ...iterating('MATCH (n:N) RETURN n', `'WITH count(*) AS rows CREATE (:N {rows: rows})', {}`),
  ...iterating('MATCH (n:D)-->() RETURN n', `'DETACH DELETE n CREATE (:N)', {batchSize: 2}`),
  ...iterating(
    'MATCH (n {k: $k}) RETURN n',
    `'CALL apoc.nodes.delete([row IN $_batch | row.n], size($_batch))', {batchMode: 'BATCH_SINGLE', params: {k: 1}}`,
  ),
  ...calls(
    ROUNDS,
    `
    apoc.periodic.commit('MATCH (n) WHERE NOT n:N WITH n LIMIT $most SET n:N RETURN count(*)', {most: 3})
    apoc.periodic.commit('MATCH (n) WHERE NOT n:N WITH n LIMIT 3 SET n:N WITH count(n) AS c CREATE (:N {at: [$_count, $_total]}) RETURN c')
    apoc.periodic.commit('MATCH (n) WITH n LIMIT $most SET n:N RETURN count(*)')
    apoc.periodic.commit('MATCH (n) WITH n LIMIT 9 SET n:N')
    apoc.periodic.commit('MATCH (n) WITH n LIMIT 9 DELETE n RETURN count(*)')`,
    '',
  ),
  ...calls(
    'YIELD total RETURN total',
    `
    apoc.refactor.rename.label('A', 'B')
    apoc.refactor.rename.label('A', 'A', [a, b])
    apoc.refactor.rename.label(u.names[1], u.none, tail([a]))
    apoc.refactor.rename.type('T', 'N')
    apoc.refactor.rename.type(type(r), u.name, [r, s], {batchSize: 1, parallel: false})
    apoc.refactor.rename.nodeProperty('k', 's')
    apoc.refactor.rename.nodeProperty(u.key, 'q', [a, d], {batchMode: 'SINGLE'})
    apoc.refactor.rename.nodeProperty('k', 'q', null)
    apoc.refactor.rename.typeProperty('w', 'w')
    apoc.refactor.rename.typeProperty('w', 'v', [s])`,
  ),
  ...calls(
    '',
    `
    apoc.refactor.categorize('s', 'IS', true, 'N', 'name', ['f', 'j'], 10)
    apoc.refactor.categorize('k', 'HAS', false, 'N', 'name', ['name', 'l', 'f'], 10)`,
    'CREATE CONSTRAINT FOR (n:N) REQUIRE n.name IS UNIQUE;',
  ),
];

const NAMES = ["'N'", "'A'", "'k'", "'l'", "'w'", 'u.name', 'u.key', 'u.key', 'u.empty', 'u.two', 'u.names'];
const NODES = ['a', 'a', 'b', 'b', 'r', '[a, c]', 'u.nodes', 'id(b)', '[]', 'u.none', 'u.holes'];
const EDGES = ['r', 'r', 's', 'a', '[r, s]', 'elementId(r)', '[]', 'u.none'];
const ARGUMENTS = {
  ANY: ['a', '[]', '1', '1.5', "'x'", 'u.holes', 'u.map', 'a.l', '[0.5]'],
  STRING: NAMES,
  INTEGER: ['0', '1', '-1', 'u.two', 'u.name'],
  'INTEGER | FLOAT': ['0', '1', '-0.5', 'u.two', 'u.half', 'u.name'],
  BOOLEAN: ['true', 'false'],
  NODE: ['a', 'b', 'c', 'u.map'],
  RELATIONSHIP: ['r', 's', 'u.two'],
  MAP: [
    '{}',
    '{k: 1}',
    '{k: u.none}',
    '{q: [1], k: b.k}',
    '{q: u.map}',
    'u.map',
    'r',
    'properties(b)',
    'u.name',
  ],
  'LIST<ANY>': ['[]', '[1]', "['yes', null]", '[1.5, a.l]', 'u.names', 'a.l', 'u.two'],
  'LIST<STRING>': ['[]', "['A']", "['k', 'N']", "['']", '[u.key]', '[u.two]', 'u.keys', 'u.holes', 'u.name'],
  'LIST<MAP>': ['[]', '[{k: 1}, a]', '[null]', 'u.nodes', 'u.names'],
  'LIST<NODE>': ['[]', '[a]', '[c, a]', '[b, a, b]', '[a, null]', 'u.nodes', 'u.names'],
  'LIST<RELATIONSHIP>': ['[]', '[r]', '[r, null]', 'u.nodes'],
};

/** A call with any arguments that compile, null and those of a wrong type too. */
export function randomCall(random) {
  const names = [...PROCEDURES.keys()].filter(
    (name) => !/periodic|\.do\.|cypher|util|update|categorize/.test(name),
  );
  const name = random.pick(names);
  const { takes, fields } = PROCEDURES.get(name);
  const types = takes.split(', ');
  while (types.at(-1).endsWith('=') && random.chance(0.5)) types.pop();
  const operands = types.map((type, position) => {
    // With batches of no nodes, the server never ends the call.
    if (name === 'apoc.nodes.delete' && position === 1) return random.pick(['1', 'u.two']);
    // A number would be an id, of which the two sides have their own.
    if (type === 'ANY' && position === 0) return random.pick(/Rel|extract/.test(name) ? EDGES : NODES);
    return random.chance(0.07)
      ? random.pick(['null', 'u.none'])
      : random.pick(ARGUMENTS[type.replace('=', '')]);
  });
  const ending = fields.length === 0 ? '' : `YIELD ${fields[0]} WITH count(*) AS rows`;
  // A write after a procedure that commits could wait for it.
  const result =
    fields.length === 0 ? '' : /rename|delete/.test(name) ? 'RETURN rows' : 'CREATE (:Seen {rows: rows})';
  return `${GIVEN}\nCALL ${name}(${operands.join(', ')}) ${ending} ${result}`;
}
