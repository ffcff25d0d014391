import { expect, test } from 'vitest';
import { Run } from '../../source/run/run.js';

test.each([
  ['a command that may be a server', 'change', false, true],
  ["a monitor's later run", 'interval', false, false],
  ['a task', 'start', true, false],
])('whether the first output of %s is worth a sample', (_, cause, isTask, isWorthIt) => {
  const spec = { title: 'job', command: { cwd: '/' }, schedule: { isTask } };
  const run = new Run(spec, {}, {}, { cause, paths: [] });
  expect(run.awaitsFirstOutput).toBe(isWorthIt);
  run.noteOutput(Buffer.from('listening\n'));
  expect(run.awaitsFirstOutput).toBe(false);
});
