import { defineConfig } from 'vitest/config';
import { standInFor } from './scripts/workarounds.js';

// Node reads these certificates at each start, which nearly trebles its cost. Only the test that installs needs them.
const { NODE_EXTRA_CA_CERTS: certificates } = process.env;
delete process.env.NODE_EXTRA_CA_CERTS;

export default defineConfig({
  // Components are drawn by the compositor that ships.
  plugins: [
    {
      name: 'compositor',
      enforce: 'pre',
      resolveId: (path, importer) => (path === './output.js' ? standInFor(path, importer) : undefined),
    },
  ],
  // Vite would warn of each of Ink's source maps, which name files that are not published.
  logLevel: 'error',
  test: {
    server: { deps: { inline: ['ink'] } },
    setupFiles: ['test/helpers/setup.ts'],
    provide: { certificates },
    // Limits for a hang, not measures of speed: tests wait for conditions.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 30_000, interval: 25 } },
    // The end-to-end tests spend most of their time waiting.
    maxWorkers: 10,
  },
});
