import { join } from 'node:path';
import { expect, test } from 'vitest';
import { command, folderWith } from '../support/command.js';
import { read, sat } from '../support/library.js';

const MIGRATIONS = {
  'migrations/V1__keys.cypher': `CREATE CONSTRAINT email FOR (u:User) REQUIRE u.email IS UNIQUE;
    CREATE CONSTRAINT old FOR (u:User) REQUIRE u.login IS UNIQUE;
    CREATE CONSTRAINT ON (t:Tag) ASSERT t.id IS UNIQUE;
    CREATE CONSTRAINT FOR ()-[r:WROTE]-() REQUIRE r.at IS :: DATE;`,
  'migrations/V10__later.cypher': `CREATE CONSTRAINT same IF NOT EXISTS FOR (u:User) REQUIRE u.login IS UNIQUE; DROP CONSTRAINT old; DROP CONSTRAINT ON (t:Tag) ASSERT t.id IS UNIQUE;
    CREATE CONSTRAINT email IF NOT EXISTS FOR (u:User) REQUIRE u.other IS UNIQUE;`,
  'migrations/V2__data.cypher': `MERGE (u:User {email: 'a'}) SET u:Admin MERGE (p:Post {slug: 'b'}) MERGE (u)-[:WROTE]->(p);
    MERGE (p:Post {slug: 'c', title: 'd'}) MERGE (t:Tag {name: 'e'}) MERGE (t)<-[:TAGGED]-(p);`,
  'migrations/V3__broken.cypher': 'MATCH (',
};

test('it follows the commands in order, and marks its guesses', async () => {
  const { status, stdout, stderr } = command('infer migrations', { cwd: folderWith(MIGRATIONS) });
  expect([status, stderr]).toEqual([0, expect.stringContaining('V3__broken.cypher` is left out')]);
  expect(stdout).toMatchInlineSnapshot(`
    "// Declared by the migrations.
    constraint email: unique User by .email
    constraint WROTE_at_type: every edge WROTE{has(.at)} is .at :: date

    // Guessed from their patterns. Keep those that must always hold, and test them with \`verify-action check\`.
    constraint kinds: disjoint(Admin, Post, Tag) // guess
    constraint kinds_2: disjoint(Post, Tag, User) // guess
    constraint TAGGED_ends: edge TAGGED: Post -> Tag // guess
    constraint WROTE_ends: edge WROTE: Admin | User -> Post // guess
    constraint Post_slug_unique: unique Post by .slug // guess
    constraint Tag_name_unique: unique Tag by .name // guess
    "
  `);
  expect((await sat(stdout)).verdict).toBe('satisfiable');
});

test('graph types are set, extended, altered and dropped', () => {
  const text = `CREATE CONSTRAINT gone FOR (a:A) REQUIRE a.k IS UNIQUE;
    ALTER CURRENT GRAPH TYPE SET {
      (b:Book => :Item&Good {isbn :: STRING NOT NULL IS UNIQUE, year :: INTEGER}) REQUIRE (b.title, b.year) IS KEY,
      (:Shelf IMPLIES {row :: ANY NOT NULL}),
      (b)-[:ON => {since :: DATE}]->(:Shelf),
      CONSTRAINT code FOR (i:Item) REQUIRE i.code IS UNIQUE
    };
    ALTER CURRENT GRAPH TYPE ADD { ()-[:LIKES =>]->(:Item) };
    ALTER CURRENT GRAPH TYPE ALTER { (:Shelf => {row :: INTEGER NOT NULL}) };
    ALTER CURRENT GRAPH TYPE DROP { CONSTRAINT code, ()-[:LIKES =>]->() };
    ALTER CURRENT GRAPH TYPE ADD { 1 };`;
  const { stdout, stderr } = command('infer m', { cwd: folderWith({ 'm/V1__a.cypher': text }) });
  expect(stderr.match(/^warning.*/gm)).toEqual([expect.stringContaining('is not understood')]);
  expect(stdout).toMatchInlineSnapshot(`
    "// Declared by the migrations.
    constraint Book_is_Item: every Book is Item
    constraint Book_is_Good: every Book is Good
    constraint Book_isbn_present: every Book is has(.isbn)
    constraint Book_isbn_type: every Book & has(.isbn) is .isbn :: string
    constraint Book_year_type: every Book & has(.year) is .year :: integer
    constraint Book_isbn_unique: unique Book by .isbn
    constraint Book_title_year_key: every Book is has(.title) & has(.year) and unique Book by .title, .year
    constraint Shelf_row_present: every Shelf is has(.row)
    constraint Shelf_row_type: every Shelf & has(.row) is .row :: integer
    constraint ON_ends: edge ON: Book -> Shelf
    constraint ON_since_type: every edge ON{has(.since)} is .since :: date
    "
  `);
});

test('`init` starts from it', () => {
  const cwd = folderWith(MIGRATIONS);
  expect(command('init', { cwd }).stdout).toContain('delete the guesses that are wrong');
  expect(read(join(cwd, 'constraints.kb'))).toBe(command('infer migrations', { cwd }).stdout);
});

test('a folder that is called `infer` is still verified', () => {
  const cwd = folderWith({ 'infer/V1__a.cypher': 'CREATE (:A)', 'k.kb': 'constraint c: no A' });
  expect(
    ['infer --kb k.kb', '--kb k.kb infer', 'infer infer'].map((line) => command(line, { cwd }).status),
  ).toEqual([1, 1, 0]);
});
