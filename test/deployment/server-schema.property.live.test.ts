// Which commands for indexes and constraints the server refuses, after any others.
import { afterAll, expect, test } from 'vitest';
import { parseCypher } from '../../src/cypher/parse/parse.js';
import { ServerSchema } from '../../src/deployment/questions/server-schema.js';
import { connected, describeLive, resetTo } from '../support/database.js';
import { Random } from '../support/cypher/random.js';
import { seeds } from '../support/seeds.js';

const NAMES = ['one', 'two'];

function commandOf(random) {
  const name = random.pick(NAMES);
  const head = `${random.pick([name, name, ''])} ${random.pick(['', 'IF NOT EXISTS'])}`;
  const subject = random.pick(['(x:A)', '(x:A)', '(x:A)', '()-[x:A]->()', '()-[x:A]-()']);
  const keys = random.pick(['x.k', '(x.k)', '(x.k)', '(x.k, x.j)']);
  return random.pick([
    `CREATE CONSTRAINT ${head} FOR ${subject} REQUIRE ${keys} IS UNIQUE`,
    `CREATE ${random.pick(['', 'RANGE'])} INDEX ${head} FOR ${subject} ON ${keys} ${random.pick(['', 'OPTIONS {}'])}`,
    `CREATE TEXT INDEX ${head} FOR ${subject} ON (x.k)`,
    `DROP ${random.pick(['INDEX', 'CONSTRAINT'])} ${name} ${random.pick(['', 'IF EXISTS'])}`,
  ]);
}

describeLive('the schema of the server', () => {
  afterAll(() => resetTo());

  test('a command is refused exactly where the server refuses it', async () => {
    let refusals = 0;
    for (const seed of seeds(30)) {
      await resetTo();
      const random = new Random(seed);
      // A name that no command has had may have been given by hand.
      const commands = [
        ...NAMES.map((name) => `DROP INDEX ${name} IF EXISTS`),
        ...Array.from({ length: 8 }, () => commandOf(random)),
      ];
      const schema = new ServerSchema();
      await connected(async (database) => {
        for (const [index, text] of commands.entries()) {
          const real = await database
            .committed((run) => run(text))
            .then(
              () => 'done',
              () => 'refused',
            );
          const [statement] = parseCypher({ name: 'a.cypher', text }).statements;
          expect(schema.apply(statement).kind, commands.slice(0, index + 1).join(';\n')).toBe(real);
          if (real === 'refused') refusals++;
        }
      });
    }
    expect(refusals).toBeGreaterThan(10);
  });
});
