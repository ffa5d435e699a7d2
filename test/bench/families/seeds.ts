// Cypher files that load data, each with its constraints.
import { range } from '../../../src/logic/collections.js';

/** Each statement is a MERGE by key, and a CREATE with its one edge. */
export const seedFile = (size) => ({
  kb: `constraint category_key: unique Category by .id
constraint one_category: every Product is exactly(1, IN, Category)
`,
  script: range(size)
    .map(
      (at) =>
        `MERGE (c:Category {id: ${(at * 7919) % Math.ceil(size / 4)}}) CREATE (:Product {name: 'Product ${at}', price: ${at % 90}.5})-[:IN]->(c);\n`,
    )
    .join(''),
});

/** One statement, in the style of the example graphs that come with Neo4j. It has `size` nodes. */
export function exampleGraph(size) {
  const films = size / 4;
  const clauses = range(films).flatMap((film) => [
    `CREATE (film${film}:Movie {title: 'Film ${film}', released: ${1950 + (film % 70)}})`,
    ...range(3).map(
      (at) => `CREATE (person${3 * film + at}:Person {name: 'Person ${3 * film + at}', born: ${1930 + at}})`,
    ),
    `CREATE (person${3 * film})-[:DIRECTED]->(film${film}),
  (person${3 * film + 1})-[:ACTED_IN {roles: ['Lead']}]->(film${film}),
  (person${(film * 7919) % (3 * film + 3)})-[:PRODUCED]->(film${film})`,
  ]);
  return {
    empty: 'constraint empty: no any\n',
    kb: `constraint movie_key: unique Movie by .title
constraint person_key: unique Person by .name
constraint directed: every Movie is exactly(1, ^DIRECTED, Person)
constraint acts: edge ACTED_IN: Person -> Movie
`,
    script: `${clauses.join('\n')}\nWITH person0 AS p MATCH (p)-->(m) RETURN p, m LIMIT 10;\n`,
  };
}
