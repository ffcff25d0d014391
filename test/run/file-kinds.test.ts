import { expect, test } from 'vitest';
import { isProgramSource, isSetUp, kindOfFile } from '../../source/run/file-kinds.js';

test.each([
  ['source', 'server.js app/views.py uploads/handler.go views/cart.ejs config.yaml tsconfig.json .env.local README.md'],
  ['record', 'shop.db shop.db-journal db.sqlite3-wal log/access.log app.log.1 app.sock server.pid nohup.out'],
  ['data', 'result.csv results.json logo.png uploads/page.html media/a 5f1c0de2a97b4c3e8d6f0a1b2c3d4e5f'],
  ['other', 'state.json notes.txt Makefile .env.example catalog'],
])('these are of the kind %s: %s', (kind, paths) => {
  expect(paths.split(' ').filter((path) => kindOfFile(path) !== kind)).toEqual([]);
});

test.each([
  ['.env', true, true],
  ['api/package.json', true, true],
  ['server.js', false, true],
  ['README.md', false, false],
  ['shop.db', false, false],
])('%s: set-up %s, and loaded by a program %s', (path, ...expected) => {
  expect([isSetUp(path), isProgramSource(path)]).toEqual(expected);
});
