import { expect, test } from 'vitest';
import { PathFilter } from '../../../source/watch/filter/path-filter.js';

const counts = ({ kind = 'tree', ...spec }, path) =>
  new PathFilter('/root', { path: '/root', kind }, spec).counts(`/root/${path}`, false);

test.each([
  [{ exclude: ['*.tmp'] }, ['a.tmp', '.hidden.tmp', 'new\nline.tmp'], ['src/a.tmp']],
  [{ exclude: ['**/*.tmp'] }, ['a.tmp', 'src/.deep/a.tmp'], ['a.txt']],
  [{ exclude: ['./build/', '/root/out'] }, ['build/a/b', 'out/a'], ['builder', 'src/build']],
  [{ include: ['src'] }, ['test/a'], ['src/a/b']],
  [{ extensions: ['js', 'd.ts'] }, ['a.json', 'a.ts', 'js'], ['a/b.js', 'a.d.ts']],
  [{ include: ['Makefile'], extensions: ['c'], exclude: ['gen'] }, ['a.h', 'gen/a.c'], ['Makefile', 'a.c']],
  [
    { include: ['app/(shop)/**', '[!a]1', 'c++/*', '@(x|y).js'] },
    ['app/shop/a', 'a1', 'cc/a'],
    ['app/(shop)/a', 'b1', 'c++/a', 'y.js'],
  ],
  [{ base: '/', include: ['root/**/*.ts'], exclude: ['root/gen', 'root'] }, ['gen/a.ts', 'a.js'], ['a.ts', 'b/a.ts']],
  [
    { kind: 'project' },
    ['.hg/a', 'a/.jj/b', '.svn/a', 'a/__pycache__/a.pyc', '.mypy_cache/a', 'a.tsbuildinfo', '.DS_Store', 'a.c~'],
    ['.hgignore', 'a.py'],
  ],
  [{ kind: 'project', include: ['.DS_Store', '*.c*'] }, ['a.c~'], ['.DS_Store', 'a.c']],
  [{ pattern: '^src/.*\\.hs$' }, ['a/src/A.hs'], ['src/A.hs']],
  [
    {},
    ['.f.swp', '.f.swx', '4913', '.#f', '#f#', '.f.kate-swp', 'f___jb_tmp___', '.git/refs/heads/main.lock'],
    ['Cargo.lock', '.git/HEAD', 'movie.swf', 'node_modules/a'],
  ],
])('%j', (spec, leftOut, counted) => {
  expect([...leftOut, ...counted].filter((path) => counts(spec, path))).toEqual(counted);
});
