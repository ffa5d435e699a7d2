import { afterAll, beforeAll, expect, test } from 'vitest';
import { parseCypher } from '../../../src/cypher/parse/parse.js';
import { textOf } from '../../../src/logic/position.js';
import { compareAcceptance, mutated } from '../../support/cypher/acceptance.js';
import { OLD_FORMS } from '../../support/cypher/forms.js';
import { generateFile } from '../../support/cypher/generate.js';
import { Server } from '../../support/cypher/link/server.js';
import { describeLive, SERVER } from '../../support/database.js';
import { TIMES } from '../../support/times.js';

const FIRST_SEED = Number(process.env.SEED ?? 0);
const FILES = 12 * TIMES;
const MUTANTS = 4;

/** The server does not look into the queries in APOC's strings, and the parser does. */
function statementsOf(seed) {
  const { text } = generateFile(seed, { everyday: seed % 2 === 0 });
  return parseCypher({ name: 'generated.cypher', text })
    .statements.map(({ span }) => textOf(span))
    .filter((statement) => !/^:|apoc\.(periodic|do|cypher)\./.test(statement));
}

describeLive('the parser', () => {
  let server;
  beforeAll(() => void (server = new Server(SERVER)));
  afterAll(() => server.close());

  test('takes whatever the server takes', async () => {
    const generated = Array.from({ length: FILES }, (_, at) => statementsOf(FIRST_SEED + at)).flat();
    const originals = [...OLD_FORMS.map(([text]) => text), ...generated];
    const mutants = originals.flatMap((text, at) =>
      Array.from({ length: MUTANTS }, (_, turn) => mutated(text, (FIRST_SEED + at) * MUTANTS + turn)),
    );
    const { refused, valid, summary } = await compareAcceptance(server, [...originals, ...mutants]);
    console.log(summary);
    expect(refused).toEqual([]);
    expect(valid).toBeGreaterThan(originals.length);
  });
});
