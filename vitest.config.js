import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

/** The files that take longest. `npm test` leaves them to `npm run test:long`. */
const SLOW = [
  'cli/commands.live',
  'cli/runners',
  'cypher/emit/compile.property.live',
  'cypher/run/run.property.live',
  'cypher/server/functions.live',
  'cypher/server/indexes.live',
  'cypher/server/planner.live',
  'cypher/server/procedures.live',
  'cypher/translate/facts.property',
  'cypher/translate/steps.property',
  'deployment/assumptions.property',
  'deployment/questions.property.live',
  'language/size',
  'neo4j/replay.live',
  'package',
  'repair/repair.live',
  'repair/repair.property',
  'repair/slips',
  'solver/instances.property',
  'verify/cypher/cases.live',
  'verify/cypher/look-alikes.property',
  'verify/cypher/preflight.property',
  'verify/sharing.property',
  'verify/verify.property',
];

/** Slow files that test no verdict's soundness. `TIMES=1` leaves them out, which keeps CI within its time. */
const OCCASIONAL = ['cli/commands.live', 'language/size', 'package'];

/** It replaces a module, which other files must not see. */
const ISOLATED = ['graph/typed-sets.property'];

const pathsOf = (names) => names.map((name) => `test/${name}.test.ts`);

export default defineConfig(({ mode }) => {
  const times = mode === 'long' ? Number(process.env.TIMES ?? 25) : 1;
  const all =
    mode === 'long'
      ? [...SLOW, ...(times > 1 ? ['**/*.property', '**/*.property.live'] : [])]
      : ['**/*', '**/*.live'];
  const [offline, live] = [false, true].map((isLive) =>
    all.filter((name) => name.endsWith('.live') === isLive),
  );
  const leftOut = mode === 'quick' ? SLOW : mode === 'long' && times === 1 ? OCCASIONAL : [];
  // No test measures time; the limit only ends one that hangs.
  const shared = {
    testTimeout: 300_000 * times,
    hookTimeout: 300_000,
    // To load and optimise the source anew for each file would take a fifth of the time.
    isolate: false,
    unstubEnvs: true,
    env: { TIMES: String(times) },
    // Tests are seeded and the server's timers are off, so a second try differs where a busy machine let a time limit run out.
    retry: process.env.CI === 'true' ? 1 : 0,
  };
  const projects = [
    {
      name: 'offline',
      include: pathsOf(offline),
      exclude: pathsOf([...leftOut, ...ISOLATED, '**/*.live']),
    },
    {
      name: 'offline-isolated',
      include: pathsOf(mode === 'long' && times === 1 ? [] : ISOLATED),
      isolate: true,
    },
    // The live tests share one database, so they run one after another.
    {
      name: 'live',
      include: pathsOf(live),
      exclude: pathsOf(leftOut),
      globalSetup: 'test/support/neo4j/setup.ts',
      fileParallelism: false,
      sequence: { groupOrder: 1 },
    },
  ];
  return {
    test: {
      maxWorkers: availableParallelism(),
      projects: projects.map((project) => ({
        define: { PACKAGE_VERSION: '"0"' },
        test: { ...shared, ...project },
      })),
    },
  };
});
