import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

const LIVE = 'test/**/*.live.test.ts';

export default defineConfig(({ mode }) => {
  // No test measures time; the limit only ends one that hangs.
  const shared = {
    testTimeout: mode === 'long' ? 7_200_000 : 300_000,
    hookTimeout: 300_000,
    setupFiles: 'test/support/pause.ts',
    env: { LONG: mode === 'long' ? 'yes' : '' },
  };
  const offline = { name: 'offline', include: ['test/**/*.test.ts'], exclude: [LIVE] };
  // The live tests share one database, so they run one after another.
  const live = {
    name: 'live',
    include: [LIVE],
    globalSetup: 'test/support/neo4j/setup.ts',
    poolOptions: { forks: { singleFork: true } },
  };
  return {
    test: {
      maxWorkers: availableParallelism(),
      projects: [offline, live].map((project) => ({
        define: { PACKAGE_VERSION: '"0"' },
        test: { ...shared, ...project },
      })),
    },
  };
});
