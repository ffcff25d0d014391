import { expect, test } from 'vitest';
import { factFinder } from '../../../source/run/loop-guard/evidence.js';
import { OutputFolders } from '../../../source/run/loop-guard/output-folders.js';
import { RunObserver } from '../../../source/run/loop-guard/run-observer.js';
import { makeFolder } from '../../helpers/folder.js';

const RUNNING = { number: 2, startedAt: 0, isServer: false };
const ENDED = { ...RUNNING, endedAt: -5000 };
const SERVING = { ...RUNNING, isServer: true, upAt: 0 };
const other = (relation, run = RUNNING) => ({ ...run, startedAt: 1, relation });

function factsOf(folder, relativePath, { run, neighbours = [], ...rest }) {
  const path = folder.resolve(relativePath);
  const change = { path, relativePath, kind: 'modified', at: performance.now(), isInProject: true, ...rest };
  const scene = { run, neighbours, observer: new RunObserver('make', () => []), outputFolders: new OutputFolders() };
  return factFinder({ ...scene, members: () => [] })(change);
}

test.each([
  ['a.c', { run: ENDED }, { moment: 'idle' }],
  ['a.c', { run: { ...RUNNING, endedAt: -60_000, hasLeftovers: true } }, { moment: 'idle', isOpenInRun: false }],
  ['a.c', { run: RUNNING, sameBytes: 'rewritten' }, { moment: 'run', fileKind: 'source', sameBytes: 'rewritten' }],
  ['a.o', { run: RUNNING }, { isByProduct: true, isByEarlierJob: false }],
  ['a.o', { run: SERVING }, { isByProduct: false, moment: 'serving' }],
  ['a.o', { run: RUNNING, neighbours: [other('beside')] }, { isByProduct: false }],
  ['a.o', { run: ENDED, neighbours: [other('later')] }, { isByProduct: true, moment: 'run', author: { startedAt: 1 } }],
  ['a.o', { run: ENDED, neighbours: [other('later'), other('earlier')] }, { isByProduct: false, isByEarlierJob: true }],
  ['a.c', { run: ENDED, neighbours: [other('earlier', { ...SERVING, upAt: 9e9 })] }, { isByEarlierJob: false }],
  ['a.c', { run: ENDED, neighbours: [other('earlier', SERVING)] }, { moment: 'idle' }],
  ['a.c', { run: ENDED, neighbours: [other('beside')], sameBytes: 'rewritten' }, { sameBytes: undefined }],
  ['a.c', { run: ENDED, neighbours: [other('beside')] }, { isDuringOtherRun: true }],
  ['a.c', { run: RUNNING, neighbours: [other('beside')] }, { isDuringOtherRun: false }],
  ['dist/a.js', { run: RUNNING }, { outputFolder: expect.stringMatching(/dist$/) }],
  ['dist/a.js', { run: ENDED, neighbours: [other('beside')] }, { outputFolder: undefined }],
  ['node_modules', { run: RUNNING, isInstall: true }, { isScratchWork: true }],
  ['a.csv', { run: SERVING }, { fileKind: 'data' }],
])('%s with %j gives %j', (name, scene, facts) => {
  expect(factsOf(makeFolder({ [name]: '1' }), name, scene)).toMatchObject(facts);
});

test.each([
  ['that git tracks', 'git add a.csv', 'modified', 'other'],
  ['that git does not track', 'git add b.csv', 'modified', 'data'],
  ['that a checkout has brought', 'git add a.csv', 'created', 'other'],
  ['that a checkout has taken', 'rm a.csv; git add b.csv', 'deleted', 'other'],
  ['that comes while git writes another', 'git add b.csv', 'created', 'data'],
  ['that goes without git', 'rm a.csv', 'deleted', 'data'],
])('beside a server, a table %s', (_, command, kind, fileKind) => {
  const at = performance.now();
  const folder = makeFolder({ 'a.csv': '1', 'b.csv': '2' });
  folder.sh(`git init -q; ${command}`);
  expect(factsOf(folder, 'a.csv', { run: SERVING, kind, at }).fileKind).toBe(fileKind);
});
