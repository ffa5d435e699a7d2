// Small seed files that repeat a few statements with other values, and rules about their words.

// L is a label and T a type, each drawn once for a file. V is a value, drawn for each statement, and W repeats the last.
const STATEMENTS = [
  'CREATE (:L {k: V})',
  'CREATE (:L {k: V, j: V})',
  'CREATE (:L {k: V, j: V})-[:T {w: V}]->(:L {k: V})',
  'CREATE (a:L {k: V}) CREATE (b:L {k: W}) CREATE (a)-[:T]->(b)',
  'CREATE (:L {k: timestamp(), j: V})',
  'MERGE (a:L {k: V})',
  'UNWIND [V, V] AS x CREATE (a:L {k: x}) WITH a MATCH (a)-->(b) RETURN a, b LIMIT 0',
  'MERGE (a:L {k: V}) SET a.k = W',
  'MERGE (a:L {k: V}) SET a.k = V',
  'MERGE (a:L {k: V}) ON CREATE SET a.j = V ON MATCH SET a.j = V',
  'MERGE (a:L {k: V}) CREATE (:L {j: V})-[:T]->(a)',
  'MERGE (a:L {k: V}) MERGE (b:L {k: V}) MERGE (a)-[:T]->(b)',
  'MATCH (a:L {k: V}), (b:L {k: V}) CREATE (a)-[:T]->(b)',
  'MATCH (a:L), (b:L) WHERE a.k = V AND b.k = V MERGE (a)-[:T]->(b)',
  'MATCH (a:L), (b:L) MERGE (a)-[:T]-(b)',
  'MATCH (a:L)-[:T]->(b) SET a.j = V, b.j = V',
  'MATCH (a:L) WHERE a.k > V SET a += {j: V}',
  'MATCH (a {k: V}) SET a:L',
  'MATCH (a:L {k: V}) DETACH DELETE a',
  'UNWIND [V, V] AS x MERGE (:L {k: x})',
  'UNWIND ROWS AS row MERGE (a:L {k: row.k}) SET a.j = row.j',
  'UNWIND ROWS AS row MATCH (a:L {k: row.k}) CREATE (a)-[:T]->(:L {j: row.j})',
];
export const RULES = [
  'no any',
  'no L',
  'no L',
  'unique L by .k',
  'unique L by .j',
  'unique L by .k, .j',
  'unique edge T by .w',
  'no parallel T',
  'every L is .k :: integer',
  'every L is has(.j)',
  'every L is .k >= 1',
  'every L is .k < 1000000',
  'every L is .j in [1, 2] | !has(.j)',
  'no L & .j = 0',
  'every L is !has(.j) | .k <= .j',
  'every L is atmost(1, T)',
  'every L is some(T, L)',
  'every L is only(anywhere, !L)',
  'every L is only(same(.k), !L)',
  'edge T: L -> L',
  'acyclic T',
  'exists L',
  'keep .j on L',
  'keep L',
];
const VALUES = [
  ['1', '2'],
  ['1', '2', '3', '4', '5', '6', '7', '8', '9'],
  ['0', '1', '2'],
  ['1', '1.0', '2'],
  ['1', '2', "'a'"],
  ['1', '2', 'null'],
];

export const withWords = (text, random) =>
  text
    .replace(/\bL\b/g, () => random.pick(['A', 'A', 'A', 'B']))
    .replace(/\bT\b/g, () => random.pick(['r', 's']));

export function fileOf(random, repeats) {
  const shapes = random.several(1 + random.count(3, 2, 1), () => withWords(random.pick(STATEMENTS), random));
  const pool = random.pick(VALUES);
  const row = () => (random.chance(0.9) ? '{k: V, j: V}' : '{k: V}');
  let last;
  const statements = shapes
    .flatMap((shape) => random.several(random.pick(repeats), () => shape))
    .map((shape) => shape.replace('ROWS', `[${random.several(8, row).join(', ')}]`))
    .map((shape) =>
      shape.replace(/\b[VW]\b/g, (mark) =>
        mark === 'W' && random.chance(0.95) ? last : (last = random.pick(pool)),
      ),
    );
  return [...(random.chance(0.1) ? ['MATCH (n) DETACH DELETE n'] : []), ...statements].join(';\n');
}
