import { afterAll, beforeAll, expect, test } from 'vitest';
import { PROCEDURES } from '../../../src/cypher/server/procedures/catalog.js';
import { spellingOf } from '../../../src/cypher/server/procedures/compiles.js';
import { ELSEWHERE, GIVING, VOID } from '../../../src/cypher/server/procedures/read-only.js';
import { AGREEMENTS, compare, describe, FAULTS } from '../../support/cypher/link/compare.js';
import { Server } from '../../support/cypher/link/server.js';
import { Random } from '../../support/cypher/random.js';
import { cypher, describeLive, resetTo, SERVER } from '../../support/database.js';
import { EVERYDAY, randomAction, REFUSED, verdictOn, wholeText } from '../../support/inner-queries.js';
import { CALLS, GRAPH, randomCall } from '../../support/procedure-calls.js';
import { IS_LONG } from '../../support/times.js';

const [ORDERS, SCALE] = IS_LONG ? [5, 100] : [2, 1];
const seeded = (count, make) => Array.from({ length: count * SCALE }, (_, seed) => make(new Random(seed)));

/** Those that change nothing, although their mode allows it. */
const HARMLESS =
  /^(apoc\.lock\.|apoc\.schema\.|db\.create(Label|Property|RelationshipType)$|db\.index\.vector\.createNodeIndex$)/;

let server;

const outcomeOf = (text, orders) =>
  compare(server, { text, parameters: new Map(), files: new Map() }, GRAPH, orders);
const isCompiled = (action) =>
  server.session.run(`EXPLAIN ${wholeText(action)}`).then(
    () => true,
    () => false,
  );

describeLive('the catalog of procedures agrees with a real server', () => {
  beforeAll(async () => {
    await resetTo();
    server = new Server(SERVER);
  });
  afterAll(async () => {
    await server.close();
    await resetTo();
  });

  test('on signatures, and on which procedures only read', async () => {
    const listed = await cypher(`SHOW PROCEDURES YIELD name, mode, argumentDescription, returnDescription
      RETURN name, mode, [field IN returnDescription | field.name] AS fields,
        [given IN argumentDescription | given.type + CASE WHEN given.default IS NULL THEN '' ELSE '=' END] AS takes`);
    const byName = new Map(listed.map((procedure) => [procedure.name, procedure]));
    for (const [name, { takes, fields }] of PROCEDURES)
      expect(byName.get(name)).toMatchObject({ name, takes: takes.split(', '), fields });
    for (const name of [...VOID, ...GIVING]) {
      const { mode, fields } = byName.get(name);
      expect([name, fields.length === 0]).toEqual([name, VOID.has(name)]);
      if (mode === 'WRITE' || mode === 'SCHEMA') expect(name).toMatch(HARMLESS);
    }
    const reading = listed
      .filter(({ mode }) => mode === 'READ' || mode === 'DEFAULT')
      .map(({ name }) => name);
    expect(reading.filter((name) => !VOID.has(name) && !GIVING.has(name))).toEqual([]);
    expect([...ELSEWHERE.keys()].filter((name) => byName.has(name))).toEqual([]);
  });

  test('on the spelling of the functions of APOC', async () => {
    const names = (await cypher("SHOW FUNCTIONS YIELD name WHERE name STARTS WITH 'apoc.' RETURN name")).map(
      ({ name }) => name,
    );
    expect(names.map(spellingOf)).toEqual(names);
  });

  test.each([
    "apoc.cypher.run('CREATE (:N)', {})",
    "apoc.when(true, 'CREATE (:N)')",
    "apoc.cypher.runManyReadOnly('CREATE (:N)', {})",
    "apoc.cypher.runTimeboxed('CREATE (:N)', {}, 5000)",
    "apoc.graph.fromCypher('CREATE (n:N) RETURN n', {}, 'graph', {})",
    "apoc.export.json.query('CREATE (n:N) RETURN n', null, {stream: true})",
    `apoc.cypher.run('CALL apoc.periodic.iterate("RETURN 1 AS one", "CREATE (:N)", {})', {})`,
  ])('that %s cannot write', async (call) => {
    await resetTo();
    await server.session.run(`CALL ${call}`).catch(() => {});
    expect(await cypher('MATCH (n) RETURN n')).toEqual([]);
  });

  test.each(CALLS.map((text) => [text.slice(text.indexOf('CALL ') + 5).split(' YIELD')[0], text]))(
    'on %s',
    async (_, text) => {
      const result = await outcomeOf(text, ORDERS);
      expect(Object.keys(AGREEMENTS), result.theirs ? describe(result) : result.why).toContain(result.kind);
    },
  );

  test('on calls with any arguments', async () => {
    const texts = seeded(20, randomCall);
    let compared = 0;
    for (const text of texts) {
      const result = await outcomeOf(text, 1);
      if (result.kind in FAULTS) expect.fail(describe(result));
      if (result.kind in AGREEMENTS) compared++;
    }
    expect(compared).toBeGreaterThan(texts.length / 2);
  });

  test('on which actions compile', async () => {
    for (const action of REFUSED) expect([action, await isCompiled(action)]).toEqual([action, false]);
    for (const action of new Set([...EVERYDAY, ...seeded(200, randomAction)])) {
      const verdict = verdictOn(action);
      // EXPLAIN does not ask for the values of parameters.
      if (verdict === 'yes' || (verdict === 'no' && !/\$(?!p\b)/.test(action)))
        expect([action, await isCompiled(action)]).toEqual([action, verdict === 'yes']);
    }
  });
});
