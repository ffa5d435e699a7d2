// Starts a calendar release of its own, so it is for the long run only.
import { afterAll, beforeAll, describe as group, expect, test } from 'vitest';
import { InputProblem } from '../../../src/logic/errors.js';
import { compareAcceptance, mutated, refusalOf } from '../../support/cypher/acceptance.js';
import { generateComposed } from '../../support/cypher/composed.js';
import { FORMS, OLD_FORMS } from '../../support/cypher/forms.js';
import { generateGraph } from '../../support/cypher/graphs.js';
import { compare, describe, FAULTS, Tally } from '../../support/cypher/link/compare.js';
import { Server } from '../../support/cypher/link/server.js';
import { calendarRelease, startServer } from '../../support/neo4j/server.js';
import { IS_LONG, TIMES } from '../../support/times.js';

const release = IS_LONG ? calendarRelease() : undefined;
const FIRST_SEED = Number(process.env.SEED ?? 0);
const seeds = (count) => Array.from({ length: count }, (_, at) => FIRST_SEED + at);

group.skipIf(release === undefined)('a server with Cypher 25', () => {
  let started, server;
  beforeAll(async () => {
    started = await startServer({ release });
    server = new Server(started.env);
  });
  afterAll(async () => {
    await server?.close();
    await started?.stop();
  });

  const forms = [...OLD_FORMS, ...FORMS].map(([text]) => text);

  test.each(forms)('takes %s', async (text) => {
    expect(await refusalOf(server, text)).toBeUndefined();
  });

  test('takes nothing that the parser refuses', async () => {
    const originals = seeds(8 * TIMES).map(generateComposed);
    const mutants = seeds(40 * TIMES).map((seed) =>
      mutated(seed % 4 === 0 ? generateComposed(seed) : forms[(seed * 7) % forms.length], seed),
    );
    const { refused, summary } = await compareAcceptance(server, [...originals, ...mutants]);
    console.log(summary);
    expect(refused).toEqual([]);
  });

  test('runs composed queries as the interpreter does, and as the facts allow', async () => {
    const tally = new Tally();
    for (const seed of seeds(20 * TIMES)) {
      const script = { text: generateComposed(seed), parameters: new Map(), files: new Map() };
      // The generator does not keep every rule of scope, and the test above is about those.
      const result = await compare(server, script, generateGraph(seed), { asksFacts: true }).catch(
        (error) => {
          if (error instanceof InputProblem) return { kind: 'refused' };
          throw error;
        },
      );
      if (result.kind in FAULTS) expect.fail(`SEED=${seed}: ${FAULTS[result.kind]}\n${describe(result)}`);
      tally.add(result);
    }
    console.log(`${tally}`);
    expect(tally.count('changed')).toBeGreaterThan(0.25 * tally.total);
  });
});
