// Community Edition cannot create most of these. The rows follow the Cypher manual's page "Show constraints".
import { expect, test } from 'vitest';
import { pullReport } from '../../src/api/pull.js';
import { translateDeclared } from '../../src/neo4j/declared.js';
import { sat } from '../support/library.js';

const row = (name, type, subject, properties, more) => {
  const entityType = type.startsWith('RELATIONSHIP') ? 'RELATIONSHIP' : 'NODE';
  return { name, type, entityType, labelsOrTypes: [subject], properties, propertyType: null, ...more };
};

test('every kind of declared constraint is translated or listed', async () => {
  const rows = [
    row('isbn', 'UNIQUENESS', 'Book', ['isbn']),
    row('edition', 'NODE_PROPERTY_UNIQUENESS', 'Book', ['title', 'year']),
    row('key', 'NODE_KEY', 'Actor', ['first', 'last']),
    row('exists', 'NODE_PROPERTY_EXISTENCE', 'Author', ['name']),
    row('title', 'NODE_PROPERTY_TYPE', 'Movie', ['title'], { propertyType: 'STRING' }),
    row('score', 'NODE_PROPERTY_TYPE', 'Movie', ['score'], { propertyType: 'INTEGER | FLOAT' }),
    row('tags', 'NODE_PROPERTY_TYPE', 'Movie', ['tags'], { propertyType: 'STRING | LIST<STRING NOT NULL>' }),
    row('implied', 'NODE_LABEL_EXISTENCE', 'Pet', null, { enforcedLabel: 'Animal' }),
    row('source', 'RELATIONSHIP_SOURCE_LABEL', 'LIVES_IN', null, { enforcedLabel: 'Resident' }),
    row('target', 'RELATIONSHIP_TARGET_LABEL', 'LIVES_IN', null, { enforcedLabel: 'City' }),
    row('since', 'RELATIONSHIP_PROPERTY_EXISTENCE', 'LIVES_IN', ['since']),
    row('at', 'RELATIONSHIP_PROPERTY_TYPE', 'LIVES_IN', ['at'], { propertyType: 'ZONED DATETIME | POINT' }),
    row('order', 'RELATIONSHIP_KEY', 'PAID', ['id']),
    row('slot', 'RELATIONSHIP_UNIQUENESS', 'BOOKED', ['room', 'day']),
    row('vector', 'NODE_PROPERTY_TYPE', 'Movie', ['plot'], { propertyType: 'VECTOR<FLOAT32 NOT NULL>(3)' }),
    row('x\nconstraint y: no any', 'SOMETHING_NEW', 'Book', []),
    row('lock', 'UNIQUENESS', '__Neo4jMigrationsLock', ['id']),
  ];
  const { kb } = pullReport(translateDeclared(rows), []);
  expect(kb.split('\n')).toEqual([
    '// Declared in the database.',
    'constraint isbn: unique Book by .isbn',
    'constraint edition: unique Book by .title, .year',
    'constraint key: every Actor is has(.first) & has(.last) and unique Actor by .first, .last',
    'constraint `exists`: every Author is has(.name)',
    'constraint title: every Movie & has(.title) is .title :: string',
    'constraint score: every Movie & has(.score) is .score :: integer | .score :: float',
    'constraint tags: every Movie & has(.tags) is .tags :: string | .tags :: list<string>',
    'constraint implied: every Pet is Animal',
    'constraint source: edge LIVES_IN: Resident -> any',
    'constraint target: edge LIVES_IN: any -> City',
    'constraint since: every edge LIVES_IN is has(.since)',
    'constraint at: every edge LIVES_IN{has(.at)} is .at :: datetime | .at :: point',
    'constraint order: every edge PAID is has(.id) and unique edge PAID by .id',
    'constraint slot: unique edge BOOKED by .room, .day',
    '',
    '// Declared in the database, but not expressible here:',
    '// vector: the language has no test for the type VECTOR<FLOAT32 NOT NULL>(3)',
    '// x constraint y: no any: the kind SOMETHING_NEW is not known',
    '',
  ]);
  expect((await sat(kb)).verdict).toBe('satisfiable');
});
