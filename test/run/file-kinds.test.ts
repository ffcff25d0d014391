import { expect, test } from 'vitest';
import { fileKindOf, isProgramSource, isSetUp, kindOfFile } from '../../source/run/file-kinds.js';

test.each([
  ['source', 'server.js app/views.py uploads/handler.go views/cart.ejs config.yaml tsconfig.json .env.local README.md'],
  ['record', 'shop.db shop.db-journal db.sqlite3-wal log/access.log app.log.1 app.sock server.pid nohup.out'],
  ['data', 'result.csv results.json logo.png public/uploads/notes.txt media/a 5f1c0de2a97b4c3e8d6f0a1b2c3d4e5f'],
  ['data', 'var/sessions/abc var/tmp/1766650000000.bin files/123e4567-e89b-12d3-a456-426614174000.json'],
  ['source', 'uploads/page.html app/sessions/edit.erb report.html db/20260101093000-add-cart.sql Cargo.lock'],
  ['record', 'cache.lock data/index.mdb.lock shop.db3-wal app.log.2026-01-01 admin/error_log'],
  ['other', 'app/sessions/edit.haml docs/media/intro.adoc fixtures/results.json 20260101093000-add-cart.xml'],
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
  ['poetry.lock', true, true],
  ['shop.db.lock', false, false],
])('%s: set-up %s, and loaded by a program %s', (path, ...expected) => {
  expect([isSetUp(path), isProgramSource(path)]).toEqual(expected);
});

test.each([
  ['prices.csv', {}, 'data'],
  ['prices.csv', { isNamed: true }, 'source'],
  ['prices.csv', { isPicked: true }, 'other'],
  ['shop.db', { isNamed: true }, 'other'],
  ['a.js', { isPicked: true }, 'source'],
])('%s with %j is %s', (relativePath, how, kind) => {
  expect(fileKindOf({ relativePath, ...how })).toBe(kind);
});
