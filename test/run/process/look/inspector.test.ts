import { spawn } from 'node:child_process';
import { expect, onTestFinished } from 'vitest';
import { Inspector } from '../../../../source/run/process/look/inspector.js';
import { platform } from '../../../../source/run/process/platform/index.js';
import { NO_SIGNS } from '../../../../source/run/schedule/observation.js';
import { onLinux } from '../../../helpers/program.js';

const SIGNS = { ...NO_SIGNS, builds: [{ tool: { name: 'tool', kind: 'server', command: /^tail\b/ }, prefix: '' }] };

// The table is read one process at a time, so one look can show a parent as it was, and its child as gone.
onLinux.each([
  ['the child that its shell waits for', ['sleep']],
  ['the shell itself', ['sleep', 'sh']],
])('a command is not taken for its tool alone in the moment that %s ends', async (_, ended) => {
  const script = 'tail -f /dev/null & sleep 999; exit 7';
  const { pid: leader } = spawn('sh', ['-c', script], { detached: true, stdio: 'ignore' });
  onTestFinished(() => void process.kill(-leader, 'SIGKILL'));
  let hidden = [];
  const membersIn = (table) => table.filter(({ group, name }) => group === leader && !hidden.includes(name));
  const resting = () => membersIn(platform.list()).flatMap(({ name, isBusy }) => (isBusy ? [] : name));
  await expect.poll(() => resting().sort()).toEqual(['sh', 'sleep', 'tail']);

  const inspector = new Inspector({ membersIn, leader: () => leader, files: () => [] });
  expect(inspector.look(SIGNS, 0)).toMatchObject({ isToolsOnly: false, bystander: 'sleep' });
  hidden = ended;
  expect(inspector.look(SIGNS, 0).isToolsOnly).toBe(false);
});
