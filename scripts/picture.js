// Runs the built program on small projects, and draws its screens into docs/pictures. It needs git, make and cc.
import { execSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import pty from '@lydell/node-pty';
import headless from '@xterm/headless';
import { linesOf, toSvg } from './screen-svg.js';

const root = join(import.meta.dirname, '..');

const CART = `export interface Item { name: string; price: number }

export function total(items: Item[]): number {
  return items.reduce((sum, item) => sum + item.price, 0);
}
`;
const SERVICES = `NAME       READY   STATUS      RESTARTS   AGE
api        1/1     Running     0          4d
checkout   1/1     Running     0          4d
importer   1/1     Running     0          2m
mailer     1/1     Running     1          9d
search     1/1     Running     0          9d
`;
const JOBS = `[jobs.build]
command = "tsc --strict --outDir dist src/cart.ts"
[jobs.server]
command = "node server.js"
after = "build"
ready = "listening"
[jobs.e2e]
command = "node --test"
after = "server"
`;
const commits = (...subjects) => subjects.map((subject) => `git commit -q --allow-empty -m '${subject}'`).join('; ');

/** Each waits for `ready`, makes its `change` and presses its `keys` as a user would, and is drawn once the screen shows `wanted`. */
const SCENES = {
  monitor: {
    args: ['-n', '2', '--diff', 'cat', 'services'],
    rows: 8,
    files: { services: SERVICES },
    change: `sed '/importer/d; /checkout/s/1.1     Running     0/0\\/1     Error       1/' services > ../new; mv ../new services`,
    wanted: /changed/,
  },
  graph: {
    args: ['git', 'log', '--graph', '--all', '--oneline'],
    rows: 21,
    columns: 160,
    files: { 'cart.ts': CART },
    setUp: `git init -qb main; ${commits('Start the shop')}; git add .; ${commits('Add a cart')}
      git checkout -qb coupons; ${commits('Read coupon codes', 'Take coupons off the total')}
      git checkout -q main; sed 's/item.price,/cents(item.price),/' cart.ts > ../new; mv ../new cart.ts; git add .
      ${commits('Round prices to cents')}; git merge -q --no-ff coupons -m 'Merge coupons'; git tag v1.0`,
    change: commits('Show the total in the header'),
    keys: [[/header/, 'jjjj\r']],
    wanted: /cents\(item[^]*\d+-\d+\/\d+/,
  },
  compiler: {
    args: ['-f', 'make'],
    rows: 15,
    files: {
      Makefile: 'CFLAGS = -Wall\nshop: main.o prices.o cart.o\n\tcc -o $@ $^\n',
      'main.c': 'int main(void) {\n  int count = 2;\n  return 0;\n}\n',
      'prices.c': 'int price = 1;\n',
      'cart.c': 'extern int price;\n\nint total(int count) {\n  return count * prise;\n}\n',
    },
    keys: [[/failed.*1 error/, 'L']],
    wanted: /2 warning[^]*#1 of/,
  },
  jobs: {
    args: [],
    rows: 11,
    files: {
      'trackit.toml': JOBS,
      '.gitignore': 'dist\n',
      'server.js': `require('./dist/cart.js'); require('http').createServer().listen(0, '127.0.0.1', () => console.log('listening'));`,
      'test/total.js': `require('node:test')('adds up', () => require('node:assert').equal(1 + 2, 3));`,
      'src/cart.ts': CART,
    },
    ready: /success.*up.*success/,
    change: `sed 's/item.price/item.cost/' src/cart.ts > ../cart.ts; mv ../cart.ts src`,
    wanted: /failed.*old code.*skipped[^]*1 error/,
  },
};

mkdirSync(join(root, 'docs/pictures'), { recursive: true });
for (const [name, scene] of Object.entries(SCENES))
  writeFileSync(join(root, `docs/pictures/${name}.svg`), await play(scene));

async function play({ args, rows, columns = 100, files = {}, setUp, ready = /success/, change, keys = [], wanted }) {
  const home = mkdtempSync(join(tmpdir(), 'picture-'));
  const cwd = join(home, 'shop');
  const homeFiles = {
    '.gitconfig': '[user]\nname = shop\nemail = shop@example.com\n',
    '.npmrc': 'update-notifier=false',
  };
  mkdirSync(cwd);
  writeFiles(home, homeFiles);
  writeFiles(cwd, files);
  const env = { HOME: home, LANG: 'C.UTF-8', PATH: join(root, 'node_modules/.bin') + delimiter + process.env.PATH };
  if (setUp) execSync(setUp, { cwd, env });
  const size = { cols: columns, rows };
  const terminal = new headless.Terminal({ ...size, allowProposedApi: true });
  const child = pty.spawn(process.execPath, [join(root, 'dist/cli.js'), ...args], {
    name: 'xterm-256color',
    ...size,
    cwd,
    env,
  });
  child.onData((data) => terminal.write(data));
  try {
    if (change) {
      await until(terminal, ready);
      execSync(change, { cwd, env });
    }
    for (const [shown, typed] of keys) {
      await until(terminal, shown);
      child.write(typed);
    }
    await until(terminal, wanted);
    return toSvg(terminal);
  } finally {
    child.kill('SIGTERM');
    await new Promise((resolve) => child.onExit(resolve));
    rmSync(home, { recursive: true });
  }
}

function writeFiles(folder, files) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
}

async function until(terminal, pattern) {
  const text = () =>
    linesOf(terminal)
      .map((line) => line.translateToString())
      .join('\n');
  for (let waited = 0; !pattern.test(text()); waited += 50) {
    if (waited > 60_000) throw new Error(`never saw ${pattern} in:\n${text()}`);
    await sleep(50);
  }
}
