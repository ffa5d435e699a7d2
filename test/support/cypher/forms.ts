// The forms of Cypher 25, each with its verdict on `no Bad` where every A has an integer `k`.
export const FORMS_KB = ['no Bad', 'every A is .k :: integer'];

const both = (make, harmless, harmful) => [
  [make(harmless), 'preserved'],
  [make(harmful), 'violated'],
];
const marking = (harmless, harmful) =>
  both((test) => `MATCH (n:A) WHERE ${test} SET n:Bad`, harmless, harmful);

/** Those that Neo4j 5 has too. */
export const OLD_FORMS = [
  ...both((test) => `MATCH (n:A) WITH n, count(ALL n.k) AS c WHERE ${test} SET n:Bad`, 'c = 0', 'c = 1'),
  ['WITH 3 AS all WITH sum(all - 1) AS s WHERE s < 0 CREATE (:Bad)', 'violated'],
  ['MATCH (n:A) WITH count(*) AS c WHERE EXISTS { UNWIND [1] AS n RETURN n } CREATE (:Bad)', 'violated'],
  ['MATCH (n:A) WITH count(*) AS c WHERE EXISTS { UNWIND [] AS n RETURN n } CREATE (:Bad)', 'preserved'],
  [
    'MATCH (n:A) WITH DISTINCT n.k AS k WHERE EXISTS { CALL () { RETURN 1 AS n } WITH * WHERE n = 1 RETURN n } CREATE (:Bad)',
    'violated',
  ],
  [
    'MATCH (n:A) WITH n AS next, n.k AS group, 1 AS for, 2 AS show, 3 AS s SET next.j = group + for + show + s',
    'preserved',
  ],
  ['MATCH (n) WHERE n IS LABELED SET n:Bad', 'violated'],
  ['MATCH (n:A) SET n.j = size(keys({a: n IN [n] AND n:A|B}))', 'preserved'],
];

export const FORMS = [
  ...both((list) => `FOR x IN ${list} CREATE (:Bad)`, '[]', '[1]'),
  ...both((test) => `MATCH (n:A) LET k = n.k FILTER ${test} SET n:Bad`, 'k IS NULL', 'k > 3'),
  ['MATCH (n:A) CALL { FILTER true MATCH (n) WHERE NOT n:A SET n:Bad }', 'violated'],
  ...marking('n IS NOT A', 'n IS NOT B'),
  ...marking('n IS NOT LABELED A|B', 'n IS LABELED Order'),
  ['MATCH ()-[e]->(n) WHERE e IS LABELED NEXT AND n IS NOT END SET n:Bad', 'violated'],
  ...marking('NOT PROPERTY_EXISTS(n, k)', 'NOT PROPERTY_EXISTS(n, j)'),
  ...marking('n.k IS :: FLOAT64', 'n.k IS :: INT64'),
  ...marking('CASE n WHEN :A THEN false END', 'CASE n WHEN IS LABELED B THEN true END'),
  ...marking('s"{n.k}" IS NULL', `s'<{n.k}\\}' = '<1}'`),
  ['MATCH (n:A) WHERE allReduce(sum = 0, x IN [1, 2] | sum + x, sum < 4) SET n:Bad', 'violated'],
  ['MATCH (n:A) WHERE n.j IS :: VECTOR<FLOAT32>(3) NOT NULL OR n.j IS :: UUID! SET n:Bad', 'unknown'],
  [
    'MATCH (n:A) SET n.j = vector([1, 2], 2, FLOAT32), n.l = vector_norm(vector([1], 1, INT8), EUCLIDEAN)',
    'preserved',
  ],
  ['MATCH (n:A) WHERE vector_distance(n.j, n.l, COSINE) < 1 SET n:Bad', 'unknown'],
  ...both(
    (test) => `MATCH (n:A) WITH count(*) AS c GROUP BY n FILTER ${test} CREATE (:Bad)`,
    'c = 0',
    'c = 1',
  ),
  ['MATCH (n:A) WITH n.k AS k, count(*) AS c GROUP BY n WHERE k IS NULL CREATE (:Bad)', 'preserved'],
  ['MATCH (n:A) WITH n.k AS k, count(*) AS c GROUP BY ALL WHERE c > 1 CREATE (:Bad)', 'violated'],
  ['MATCH (n:A) WITH ALL n, 1 AS one SET n.j = one RETURN ALL 1 AS done', 'preserved'],
  ['MATCH p = ANY SHORTEST ACYCLIC PATH (a:A)-->+(b) SET b.j = 1', 'preserved'],
  ['MATCH REPEATABLE ELEMENTS (a:A)-->{1,2}(b) SET b.j = 1', 'preserved'],
  ...both(
    (label) => `MATCH (n:A) CALL (n) { SET n:${label} } IN CONCURRENT TRANSACTIONS DISJOINT BY (n)`,
    'B',
    'Bad',
  ),
  ...both(
    (label) => `MATCH (n:A) CALL (n) { SET n:${label} } IN TRANSACTIONS ON ERROR RETRY FOR 2 SEC THEN BREAK`,
    'B',
    'Bad',
  ),

  ...both(
    (test) => `WHEN ${test} THEN CREATE (:Bad) ELSE CREATE (:B)`,
    'EXISTS { (:Bad) }',
    'EXISTS { (:A) }',
  ),
  ...both(
    (test) => `MATCH (n:A) CALL (n) { WHEN ${test} THEN SET n:B ELSE SET n:Bad }`,
    'n.k IS NOT NULL',
    'n.j > 0',
  ),
  ...both(
    (test) => `MATCH (n:A) RETURN n NEXT WHEN ${test} THEN SET n:B WHEN n.k > 5 THEN SET n:Bad`,
    'n.k > 0',
    'n.k > 9',
  ),
  ['WHEN NOT EXISTS { (:B) } THEN CREATE (:B) ELSE CREATE (:Bad)', 'violated'],
  ...both(
    (value) =>
      `MATCH (n:A) RETURN n NEXT WHEN n:B THEN RETURN n, 1 AS x ELSE RETURN n, ${value} AS x NEXT FILTER x = 0 SET n:Bad`,
    '2',
    '0',
  ),
  ['MATCH (n:A) WHERE EXISTS { WHEN n.k = 1 THEN RETURN 1 AS x } SET n:Bad', 'violated'],
  [
    'FOR x IN [1] RETURN x NEXT CREATE (:B) RETURN x AS table UNION ALL RETURN 2 AS table NEXT FILTER table = 2 CREATE (:Bad)',
    'violated',
  ],
  ['MATCH (n:A) RETURN n NEXT RETURN count(*) AS c NEXT FILTER c > 1 CREATE (:Bad)', 'violated'],
  ['MATCH (n:Bad) SET n.j = 1 NEXT CREATE (:Bad)', 'violated'],
  ['CREATE (:Bad) NEXT MATCH (n:Bad) REMOVE n:Bad', 'preserved'],
  ...both((label) => `MATCH (n:A) RETURN n NEXT SET n.j = 1 UNION ALL SET n:${label}`, 'B', 'Bad'),
  ...both((label) => `{ CREATE (:B) UNION CREATE (:C) } UNION ALL { CREATE (:${label}) }`, 'B', 'Bad'),
  ['SHOW INDEXES YIELD name CREATE (:B {name: name})', 'preserved'],

  ['SHOW INDEXES YIELD name AS index CREATE (:Bad)', 'unknown'],
  ['SHOW INDEXES YIELD name RETURN name NEXT { CREATE (:Bad) }', 'unknown'],
  // In 2025.10 the second row sees what the first has set, and in 2026.08 it does not.
  [
    'MATCH (n:A) SET n.j = 0 FOR x IN [1, 2] RETURN n NEXT WHEN n.j = 0 THEN SET n.j = 1 ELSE SET n:Bad',
    'unknown',
  ],
  [
    'CREATE (n {j: 0}) FOR x IN [1, 2] RETURN n NEXT WHEN n.j = 0 THEN SET n.j = 1, n:Bad RETURN n, 1 AS y NEXT WITH n, count(*) AS c FILTER c > 1 REMOVE n:Bad',
    'unknown',
  ],
  ['MATCH (not:A) RETURN not NEXT WHEN not.k > 9 THEN SET not:Bad', 'unknown'],
  ['{ FOR x IN [1] CALL (x) { CREATE (:B) } } NEXT CREATE (:C)', 'unknown'],
  ['WHEN false THEN MATCH (n) WITH count(*) AS c CREATE (:Bad)', 'unknown'],
  ['MATCH (n:A) CALL (n) { SET n.j = 1 } NEXT MATCH (n:Bad) REMOVE n:Bad', 'unknown'],
  ['MATCH (n:A) RETURN n NEXT RETURN 1 AS x UNION RETURN 2 AS x NEXT CREATE (:B)', 'unknown'],
  ['MATCH (n:A) RETURN n NEXT { RETURN n LIMIT 1 } NEXT SET n:B', 'unknown'],
];

/** The grammar has these, but a server needs an index, another edition or a later release for them. */
export const UNTRIED_FORMS = [
  ['MATCH (n:A) SEARCH n IN (VECTOR INDEX near FOR $v LIMIT 3) SCORE AS score SET n:B', 'unknown'],
  ['DEFINE FUNCTION f(x) = x + 1 RETURN f(1) AS y', 'unknown'],
  ['MATCH (a:A)-[r]->(b) USING EXPAND FROM a TO b VIA r, INTO VIA r SET b:Bad', 'violated'],
  ['MATCH (n:A) SET n.j = size(keys({k: v IN properties(n) WHERE v > 0 | k: v + 1}))', 'preserved'],
  ['MATCH (n:A) WHERE {x IN [1] | toString(x): n:A} IS NULL SET n:Bad', 'unknown'],
  ['ALTER CURRENT GRAPH TYPE SET { (:A => :Bad) }', 'preserved'],
  ['CREATE AUTH RULE r SET CONDITION true', 'unknown'],
];
