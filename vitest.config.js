import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    setupFiles: ['test/helpers/setup.ts'],
    // Limits for a hang, not measures of speed: tests wait for conditions.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 30_000, interval: 15 } },
    // The end-to-end tests spend most of their time waiting.
    maxWorkers: 3,
  },
});
