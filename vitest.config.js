import { defineConfig } from 'vitest/config';

// No test measures time; the limit only ends one that hangs.
export default defineConfig(({ mode }) => ({
  test: {
    include: ['test/**/*.test.ts'],
    testTimeout: mode === 'long' ? 7_200_000 : 240_000,
    hookTimeout: 240_000,
  },
}));
