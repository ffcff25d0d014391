import { defineConfig } from 'vitest/config';
import { standInFor } from './scripts/workarounds.js';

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
    // Limits for a hang, not measures of speed: tests wait for conditions.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 30_000, interval: 15 } },
    // The end-to-end tests spend most of their time waiting.
    maxWorkers: 3,
  },
});
