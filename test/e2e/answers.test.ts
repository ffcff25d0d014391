import { spawnSync } from 'node:child_process';
import { describe, expect, onTestFinished, test } from 'vitest';
import { makeFolder } from '../helpers/folder.js';
import { ask, configOf, COUNT, GATE, startPlain, statesIn } from '../helpers/program.js';

const CHECK = `${COUNT} grep -q good source`;

async function running(folder, args) {
  const run = startPlain(folder, args);
  await expect.poll(() => run.stderr).toMatch(/ in .*s at |: up/);
  return run;
}

test.each([[[]], [['--json']]])('a job after one that has failed in a running trackit is skipped %j', async (flags) => {
  const folder = makeFolder({
    'trackit.toml': configOf({ check: 'false', publish: { command: COUNT, after: 'check' } }),
  });
  await running(folder, ['--job', 'check']);
  expect([(await ask(folder, flags)).status, folder.lines('../runs')]).toEqual([1, []]);
});

test.each([
  ['with an interval', { interval: 600 }, []],
  ['that watches only its env file', { watch: [], 'env-file': '.env' }, ['--job', 'check']],
  ['under --fresh', { watch: 'other' }, ['--fresh']],
])('a job %s gives no answer from an old run', async (_, keys, flags) => {
  const config = configOf({ check: { command: CHECK, ...keys }, other: 'true' });
  const folder = makeFolder({ source: 'good', other: '', '.env': '', 'trackit.toml': config });
  const run = await running(folder, []);
  await expect.poll(() => run.stderr).toContain('check: success');
  folder.write('source', 'bad');
  expect((await ask(folder, flags)).status).toBe(1);
});

describe('a trackit that cannot be asked', () => {
  const STACK = configOf({
    db: { command: 'echo >> ../servers; echo up; sleep 999', ready: 'up' },
    e2e: { command: 'true', after: 'db' },
    lint: 'true',
  });
  const REFUSAL = `const net = require('net');
    net.connect = () => {
      const socket = new net.Socket();
      process.nextTick(() => socket.destroy(Object.assign(new Error('refused'), { code: 'EPERM' })));
      return socket;
    };`;

  async function suspend({ child }) {
    child.kill('SIGSTOP');
    onTestFinished(() => child.kill('SIGCONT'));
    await expect.poll(() => spawnSync('ps', ['-o', 'stat=', '-p', child.pid]).stdout?.toString() ?? 'T').toMatch(/^T/);
  }

  test("is named, and another's pass is not the answer", async () => {
    const folder = makeFolder();
    const failing = await running(folder, ['false']);
    await running(folder, ['true']);
    await suspend(failing);
    const answer = await ask(folder, ['--json']);
    expect([answer.status, JSON.parse(answer.stdout).passed]).toEqual([3, false]);
    expect(answer.stderr).toContain(`pid ${failing.child.pid} is suspended`);
  });

  test('has the tasks of its file run by the asker', async () => {
    const folder = makeFolder({ 'trackit.toml': configOf({ lint: COUNT }) });
    await suspend(await running(folder, []));
    expect([(await ask(folder)).status, folder.lines('../runs').length]).toEqual([0, 2]);
  });

  test('from a sandbox gets no second server, and the asker says what to allow', async () => {
    const folder = makeFolder({ 'trackit.toml': STACK, '../refuse.cjs': REFUSAL });
    const run = await running(folder, []);
    await expect.poll(() => run.stderr).toContain('db: up');
    const answer = await ask(folder, ['--json'], '.', { NODE_OPTIONS: `-r ${folder.resolve('../refuse.cjs')}` });
    expect([answer.status, statesIn(answer)]).toEqual([3, { db: 'unknown', e2e: 'unknown', lint: 'passed' }]);
    expect([answer.stderr, folder.lines('../servers').length]).toEqual([
      expect.stringContaining('allow connecting'),
      1,
    ]);
  });
});

test('the answer says when two trackits run the same jobs', async () => {
  const folder = makeFolder({ 'trackit.toml': configOf({ lint: 'true' }) });
  await running(folder, []);
  await running(folder, []);
  expect((await ask(folder)).stderr).toMatch(/another trackit \(pid \d+\) runs the same/);
});

test('an extra run is not blamed on a file that is gone', async () => {
  const folder = makeFolder();
  await running(folder, ['touch gone.tmp; sleep 0.3; rm gone.tmp']);
  const { stderr } = await ask(folder);
  expect(stderr).toContain('a file came or went');
  expect(stderr).not.toMatch(/(?:because|after|-x) gone\.tmp/);
});

describe('an install is a change', () => {
  test.each([
    ['npm', 'node_modules/.package-lock.json'],
    ['pnpm', 'node_modules/.pnpm/lock.yaml'],
    ['Yarn', 'web/node_modules/.yarn-integrity'],
    ["Yarn's Plug'n'Play", '.pnp.cjs'],
    ['bun', 'node_modules/@shop/core/package.json'],
  ])('by %s', async (_, record) => {
    const folder = makeFolder({ '.gitignore': 'node_modules\n.pnp.*\n', [record]: 'good' });
    await running(folder, [`grep -q good ${record}`]);
    folder.write(record, 'broken');
    expect((await ask(folder)).status).toBe(1);
  });

  test('by pip, also unasked', async () => {
    const packages = '.venv/lib/python3.12/site-packages';
    const folder = makeFolder({
      '.gitignore': '.venv',
      '.venv/pyvenv.cfg': '',
      [`${packages}/dep-1.dist-info/RECORD`]: '',
    });
    const run = await running(folder, [`test -d ${packages}/dep-1.dist-info`]);
    folder.sh(`cd ${packages}; mkdir __pycache__`);
    expect((await ask(folder)).stderr).not.toContain('after');
    folder.sh(`cd ${packages}; mv dep-1.dist-info dep-2.dist-info`);
    await expect.poll(() => run.stderr).toMatch(/exit 1.*after \.venv/);
  });

  test('by the real npm, and a command that installs does not loop', async () => {
    const folder = makeFolder({
      '.gitignore': 'node_modules',
      'package.json': '{}',
      '../dep/package.json': '{"name":"dep","version":"1.0.0"}',
    });
    const install = '--silent --offline --no-audit';
    folder.sh(`cd ../dep; npm pack --silent; cd ../work; npm install ${install} ../dep/dep-1.0.0.tgz`);
    const run = await running(folder, [`${COUNT} rm -r node_modules; sleep 0.5; npm ci ${install}; sleep 0.5`]);
    await expect.poll(() => run.stderr).toMatch(/success.*after node_modules/);
    folder.write('saved', '');
    await expect.poll(() => run.stderr).toMatch(/success.*after saved\n$/);
    expect(folder.lines('../runs')).toHaveLength(3);
  });
});

describe('a file that git tracks counts', () => {
  test.each(['test/fixtures/node_modules/dep/f', 'fixtures/venv/f', 'notes~', '.f.swp'])('as %s', async (file) => {
    const folder = makeFolder({ [file]: 'good', 'fixtures/venv/pyvenv.cfg': '' });
    folder.sh('git init -q; git add -f .');
    await running(folder, [`grep -q good ${file}`]);
    folder.write(file, 'bad');
    expect((await ask(folder)).status).toBe(1);
  });

  test('when git rm removes it during a run', async () => {
    const folder = makeFolder({ '.gitignore': 'gen', 'gen/f': '' });
    folder.sh('git init -q; git add -f .');
    startPlain(folder, [`test -e gen/f; status=$?; ${COUNT} ${GATE} exit $status`]);
    await expect.poll(() => folder.lines('../runs')).toHaveLength(1);
    folder.sh('git rm -qf gen/f');
    await ask(folder, ['--timeout', '1000']);
    folder.write('../go', '');
    expect((await ask(folder)).status).toBe(1);
  });
});

test('a question sees a write that has raised no event', async () => {
  const folder = makeFolder({ source: 'good' });
  folder.sh('ln source ../alias');
  await running(folder, [CHECK]);
  await ask(folder);
  folder.write('../alias', 'bad');
  expect((await ask(folder)).status).toBe(1);
});
