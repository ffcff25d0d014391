import { spawnSync } from 'node:child_process';
import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { installedPeers, isInstalled, TRACKIT } from './entrants.js';
import { makeLog, makeTree } from './fixtures.js';
import { env, medians, probe } from './probe.js';

const tree = makeTree();
const node = (script) => [process.execPath, '-e', `${script}; setTimeout(() => {}, 1e6)`];
const watching = (...flags) => [...TRACKIT, '-t', '.', ...flags, '-c', 'cat file'];

const timeTo = (argv, text) => () => probe(argv, tree, async (run) => (await run.painted(text)) - run.startedAt);

/** Yields rows of [what, figure, unit, the figure that it is set against, that one's name, the target ratio]. */
export async function* speed() {
  const peers = installedPeers();
  const contenders = [node('console.log("FIRST")'), watching(), ...peers.map(([, argv]) => argv('cat file'))];
  // The first full-screen session writes the code cache.
  await timeTo(watching(), 'FIRST')();
  const [bare, start, ...peerStarts] = await medians(
    15,
    contenders.map((argv) => timeTo(argv, 'FIRST')),
  );
  yield ['bare Node to first output (N)', bare, 'ms'];
  yield ['start to first output', start, 'ms', bare, 'N'];
  for (const [index, [name]] of peers.entries()) yield [`  ${name}`, peerStarts[index], 'ms', bare, 'N'];

  yield ['save to screen, default', await saveToScreen(watching()), 'ms'];
  yield ['save to screen, -s 0', await saveToScreen(watching('-s', '0')), 'ms', bare, 'N'];
  const respawn = `fs.watch('.', () => child_process.spawn('sh', ['-c', 'cat file'], { stdio: 'inherit' })); console.log('FIRST')`;
  yield ['  bare Node: fs.watch and spawn', await saveToScreen(node(respawn)), 'ms', bare, 'N'];
  for (const [name, argv] of peers) yield [`  ${name}`, await saveToScreen(argv('cat file')), 'ms', bare, 'N'];

  yield* million(bare);
  yield* await probe(watching(), tree, asking);
  yield* await probe(watching(), tree, idle);
}

async function* million(bare) {
  const log = makeLog(1_000_000);
  const show = (...flags) => [...TRACKIT, ...flags, '-c', `cat ${log}`];
  const hold = `const kept = []; child_process.spawn('sh', ['-c', 'cat ${log}']).stdout.on('data', (bytes) => kept.push(bytes)).on('end', () => console.log('LAST'))`;
  const barePty = ['sh', '-c', `stty -opost; cat ${log}; sleep 99`];
  const [floor, whole, streamed, ptyFloor, onPty] = await medians(9, [
    ...[node(hold), show('-f'), show('-if')].map((argv) => timeTo(argv, 'LAST')),
    () => probe(barePty, tree, async (run) => (await run.received(statSync(log).size)) - run.startedAt),
    timeTo([...TRACKIT, '-f', 'cat', log], 'LAST'),
  ]);
  yield ['bare Node reading a million lines (F)', floor, 'ms'];
  yield ['a million lines by pipe, with -c', whole, 'ms', floor, 'F'];
  yield ['the same with -i', streamed, 'ms', floor, 'F'];
  yield ['a bare pty passing them on (P)', ptyFloor, 'ms'];
  yield ['a million lines with no flags, on a pty', onPty, 'ms', ptyFloor, 'P'];
  if (isInstalled('mprocs')) yield ['  mprocs', await timeTo(['mprocs', `cat ${log}`], 'LAST')(), 'ms', floor, 'F'];
  const [peak, key] = await probe(show('-i'), tree, async (run) => {
    await run.painted('success');
    await sleep(1500);
    return [run.peakMebibytes(), await keyToFrame(run, () => ['j', /\d/])];
  });
  yield ['peak memory for it', peak, 'MiB', statSync(log).size / 2 ** 20, 'the output'];
  yield ['key to frame in those lines', key, 'ms', bare, 'N'];
  const flood = [...TRACKIT, `while :; do cat ${log}; done`];
  yield ['the bars during a flood at launch', (await medians(9, [timeTo(flood, 'help')]))[0], 'ms'];
  const inFlood = await probe([...TRACKIT, '-ifc', `while :; do cat ${log}; done`], tree, async (run) => {
    await run.painted('Update');
    return keyToFrame(run, (round) => ['?', round % 2 === 0 ? 'Suspend' : 'Update']);
  });
  yield ['key to frame during a flood', inFlood, 'ms', bare, 'N'];
}

async function saveToScreen(argv) {
  const figure = await probe(argv, tree, async (run) => {
    await run.painted('FIRST');
    const save = async (round) => {
      await sleep(700);
      const [seen, savedAt] = [run.painted(`save${round}.`), performance.now()];
      writeFileSync(join(tree, 'file'), `save${round}.\n`, { flag: 'r+' });
      return (await seen) - savedAt;
    };
    return (await medians(15, [save]))[0];
  });
  writeFileSync(join(tree, 'file'), 'FIRST\n');
  return figure;
}

export async function keyToFrame(run, stepOf) {
  const press = async (round) => {
    await sleep(100);
    const [key, expected] = stepOf(round);
    const [seen, pressedAt] = [run.painted(expected), performance.now()];
    run.type(key);
    return (await seen) - pressedAt;
  };
  return (await medians(41, [press]))[0];
}

async function asking(run) {
  await run.painted('FIRST');
  const time = (flag) => () => {
    const startedAt = performance.now();
    const { status } = spawnSync(TRACKIT[0], [TRACKIT[1], flag], { cwd: tree, env });
    if (status !== 0) throw new Error(`trackit ${flag} exited with ${status}`);
    return performance.now() - startedAt;
  };
  const [version, answer] = await medians(21, [time('--version'), time('--wait')]);
  return [['a fresh --wait, beyond --version', answer - version, 'ms']];
}

async function idle(run) {
  await run.painted('FIRST');
  // V8 tidies its heap once, some seconds after start.
  await sleep(12_000);
  const [wakeUps, bytes] = [run.wakeUps(), run.bytes()];
  await sleep(5000);
  return [
    ['idle wake-ups', (run.wakeUps() - wakeUps) / 5, '/s'],
    ['drawn while idle', run.bytes() - bytes, 'bytes'],
  ];
}
