import { spawn, spawnSync } from 'node:child_process';
import { expect, onTestFinished } from 'vitest';
import { Sampler } from '../../../../source/run/process/sampling/sampler.js';
import { platform } from '../../../../source/run/process/platform/index.js';
import { NO_SIGNS } from '../../../../source/run/schedule/observation.js';
import { onLinux } from '../../../helpers/program.js';

const SIGNS = { ...NO_SIGNS, builds: [{ tool: { name: 'tool', kind: 'server', command: /^tail\b/ }, prefix: '' }] };

function startShell(script) {
  const { pid } = spawn('sh', ['-c', script], { detached: true, stdio: 'ignore' });
  onTestFinished(() => void process.kill(-pid, 'SIGKILL'));
  const shell = { pid, hidden: [] };
  const membersIn = (table) => table.filter(({ group, name }) => group === pid && !shell.hidden.includes(name));
  const resting = () => membersIn(platform.list()).flatMap(({ name, isBusy }) => (isBusy ? [] : name));
  const sampler = new Sampler({ spec: { schedule: {} }, membersIn, leader: () => pid, files: () => [] });
  return Object.assign(shell, { resting: () => resting().sort(), sample: (signs) => sampler.sample(signs, 0) });
}

// The table is read one process at a time, so one sample can show a parent as it was, and its child as gone.
onLinux.each([
  ['the child that its shell waits for', ['sleep']],
  ['the shell itself', ['sleep', 'sh']],
])('a command is not taken for its tool alone in the moment that %s ends', async (_, ended) => {
  const shell = startShell('tail -f /dev/null & sleep 999; exit 7');
  await expect.poll(shell.resting).toEqual(['sh', 'sleep', 'tail']);
  expect(shell.sample(SIGNS)).toMatchObject({ isToolsOnly: false, bystander: 'sleep' });
  shell.hidden = ended;
  expect(shell.sample(SIGNS).isToolsOnly).toBe(false);
});

onLinux('a tool that starts and speaks within one turn of the event loop is not taken for gone', async () => {
  const shell = startShell('kill -STOP $$; tail -f /dev/null; exit 7');
  await expect.poll(() => platform.find(shell.pid).isSuspended).toBe(true);
  shell.sample(NO_SIGNS);
  process.kill(shell.pid, 'SIGCONT');
  // Waiting with `await` would end the turn.
  for (let tries = 0; tries < 3000 && shell.resting().join() !== 'sh,tail'; tries++) spawnSync('sleep', ['0.01']);
  expect([shell.sample(SIGNS).isToolsOnly, shell.sample(SIGNS).isToolsOnly]).toEqual([false, true]);
});

onLinux('two samples within one turn of the event loop do not share a table', async () => {
  const shell = startShell('tail -f /dev/null; exit 7');
  await expect.poll(shell.resting).toEqual(['sh', 'tail']);
  const first = shell.sample(SIGNS);
  expect(shell.sample(SIGNS).at).toBeGreaterThan(first.at);
});
