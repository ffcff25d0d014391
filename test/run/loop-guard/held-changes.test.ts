import { expect, test } from 'vitest';
import { HeldChanges } from '../../../source/run/loop-guard/held-changes.js';
import { shapeOf } from '../../../source/run/loop-guard/streaks.js';

const changeOf = (name) => ({ path: `/root/${name}`, relativePath: name, kind: 'modified' });

function holding(written, others) {
  const pathOf = (name) => `/root/${name}`;
  const seemsOwn = (path) => written.some((name) => shapeOf(pathOf(name)) === shapeOf(path));
  const held = new HeldChanges(() => [...written, ...others].map(pathOf), seemsOwn);
  for (const change of written.map(changeOf)) held.add(change);
  return held;
}

test.each([
  [['report.txt'], ['notes.txt'], 'report.txt'],
  [['out/a.js', 'out/b/c.js'], ['src/a.js'], 'out'],
  [['log-17.txt', 'log-18.txt'], ['log-3.txt', 'notes.txt'], "'log-*.txt'"],
  [['app.db', 'access.log'], ['main.js'], 'app.db'],
  [['a.o', 'b.o'], ['a.c'], "'*.o'"],
  [['build', 'build/a'], [], 'build'],
  [['build/a/b', 'build'], [], 'build'],
  [['1734', '2811'], ['source'], "'[0-9]*'"],
  [['17.txt', '28.txt'], ['notes.txt'], "'[0-9]*.txt'"],
  [['paper.log', 'paper.pdf'], ['paper.tex'], 'paper.log'],
  [['src/a.js', 'src/b.js'], ['src/a.ts'], "'src/*.js'"],
  [['src/a.js', 'src/lib/b.js'], ['src/a.ts'], "'src/**/*.js'"],
  [['src/gen-a.ts', 'src/gen-b.ts'], ['src/main.ts'], "'src/gen-*.ts'"],
  [['src/a.ts', 'src/b.ts'], ['src/main.ts'], 'src/a.ts'],
])('writing %j beside %j suggests %s', (written, others, glob) => {
  expect(holding(written, others).notice).toBe(`held ${written[0]}: try -x ${glob}`);
});
