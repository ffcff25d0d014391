import { expect, test } from 'vitest';
import { resolveJob } from '../../../source/options/resolve-job.js';
import { execute } from '../../../source/run/process/execution.js';
import { makeFolder } from '../../helpers/folder.js';

const RUNS = 300;

test.each([
  ['a pty', { pty: true }],
  ['a pipe', { pty: false }],
  ['a pty with a keyboard', { stdin: true }],
])('every byte of hundreds of short runs arrives on %s', async (_, values) => {
  const folder = makeFolder();
  folder.sh('for n in $(seq 80); do echo > file$n; done');
  const draft = { name: 'ls', command: ['ls', '-l'], cwd: folder.path, values };
  const { command } = resolveJob(draft, { onTerminal: true, isPlain: false, stdin: 'keyboard' });
  const outputs = new Set();
  for (let run = 0; run < RUNS; run++) {
    let text = '';
    const context = { changed: [], mark: 'changed', size: undefined, warn: () => undefined };
    await execute(command, context, (bytes) => void (text += bytes)).exited;
    outputs.add(text.replaceAll('\r\n', '\n'));
  }
  expect([...outputs]).toEqual([folder.sh('ls -l')]);
});
