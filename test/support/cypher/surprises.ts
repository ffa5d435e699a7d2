// Files that break a constraint only because of how the server really runs them. Each is a graph, a file and the constraint.
export const SURPRISES = [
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
  // A bare scan passes over edges that earlier rows deleted.
  [
    'CREATE (a:A)-[:r]->(b:A)-[:r]->(c:A)-[:r]->(a)',
    'MATCH (a)-[:r]->() DETACH DELETE a',
    'every A is some(r)',
  ],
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
  // A guard sees only the rows that are asked for.
  [
    'CREATE (:A {k: 1}), (:A), (:A {k: 1})',
    "MATCH (n:A) CALL apoc.util.validate(n.k IS NULL, '', []) RETURN n LIMIT 1; MATCH (n:A) WHERE n.k IS NULL SET n:B",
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
