import { expect } from 'vitest';

const REPORTER = `
  require('v8').setFlagsFromString('--expose-gc');
  process.on('SIGUSR2', () => {
    // A buffer that one collection has freed is still counted until the next.
    require('vm').runInNewContext('gc(); gc()');
    const { heapUsed, external } = process.memoryUsage();
    require('fs').appendFileSync(__dirname + '/memory', heapUsed + external + '\\n');
  });`;

/** Measures the bytes that a trackit holds on to, if it was started in this folder with `env`. */
export function memoryGauge(folder) {
  folder.write('../reporter.cjs', REPORTER);
  return {
    env: { ...process.env, NODE_OPTIONS: '--require ../reporter.cjs' },
    async measure(child) {
      const known = folder.lines('../memory').length;
      child.kill('SIGUSR2');
      await expect.poll(() => folder.lines('../memory')).toHaveLength(known + 1);
      return Number(folder.lines('../memory').at(-1));
    },
  };
}
