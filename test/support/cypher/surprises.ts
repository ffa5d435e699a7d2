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
];
