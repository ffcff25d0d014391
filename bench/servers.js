import { spawn } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { TRACKIT } from './entrants.js';
import { coreShare } from './everyday.js';
import { makeTree } from './fixtures.js';

const LISTENS = `require('net').createServer().listen(0, '127.0.0.1');`;
const LOGS = `let n = 0; setInterval(() => console.log('job', n++, 'is done'), 2000);`;
/** The number of its watches keeps changing, and none of them is on the project. */
const WATCHES = `const { watch, mkdtempSync } = require('fs'); setInterval(() => watch(mkdtempSync('../watched-')), 1000);`;
/** After listing a large tree, V8 compacts its heap a few times. That is over by then, and is no cost of sampling. */
const TIDYING_MS = 35_000;
const unmarked = (command) => [...TRACKIT, command];

/** What it costs to sample the processes of a command that is not known to be a server. */
export async function* servers() {
  const others = Array.from({ length: 400 }, () => spawn('sleep', ['999'], { stdio: 'ignore' }));
  try {
    yield row('a server beside 400 other processes', await coreShare(unmarked, LISTENS + LOGS));
    yield row('a worker without a port beside them', await coreShare(unmarked, LOGS));
  } finally {
    for (const other of others) other.kill();
  }
  const tree = makeLargeProject();
  yield row('a server in 100,000 files', await coreShare(unmarked, LISTENS + LOGS + WATCHES, tree, TIDYING_MS));
  yield row('a worker without a port in them', await coreShare(unmarked, LOGS + WATCHES, tree, TIDYING_MS));
}

function row(what, share) {
  return [what, share, '% core'];
}

function makeLargeProject() {
  const tree = makeTree();
  for (let folder = 0; folder < 1000; folder++) {
    mkdirSync(join(tree, `${folder}`));
    for (let file = 0; file < 100; file++) writeFileSync(join(tree, `${folder}/${file}.js`), '');
  }
  return tree;
}
