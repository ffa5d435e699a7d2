// Files that break a constraint only because of how the server really runs them. Each is a graph, a file and the constraint.
export const SURPRISES = [
  // mergeNodes copies no property under a policy that it does not know.
  ...["'Combine'", "{email: 'keep', `.*`: 'discard'}", "toLower('KEEP')"].map((policy) => [
    "CREATE (:P {id: 1}), (:P:C {id: 2, email: 'b'})",
    `MATCH (a:P {id: 1}), (b:P {id: 2}) CALL apoc.refactor.mergeNodes([a, b], {properties: ${policy}}) YIELD node RETURN node`,
    'every C is has(.email)',
  ]),
  // It fails its batch on arguments that it cannot read.
  ...[
    "tags, {properties: {`*`: 'discard'}}",
    'tags[0]',
    "tags, {relationshipSelectionStrategy: 'both'}",
    'tags, {x: 1 / 0}',
  ].map((given) => [
    "CREATE (:Tag {name: 'a'}), (:Tag {name: 'b'})",
    `CALL apoc.periodic.iterate("MATCH (t:Tag) RETURN collect(t) AS tags", "CALL apoc.refactor.mergeNodes(${given}) YIELD node SET node:Merged", {}); MATCH (t:Tag&!Merged) SET t:Unmerged`,
    'no Unmerged',
  ]),
  // A row creates again what an earlier row merged and then deleted.
  ...[
    'CALL (n) { MERGE (n)<-[e:t]-(m:B {k: 1}) DELETE e }',
    'FOREACH (j IN [1] | MERGE (n)<-[e:t]-(m:B {k: 1}) DELETE e)',
  ].map((rest) => [
    'CREATE (:A)',
    `MATCH (n:B) DETACH DELETE n; CREATE (n:A) WITH n UNWIND [1, 2] AS i ${rest}`,
    'unique B by .k',
  ]),
  // A later part of a UNION sees what was written for the rows of an earlier one.
  [
    'CREATE (:A)',
    'MATCH (x:B) REMOVE x:B; CALL { MATCH (x:A) RETURN x, 1 AS part UNION ALL MATCH (x:B) RETURN x, 2 AS part } SET x:B, x.k = part',
    'no .k = 2',
  ],
  // The first rows of a subquery go on while it still writes for the others.
  [
    'CREATE (:A), (:A)',
    "CALL { MATCH (n:A) CALL apoc.create.addLabels(n, ['B']) YIELD node RETURN node } WITH node WHERE EXISTS { MATCH (m:A&!B) } SET node:C",
    'no C',
  ],
  // Two clauses that write one property take turns for each row.
  [
    'CREATE (a:A)-[:r]->(b:A)-[:r]->(a)',
    'MATCH (a:A)-[:r]->(b:A) SET a.k = 1 SET b.k = 2',
    'no .k = 1 & some(^r, A)',
  ],
  ...[
    'CREATE (a:A) WITH a UNWIND [1, 2, 1] AS i SET a.k = i MERGE (b:C {j: i}) ON CREATE SET a.k = i',
    `UNWIND [{a: 1, b: 0, v: 1}, {a: 2, b: 0, v: 2}, {a: 0, b: 3, v: 1}] AS r
     MERGE (a:A {j: r.a}) MERGE (b:A {j: r.b}) SET a.k = 1 SET b.k = r.v`,
  ].map((text) => [
    'RETURN 1',
    `MATCH (n) DETACH DELETE n; CREATE (:P), (:P), (:P), (:P), (:P), (:P); ${text}`,
    'every A & (!has(.j) | .j = 0) is .k = 2',
  ]),
  [
    'RETURN 1',
    `MATCH (n) DETACH DELETE n; CREATE (:P), (:P), (:P), (:P), (:P), (:P);
     UNWIND [{a: 1, b: 0}, {a: 0, b: 3}, {a: 0, b: 3}] AS r MERGE (a:A {k: r.a}) MERGE (b:A {k: r.b}) SET a:R MERGE (a)-[:R]->(b) REMOVE b:R`,
    'no R & .k = 0',
  ],
  // A bare scan passes over edges that earlier rows deleted.
  [
    'CREATE (a:A)-[:r]->(b:A)-[:r]->(c:A)-[:r]->(a)',
    'MATCH (a)-[:r]->() DETACH DELETE a',
    'every A is some(r)',
  ],
  ...[
    'MATCH (a) WITH a MATCH (a)-[:r]->() DETACH DELETE a',
    'MATCH (a), (a)-[:r]->() DETACH DELETE a',
    'CALL { MATCH (a)-[:r]->() RETURN a } DETACH DELETE a',
    'WITH 1 AS one MATCH (a)-[:r]->() DETACH DELETE a',
    'OPTIONAL MATCH (a)-[:r]->() DETACH DELETE a',
    'MATCH (a)-[e:r]->() FOREACH (e IN [a] | DETACH DELETE e)',
  ].map((text) => [
    'UNWIND range(1, 8) AS i CREATE (a:A) WITH collect(a) AS l UNWIND range(0, 7) AS i WITH l[i] AS a, l[i - 1] AS b CREATE (b)-[:r]->(a)',
    text,
    'every A is some(r)',
  ]),
  // The row of a batch that fails keeps a column that renames an import.
  [
    'CREATE (:A {k: 0})',
    'MATCH (a:A) CALL (a) { SET a:C, a.j = 1 / a.k RETURN a AS b } IN TRANSACTIONS ON ERROR CONTINUE SET b:B',
    'every B is C',
  ],
  // A test for either of two labels sees what earlier rows wrote.
  ...['MATCH (a)-->(b:B|C)', 'MATCH (a)-->(b) WHERE b:B OR b:C'].map((match) => [
    'CREATE (:B)<-[:r]-(:A {k: 1})<-[:r]-(:A {k: 2})',
    `MATCH (n:C) REMOVE n:C; MATCH (a:A) WITH a ORDER BY a.k ${match} SET a:C`,
    'every C is some(_, B)',
  ]),
  // A count of a node's edges in SET sees what other rows deleted.
  [
    'CREATE (a:A)-[:r]->(b:A)-[:r]->(a)',
    'MATCH (a:A)-[e:r]->(b) SET a.k = COUNT { (b)-[:r]->() } DELETE e',
    'every A is .k >= 1 | some(r, A & some(r)) & only(r, some(r)) & !has(.k)',
  ],
  // Items with a computed key are set one after another, so these do not swap.
  [
    'CREATE (:A {k: 1, j: 2})',
    "MATCH (n:A) SET n[toLower('K')] = n.j, n.j = n.k",
    'every A is .k = 1 & .j = 2 | .k = 2 & .j = 1',
  ],
  // A map projection that reads a property twice loses it once.
  ['CREATE (:A {k: 1})', 'MATCH (n:A) SET n += n {.k, j: n.k}', 'every A is has(.k)'],
  // Variables that are not the ones they seem to be, and patterns that the planner gets wrong.
  ...[
    'MATCH p = (a:A)-[:r*]->(b) WHERE EXISTS { UNWIND nodes(p) AS x MATCH (x)-[:s]->() } SET a:Bad',
    'MATCH (b:B)-[:s]->(), (a:A)-[l:r*]->(b) WHERE NOT EXISTS { MATCH (b)-[l*]->() } SET a:Bad',
    'MATCH (a:A), (b:B), p = shortestPath((a)-[e:r]->(b)) WHERE e IS :: LIST<ANY> SET a:Bad',
    'MATCH (a:A) CALL { WITH COUNT { (a:B) } AS c RETURN c } WITH a, c WHERE c > 0 AND NOT a:B SET a:Bad',
    'MATCH (a:A) WITH DISTINCT a AS z WHERE EXISTS { (a:B) } AND NOT z:B SET z:Bad',
    'MATCH (a:A) CALL (a) { WITH 1 AS x CALL { WITH * MATCH (a:B) RETURN 1 AS c } RETURN c } WITH a, c WHERE NOT a:B SET a:Bad',
    'MATCH (a:A)-[:r]->(b) WITH a, a.k AS k, collect(b) AS b WHERE a.k > 0 AND NOT (a)<-[:r]-() SET a:Bad',
    'MATCH (a:A) WHERE COUNT { (a)-[:r|r]->() } > 1 AND NOT EXISTS { (a)-[x]->(), (a)-[y]->() } SET a:Bad',
    ...[
      'COUNT { (b)-->(:A) } < 1',
      'EXISTS { MATCH (b)-->(c:A) WITH count(c) AS n WHERE n = 0 } OR COUNT { (b)-->(:A) } < 2',
    ].map(
      (test) =>
        `MATCH (a:A)-->(z:B) WHERE NOT (z)-->(:A) OPTIONAL MATCH (a)-->(b:B) WHERE ${test} WITH a, b WHERE b IS NULL SET a:Bad`,
    ),
    'MATCH (a:A) OPTIONAL MATCH p = (a:B) WITH a, p WHERE p IS NOT NULL AND NOT a:B SET a:Bad',
    'MATCH (a:A) OPTIONAL MATCH (a)-[:r]->(b), (c:Bad) WITH DISTINCT b SET b:Bad',
    'MATCH (a:A) CALL (a) { WITH 1 AS x RETURN * UNION RETURN 1 AS x } WITH a, count(*) AS c WHERE c = 1 SET a:Bad',
    'MATCH (a:A)((x)-[:r]->(y) WHERE NOT EXISTS { (b:C) }){1}(b) SET a:Bad',
    "MATCH (a:A {k: 1}) SET a['k' + ''] = 5, a.j = a.k WITH a WHERE a.j = 5 SET a:Bad",
    'MATCH (n:C) CALL (n) { OPTIONAL MATCH (n)-[:r]->(m) SET n:D, n:$(labels(m)) } IN TRANSACTIONS ON ERROR CONTINUE; MATCH (n:C&!D) SET n:Bad',
  ].map((text) => ['CREATE (:A {k: 1})-[:r]->(:B)-[:s]->(:C)', text, 'no Bad']),
  // The copy of an edge clashes with it under a key, and APOC goes on.
  ...['invert(e)', 'to(e, a)'].map((call) => [
    'CREATE (:A)-[:r {k: 1}]->(:B)',
    `CREATE CONSTRAINT FOR ()-[e:r]-() REQUIRE e.k IS UNIQUE; MATCH (a)-[e:r]->() CALL apoc.refactor.${call} YIELD output RETURN 1`,
    'every edge r is has(.k)',
  ]),
  // An index gives back the value that was sought.
  ...['MATCH (n:A {k: 10.0})', 'UNWIND [10.0, 2.0] AS x MATCH (n:A) WHERE n.k = x'].map((match) => [
    'CREATE (:A {k: 10})',
    `CREATE INDEX FOR (n:A) ON (n.k); CALL db.awaitIndexes(); ${match} CREATE (:A {k: n.k})`,
    'every A is .k :: integer',
  ]),
  ...[
    'MATCH (n:A) WITH n WHERE n.k = 10.0',
    'MATCH (n:A) MATCH (n {k: 10.0})',
    'MATCH (n:A) WHERE 10.0 <= n.k <= 10.0',
    'MATCH (n:A) WHERE NOT n.k <> 10.0',
    'MATCH (n:A {k: 10.0}) WITH properties(n) AS n',
  ].map((match) => [
    'CREATE (:A {k: 10})',
    `CREATE INDEX FOR (n:A) ON (n.k); CALL db.awaitIndexes(); ${match} CREATE (:A {k: n.k})`,
    'every A is .k :: integer',
  ]),
  ...[
    'CREATE (m:A) SET m = n',
    'CREATE (m:A) SET m += properties(n)',
    "CALL apoc.create.node(['A'], properties(n)) YIELD node RETURN 1",
    "CREATE (m:A) SET m = apoc.map.removeKey(properties(n), 'j')",
  ].map((copy) => [
    'CREATE (:A {k: 10})',
    `CREATE INDEX FOR (n:A) ON (n.k); CALL db.awaitIndexes(); MATCH (n:A {k: 10.0}) ${copy}`,
    'every A is .k :: integer',
  ]),
  // Of a key that is given twice, MERGE takes the last value.
  ...[
    'MERGE (n:A {k: 1, k: 2}) ON MATCH SET n:Bad',
    "CALL apoc.merge.node(['A'], {k: 1, k: 2}) YIELD node WITH node WHERE node.j = 0 SET node:Bad",
  ].map((text) => ['CREATE (:A {k: 2, j: 0})', text, 'no Bad']),
  // A scan of an index misses the nodes that lack its key.
  ...[
    'MATCH (n:A) WHERE n.k IS NULL CALL (n) { SET n.k = 3 } IN TRANSACTIONS RETURN count(n.k); MATCH (n:A) WHERE n.k IS NULL SET n:Bad',
    'MATCH (n:A) WHERE n.k IS NOT :: INTEGER NOT NULL SET n.k = 3; MATCH (n:A) WHERE n.k IS NULL SET n:Bad',
    `MATCH (n:A) WITH n.k AS k WITH coalesce(k, 0) AS k WITH collect(k) AS l WHERE NOT 0 IN l
     MATCH (m:A) WHERE m.k IS NULL SET m:Bad`,
    'MATCH (b:B) DETACH DELETE b; MATCH (b:B) WITH collect(b.k) AS l MATCH (n:A) WHERE NOT n.k IN l DETACH DELETE n; MATCH (n:A) SET n:Bad',
  ].map((text) => [
    'CREATE (:A {k: 1}), (:A {k: 2}), (:A)',
    `CREATE INDEX FOR (n:A) ON (n.k); CALL db.awaitIndexes(); CALL db.prepareForReplanning(); ${text}`,
    'no Bad',
  ]),
  // A row keeps a property that it has read, although a procedure has committed a change to it.
  [
    'CREATE (:A {k: 1})',
    `MATCH (n:A) WHERE n.k = 1 CALL apoc.refactor.rename.nodeProperty('k', 'j') YIELD total
     CALL apoc.merge.node.eager(['Q'], {q: 1}) YIELD node WITH n WHERE n.k = 1 SET n:Bad`,
    'no Bad',
  ],
  // A test in a subquery hides from the planner that a scan finds what is created.
  [
    'CREATE (:B:T)',
    `MATCH (b:B&!T) DETACH DELETE b; UNWIND [1, 2] AS i MATCH (n:B)
     CALL (n) { WITH n WHERE n.j = 1 RETURN count(*) AS c } CREATE (n)-[:r]->(:B)`,
    'edge r: T -> B',
  ],
  // A guard sees only the rows that are asked for.
  [
    'CREATE (:A {k: 1}), (:A), (:A {k: 1})',
    "MATCH (n:A) WITH n ORDER BY n.k CALL apoc.util.validate(n.k IS NULL, '', []) RETURN n LIMIT 1; MATCH (n:A) WHERE n.k IS NULL SET n:B",
    'no B',
  ],
  [
    'RETURN 1',
    "CALL apoc.util.validate(true, '', []) WITH 1 AS i LIMIT 0 WITH count(*) AS c CREATE (:B)",
    'no B',
  ],
  ['RETURN 1', "CALL apoc.util.validate(true, '', []) WITH 1 AS i WHERE false RETURN i; CREATE (:B)", 'no B'],
  // Errors that lose a batch.
  ...[
    "CALL apoc.util.validate(false, 'a', [1 / n.k]) RETURN 1",
    'CALL apoc.util.validate(false, n.k, []) RETURN 1',
    "CALL apoc.do.case([true, 'RETURN 1 AS x', 1 / n.k = 1, 'RETURN 2 AS x'], '', {}) YIELD value RETURN 1",
    'SET n.j = size([1, 2][4294967296..])',
    'SET n.j = coalesce()',
  ].map((rest) => [
    'CREATE (:A {k: 0})',
    `CALL apoc.periodic.iterate("MATCH (n:A) RETURN n", "SET n:C WITH n ${rest}", {}); MATCH (n:A&!C) SET n:B`,
    'no B',
  ]),
  // A test of a computed value runs before the pattern, which has no match.
  ...[
    'MATCH (n)-[:r]->(m) WHERE toLower(k) = "a"',
    'OPTIONAL MATCH (n)-[:r]->(m) WHERE toLower(k) = "a"',
  ].map((match) => [
    'CREATE (:A {k: 0})',
    `MATCH (:A)-[e:r]->() DELETE e; MATCH (n:A) CALL (n) { SET n:C WITH n, n.k AS k ${match} SET m:D }
     IN TRANSACTIONS ON ERROR CONTINUE; MATCH (n:A&!C) SET n:B`,
    'no B',
  ]),
  [
    'CREATE (:A {k: "a"})',
    `CALL apoc.periodic.iterate('MATCH (n:A) RETURN n, "a" AS _count', 'SET n.k = $_count', {iterateList: false})`,
    'every A is .k :: string',
  ],
  // Arguments that a procedure takes after all.
  ...[
    "MATCH (n:A) WHERE n.k IS :: FLOAT CALL apoc.atomic.remove(n, 'j', n.k) YIELD newValue SET n:B",
    'MATCH (n:A) WHERE n.k IS :: FLOAT CALL apoc.nodes.delete([], n.k) YIELD value SET n:B',
    "MATCH (n:A) CALL apoc.atomic.insert(n, 'j', -4294967296, 2) YIELD newValue SET n:B",
    "MATCH p = (:A) CALL apoc.create.addLabels(p, ['B']) YIELD node RETURN 1",
    "CALL apoc.create.nodes(['B'], [{}, 0][0]) YIELD node RETURN 1",
    'CALL apoc.refactor.mergeRelationships([null]) YIELD rel CREATE (:B)',
    "MATCH (n:A) CALL apoc.nodes.link([n, n], 'r', {avoidDuplicates: true}) WITH count(*) AS c MATCH (m:A) WHERE NOT (m)--() SET m:B",
    // Values that are not what they seem.
    'MATCH (a:A) OPTIONAL CALL { MATCH (n:B) CREATE (m) RETURN m } WITH a, m WHERE m IS NOT NULL SET a:B',
    'WITH 1 AS one WHERE NOT (NaN = NaN) CREATE (:B)',
    'MATCH (n:A {k: 1}) WITH n, n.k < NaN AS a, n.k >= NaN AS b WHERE a = false AND b = false SET n:B',
    'WITH 1 AS one WHERE NOT any(x IN apoc.coll.toSet([1, 1.0]) WHERE x IS :: FLOAT) CREATE (:B)',
    'MATCH (n:A) WITH n, n.k AND true AS x WHERE x = 1 SET n:B',
    'MATCH (n:A) WITH n, NOT NOT n.j AS x WHERE NOT x IS :: BOOLEAN SET n:B',
    'MATCH (n:A) WITH n, n.j XOR false AS x WHERE NOT x IS :: BOOLEAN SET n:B',
  ].map((text) => ['CREATE (:A {k: 1.0, j: [1, 2]})', text, 'no B']),
];
