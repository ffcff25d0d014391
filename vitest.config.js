import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';
import { standInFor } from './scripts/workarounds.js';

// Node reads these certificates at each start, which nearly trebles its cost. Only the test that installs needs them.
const { NODE_EXTRA_CA_CERTS: certificates } = process.env;
delete process.env.NODE_EXTRA_CA_CERTS;

/** These change nothing in their own process, and so need not pay for a new one for each file. */
const SELF_CONTAINED = ['test/{e2e,options,screen,output,run/schedule,run/loop-guard}/**/*.test.ts'];

/** The files that wait longest start first, and the unit tests fill the time in which the last of them end. */
const EARLIEST_FIRST = ['/e2e/watching-', '/e2e/jobs-', '/e2e/asking-', '/e2e/', '/'];

class WaitingFirst extends BaseSequencer {
  async sort(files) {
    const turnOf = ({ moduleId }) => EARLIEST_FIRST.findIndex((part) => moduleId.includes(part));
    return (await super.sort(files)).sort((one, other) => turnOf(one) - turnOf(other));
  }
}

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
    sequence: { sequencer: WaitingFirst },
    projects: [
      { extends: true, test: { name: 'shared', include: SELF_CONTAINED, isolate: false } },
      { extends: true, test: { name: 'isolated', include: ['test/**/*.test.ts'], exclude: SELF_CONTAINED } },
    ],
  },
});
