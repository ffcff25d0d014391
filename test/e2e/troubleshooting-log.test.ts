import { expect, test } from 'vitest';
import { makeFolder } from '../helpers/folder.js';
import { ask, awaitRuns, COUNT, startPlain } from '../helpers/program.js';

test('the log says why each change did or did not cause a run, and holds no output', async () => {
  const folder = makeFolder({ '.gitignore': '*.out\n' });
  const env = { ...process.env, TRACKIT_LOG: 'trackit.txt', SECRET: 'hunter2' };
  startPlain(folder, ['--server', `${COUNT} echo $SECRET; sleep 999`], { env });
  await awaitRuns(folder, 1);
  folder.sh('touch a.out b.c');
  await ask(folder);
  await awaitRuns(folder, 2);
  const log = folder.read('trackit.txt');
  for (const line of [
    /a\.out.*ignore/,
    /b\.c created: counted/,
    /run: .* starts \(a change: b\.c/,
    /signal: SIGTERM/,
    /--wait: answered/,
    /watch/,
  ]) {
    expect(log).toMatch(line);
  }
  expect(log).not.toMatch(/hunter2|trackit\.txt/);
});
