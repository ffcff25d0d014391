import { expect, test } from 'vitest';
import { makeFolder } from '../helpers/folder.js';
import { ask, onLinux, startPlain } from '../helpers/program.js';
import { startScreen } from '../helpers/screen.js';
import { freePort, pageAt } from '../helpers/server.js';

const FRAMES = String.raw`'\n    at step (/usr/lib/frame.js:1:1)'.repeat(60)`;

/** A server that logs an error with a long stack for /error, and thirty other lines for anything else. */
async function loggingServer(more = '') {
  const port = await freePort();
  const folder = makeFolder({
    'page.js': '',
    'server.js': String.raw`${more} require('http').createServer(({ url }, reply) => {
      console.log(url === '/error' ? 'TypeError: cart is empty\n    at total (page.js:1:1)' + ${FRAMES} : (url + '\n').repeat(30) + 'end of ' + url);
      reply.end();
    }).listen(${port}, '127.0.0.1');`,
  });
  const screen = startScreen(folder, ['node', 'server.js']);
  await screen.expectStatus(/^ up /);
  return { folder, screen, request: (path) => pageAt(port, path) };
}

onLinux('each new error comes into view at its message, and the log is followed again afterwards', async () => {
  const { screen, request } = await loggingServer();
  for (const path of ['/first', '/second']) {
    await request(path);
    await screen.expectText(`end of ${path}`);
    await request('/error');
    await screen.expectText(/cart is empty(?:\n.*at .*){15}/);
  }
});

onLinux('the view of a reader who has scrolled is not moved', async () => {
  const { screen, request } = await loggingServer();
  await request('/first');
  await screen.expectText('end of');
  screen.type('kk');
  await screen.expectStatus('7-29/31');
  await request('/error');
  await screen.expectStatus('7-29/93');
});

onLinux('an error is over once its file is saved, although the server says nothing', async () => {
  const { folder, screen, request } = await loggingServer(`require('fs').watch('.', () => {});`);
  await request('/error');
  await screen.expectStatus('1 error');
  folder.write('other.js', '1');
  await screen.expectStatus(/no reload: other.js.*1 error/);
  folder.write('page.js', '1');
  await screen.expectStatus(/^ up (?!.*error)/);
  expect(screen.text()).not.toContain('cart is empty');
});

onLinux('a request that writes to the database and then throws does not fail a marked server', async () => {
  const port = await freePort();
  const source = `const fs = require('fs'); fs.watch('server.js', () => {});
    require('http').createServer((_, reply) => (fs.appendFileSync('shop.db', 'row'), console.log(new Error('no cart')), reply.end())).listen(${port}, '127.0.0.1');`;
  const folder = makeFolder({ 'server.js': source });
  const run = startPlain(folder, ['--server', '--no-restart', 'node', 'server.js']);
  await expect.poll(() => run.stderr).toContain(': up');
  await pageAt(port);
  await expect.poll(() => run.stdout).toContain('no cart');
  expect((await ask(folder)).status).toBe(0);
});

test('an error that names no file comes into view, and is left in the terminal', async () => {
  const folder = makeFolder({
    'boot.js': `console.log('starting\\n'.repeat(30) + 'ERROR [Injector] no mailer' + ${FRAMES}); process.exitCode = 1;`,
  });
  const screen = startScreen(folder, ['node', 'boot.js']);
  await screen.expectStatus('failed');
  await screen.expectText('no mailer');
  screen.type('q');
  await screen.expectText(/trackit: node boot.js: failed[^]*no mailer/);
});

/** Each part builds its own file when that is saved, and prints under a runner's prefix. */
const RUNNER = `const fs = require('fs');
  for (const name of ['web', 'api']) {
    let timer;
    const build = () => console.log('[' + name + '] ' + fs.readFileSync(name + '.txt', 'utf8'));
    fs.watch(name + '.txt', () => (clearTimeout(timer), (timer = setTimeout(build, 100))));
    build();
  }`;

onLinux("under a runner, one part's reload leaves the other's error standing", async () => {
  const folder = makeFolder({ 'dev.js': RUNNER, 'web.txt': 'built', 'api.txt': 'built' });
  const screen = startScreen(folder, ['--server', '--no-restart', 'node', 'dev.js']);
  await screen.expectStatus(/^ up /);
  for (const name of ['web', 'api']) {
    folder.write(`${name}.txt`, `${name}.txt:1:1: error: bad ${name}`);
    await screen.expectText(`bad ${name}`);
  }
  await screen.expectStatus('2 errors');
  folder.write('api.txt', 'api is mended');
  await screen.expectText(/bad web[^]*api is mended/);
  await screen.expectStatus('1 error');
  expect((await ask(folder)).status).toBe(1);
  folder.write('web.txt', 'web is mended');
  await screen.expectStatus(/^ up (?!.*error)/);
});

onLinux.each(['paper.aux', 'bundle.js', 'out.txt'])(
  "a watcher's own %s neither ends its error nor is named",
  async (output) => {
    const watcher = `const fs = require('fs'); let timer;
    const build = () => {
      console.log(fs.readFileSync('paper.tex', 'utf8'));
      setTimeout(() => fs.writeFileSync('${output}', '' + Math.random()), 300);
      setTimeout(() => console.log('done'), 900);
    };
    fs.watch('paper.tex', () => (clearTimeout(timer), (timer = setTimeout(build, 200))));`;
    const folder = makeFolder({ 'dev.js': watcher, 'paper.tex': 'good' });
    const screen = startScreen(folder, ['node', 'dev.js'], { columns: 120 });
    await screen.expectStatus(/^ watching /);
    for (const word of ['first', 'second']) {
      folder.write('paper.tex', `paper.tex:1:1: error: ${word}`);
      await screen.expectText(new RegExp(`error: ${word}\ndone`));
      await screen.expectStatus(/^ failed .*1 error.*after paper.tex {2}/);
    }
  },
);

test("a run is said to come after the user's save, and messages name the whole command", async () => {
  const folder = makeFolder({ 'a.js': '1', 'log.txt': '' });
  folder.write('check.sh', 'echo $$ > log.txt; echo started; until [ -e ../go ]; do sleep 0.02; done');
  const run = startPlain(folder, ['sh', 'check.sh']);
  await expect.poll(() => run.stdout).toContain('started');
  expect((await ask(folder, ['--timeout', '500'])).stderr).toContain('waiting for sh check.sh');
  folder.sh('echo 2 > a.js; sleep 0.3; touch ../go');
  await expect.poll(() => run.stderr.split('\n')[1]).toMatch(/, after a\.js$/);
});
