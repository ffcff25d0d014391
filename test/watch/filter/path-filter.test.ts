import { expect, test } from 'vitest';
import { PathFilter } from '../../../source/watch/filter/path-filter.js';

const counts = (spec, path) => new PathFilter('/root', spec).counts(`/root/${path}`, false);

test.each([
  [{ exclude: ['*.tmp'] }, ['a.tmp', '.hidden.tmp', 'new\nline.tmp'], ['src/a.tmp']],
  [{ exclude: ['**/*.tmp'] }, ['a.tmp', 'src/.deep/a.tmp'], ['a.txt']],
  [{ exclude: ['./build/', '/root/out'] }, ['build/a/b', 'out/a'], ['builder', 'src/build']],
  [{ include: ['src'] }, ['test/a'], ['src/a/b']],
  [{ extensions: ['js', 'd.ts'] }, ['a.json', 'a.ts', 'js'], ['a/b.js', 'a.d.ts']],
  [{ include: ['Makefile'], extensions: ['c'], exclude: ['gen'] }, ['a.h', 'gen/a.c'], ['Makefile', 'a.c']],
  [{ pattern: '^src/.*\\.hs$' }, ['a/src/A.hs'], ['src/A.hs']],
  [
    {},
    ['.f.swp', '.f.swx', '4913', '.#f', '#f#', '.f.kate-swp', 'f___jb_tmp___', '.git/refs/heads/main.lock'],
    ['Cargo.lock', '.git/HEAD', 'movie.swf', 'node_modules/a'],
  ],
])('%j', (spec, leftOut, counted) => {
  expect([...leftOut, ...counted].filter((path) => counts(spec, path))).toEqual(counted);
});
