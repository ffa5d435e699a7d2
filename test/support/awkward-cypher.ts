// Random Cypher whose effect depends on the order of rows, on duplicate rows or on reading its own writes.
import fc from 'fast-check';

/** `<name>` stands for any line of that name. */
const GRAMMAR = {
  label: ['A', 'B', 'C'],
  type: ['r', 's'],
  key: ['k', 'j'],
  node: ['a', 'b'],
  constant: ['1', '2', "'u'", '$p', 'null'],
  value: [
    '<constant>',
    '<node>.<key>',
    '<node>.<key>',
    'coalesce(<node>.<key>, <constant>)',
    'CASE WHEN <test> THEN <constant> ELSE <node>.<key> END',
    'COUNT { (<node>)-[:<type>]->() }',
    'toString(<node>.<key>)',
    '<node>.<key> + 1',
    'coalesce(<node>.<key> - 1, 2)',
  ],
  test: [
    '<node>:<label>',
    'NOT <node>:<label>',
    '<node>.<key> IS NULL',
    '<node>.<key> = <constant>',
    'NOT <node>.<key> = <node>.<key>',
    'a <> b',
    'EXISTS { (<node>)-[:<type>]->(:<label>) }',
    'NOT EXISTS { (a)-[:<type>]-(b) }',
    'NOT EXISTS { (:<label>) }',
    'COUNT { (<node>)-[:<type>]->() } > 1',
    '(<test> OR <test>)',
  ],
  rows: [
    'MATCH (a)-[e:<type>]->(b)',
    'MATCH (a)-[e]-(b)',
    'MATCH (a), (b) OPTIONAL MATCH (a)-[e:<type>]->(b)',
    'MATCH (a) OPTIONAL MATCH (a)-[e:<type>]->(b)',
    'MATCH (a)-[e:<type>]->()-[:<type>]-(b)',
    'MATCH (a)-[e]->(), (b:<label>)',
    'MATCH (a)-[e:r|s]->(b) WHERE e.k IS NULL',
    '<rows> WITH a, b, collect(e) AS es UNWIND tail(es) AS e WITH a, b, e',
    'MATCH (a) CREATE (a)-[e:<type>]->(b:<label>) WITH a, b, e',
    '<rows> WITH a, b, e WHERE <test>',
    '<rows> WITH a, b, e LIMIT 1',
    '<rows> WITH a, b, e SKIP 1 LIMIT 1',
    '<rows> WITH DISTINCT a, a AS b, null AS e',
    '<rows> UNWIND [1, 2] AS copy WITH a, b, e',
  ],
  simple: [
    'SET <node>.<key> = <value>',
    'SET <node>.<key> = <value>, <node>.<key> = <value>',
    'SET <node>.k = <node>.j, <node>.j = null',
    'SET <node>.<key> = <value> REMOVE <node>.<key>',
    'SET <node> += {k: <value>, j: <value>}',
    'SET <node> = properties(<node>)',
    'SET <node>:<label>',
    'SET <node>:<label> REMOVE <node>:<label>',
    'MERGE (<node>)-[:<type>]->(<node>) ON CREATE SET <node>:<label> ON MATCH SET <node>.<key> = <value>',
    'MERGE (<node>)-[:<type>]-(<node>)',
    'MERGE (<node>)-[:<type>]->(:<label>)',
    'MERGE (:<label> {<key>: coalesce(<value>, 1)}) ON MATCH SET <node>:<label> ON CREATE SET <node>.<key> = <value>',
    'CREATE (:<label> {<key>: <value>})',
    'CREATE (<node>)-[:<type>]->(<node>)',
    'DELETE e',
  ],
  write: [
    '<simple>',
    '<simple>',
    '<simple> <simple>',
    '<simple> WITH a, b, e WHERE <test> <simple>',
    'FOREACH (x IN CASE WHEN <test> THEN [1] ELSE [] END | <simple> <simple>)',
    'CALL (a, b, e) { WITH * WHERE <test> <simple> }',
    'CALL (a, e) { MATCH (a)-[:<type>]-(b) <simple> }',
    'CALL (a, e) { MATCH (b:<label>) WHERE <test> <simple> }',
    'MERGE (m:<label> {<key>: coalesce(<value>, 1)}) ON CREATE SET m:<label> ON MATCH SET m.<key> = <value> MERGE (a)-[:<type>]->(m)',
    '<simple> DETACH DELETE <node>',
    'CALL (a, b) { WITH * WHERE <test> DETACH DELETE <node> }',
    'WITH * CALL <refactoring> YIELD output RETURN 1',
    'WITH * CALL apoc.create.<labelling>Labels(<node>, ["<label>"]) YIELD node <simple>',
    'WITH * CALL apoc.refactor.mergeNodes([a, b]<merging>) YIELD node RETURN 1',
    'WITH * CALL apoc.do.when(<test>, "<simple>", "<simple>", {a: a, b: b, e: e, p: $p}) YIELD value RETURN 1',
  ],
  refactoring: [
    'apoc.refactor.setType(e, "<type>")',
    'apoc.refactor.invert(e)',
    'apoc.refactor.to(e, <node>)',
    'apoc.refactor.from(e, <node>)',
  ],
  labelling: ['add', 'remove'],
  merging: ['', ', {mergeRels: true}', ', {properties: "discard"}', ', {properties: "combine"}'],
  statement: [
    ...Array(8).fill('<rows> <write>'),
    'CALL apoc.periodic.iterate("<rows> RETURN a, b, e", "<simple>", {params: {p: $p}, batchSize: <batch>})',
    'CALL apoc.periodic.commit("MATCH (a:A), (b) OPTIONAL MATCH (a)-[e]->(b) WITH * LIMIT 1 REMOVE a:A SET <node>.<key> = <value> RETURN count(*)", {p: $p})',
    'CALL apoc.refactor.rename.<renaming>',
  ],
  batch: ['1', '100'],
  renaming: ['label("<label>", "<label>")', 'type("<type>", "<type>")', 'nodeProperty("<key>", "<key>")'],
};

function expand(text, choices) {
  return text.replace(/<([a-z]+)>/g, (_, name) => {
    const lines = GRAMMAR[name];
    return expand(lines[(choices.next().value ?? 0) % lines.length], choices);
  });
}

export const awkwardScripts = fc
  .tuple(fc.array(fc.nat(27719), { minLength: 50, maxLength: 50 }), fc.constantFrom(1n, 'u', null))
  .map(([choices, value]) => ({
    text: `${expand('<statement>', choices.values())};`,
    parameters: new Map([['p', value]]),
  }));
