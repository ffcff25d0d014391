import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isInstalled, TRACKIT } from './entrants.js';
import { makeTree } from './fixtures.js';
import { env, medians, probe } from './probe.js';

const PROJECT = join(import.meta.dirname, '..');
/** V8 compiles the hot code during the first seconds, which a day's use does not pay again. */
const WARM_UP_MS = 20_000;
const MEASURED_MS = 10_000;

const BACKLOG = `for (let n = 0; n < 800; n++) console.log('earlier line', n);`;
export const logging = (perSecond) => `${BACKLOG} let n = 0;
  setInterval(() => console.log('\\x1b[2m' + new Date().toTimeString().slice(0, 8) + '\\x1b[m GET /orders/' + n++, 200), ${1000 / perSecond})`;
const TRACES = `for (let n = 1; n <= 4000; n++) console.log('Error: request ' + n + '\\n    at handle (file:' + n + ':3)');`;
const SPINNER = `${BACKLOG} let n = 0; setInterval(() => process.stdout.write('\\r\\x1b[K' + '⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏'[n++ % 10] + ' building'), 80)`;

/** What trackit costs when it is left open, and what a tool's own watch mode saves. */
export async function* everyday() {
  const tenLines = await coreShare(serve, logging(10));
  yield ['10 log lines a second', tenLines, '% core'];
  yield* besideMprocs(logging(10), tenLines);
  yield [
    'the same after 4,000 stack traces',
    await coreShare(serve, TRACES + logging(10)),
    '% core',
    tenLines,
    'without them',
    1.3,
  ];
  for (const [name, script] of Object.entries({ '100 log lines a second': logging(100), 'a spinner': SPINNER })) {
    const share = await coreShare(serve, script);
    yield [name, share, '% core'];
    yield* besideMprocs(script, share);
  }
  yield* watchingCompiler();
}

function serve(command) {
  return [...TRACKIT, '--server', command];
}

async function* besideMprocs(script, ours) {
  if (isInstalled('mprocs'))
    yield ['  mprocs', await coreShare((command) => ['mprocs', command], script), '% core', ours, 'trackit'];
}

export function coreShare(argvFor, script, tree = makeTree(), warmUpMs = WARM_UP_MS) {
  writeFileSync(join(tree, 'server.cjs'), script);
  return probe(argvFor(`'${process.execPath}' server.cjs`), tree, async (run) => {
    await sleep(warmUpMs);
    const before = run.cpuMs();
    await sleep(MEASURED_MS);
    return (100 * (run.cpuMs() - before)) / MEASURED_MS;
  });
}

/** On a copy of this project's source. Each save changes the body of one function. */
async function* watchingCompiler() {
  const tree = makeTree();
  for (const name of ['source', 'cli.tsx', 'tsconfig.json', 'package.json'])
    cpSync(join(PROJECT, name), join(tree, name), { recursive: true });
  symlinkSync(join(PROJECT, 'node_modules'), join(tree, 'node_modules'));
  const file = join(tree, 'source/support/text.ts');
  const original = readFileSync(file, 'utf8');
  const tsc = [join(PROJECT, 'node_modules/.bin/tsc'), '--noEmit'];
  const timeAfterSave =
    ([program, ...args]) =>
    (round) => {
      writeFileSync(file, original.replace('999.5', `99${round}.5`));
      const startedAt = performance.now();
      const { status } = spawnSync(program, args, { cwd: tree, env });
      if (status !== 0) throw new Error(`${args.join(' ')} exited with ${status}`);
      return performance.now() - startedAt;
    };
  const [cold] = await medians(5, [timeAfterSave(tsc)]);
  const [asked] = await probe([...TRACKIT, ...tsc, '--watch'], tree, async (run) => {
    await run.painted('success');
    return medians(9, [timeAfterSave([...TRACKIT, '--wait'])]);
  });
  yield ['a cold tsc after a save', cold, 'ms'];
  yield ['--wait through tsc --watch', asked, 'ms', cold, 'the cold tsc', 0.33];
}
