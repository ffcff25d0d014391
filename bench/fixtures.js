import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const root = mkdtempSync(join(tmpdir(), 'trackit-bench-'));
process.on('exit', () => rmSync(root, { recursive: true, force: true }));

/** A folder that holds `file` and this many empty folders. */
export function makeTree(folders = 0) {
  const tree = mkdtempSync(join(root, 'tree-'));
  writeFileSync(join(tree, 'file'), 'FIRST\n');
  for (let index = 0; index < folders; index++) mkdirSync(join(tree, `${index % 100}/${index}`), { recursive: true });
  return tree;
}

/** A file of coloured lines like those of a revision graph, about 100 bytes each. `edited` changes one in 1000. */
export function makeLog(lines, edited = false) {
  const path = join(root, `log-${lines}-${edited}`);
  const line = (_, index) => {
    const hash = ((index * 40_503) % 2 ** 28).toString(16).padStart(7, '0');
    const verb = edited && index % 1000 === 500 ? 'Revert' : 'Update';
    return `* \x1b[31m|\x1b[m \x1b[32m|\x1b[m \x1b[33m${hash}\x1b[m ${verb} the part numbered ${index} and all that depends upon it again\n`;
  };
  writeFileSync(path, `FIRST\n${Array.from({ length: lines - 2 }, line).join('')}LAST\n`);
  return path;
}

/** A repository in which every tenth commit is a merge. The newest has the subject `NEWEST` and adds the line `BODY`. */
export function makeRepository(commits) {
  const tree = makeTree();
  const commit = (_, index) => {
    const mark = index + 1;
    const [subject, body] = mark === commits ? ['NEWEST', 'BODY'] : [`Update the part numbered ${mark}`, mark];
    const isOnSide = mark % 10 === 5;
    const parents = { 5: `from :${mark - 1}\n`, 9: `merge :${mark - 4}\n` }[mark % 10] ?? '';
    return (
      `commit refs/heads/${isOnSide ? 'side' : 'main'}\nmark :${mark}\ncommitter T <t@example.com> ${1e9 + mark} +0000\n` +
      `data <<E\n${subject}\nE\n${parents}M 644 inline file\ndata <<E\n${body}\nE\n\n`
    );
  };
  const git = (args, input) => execFileSync('git', args, { cwd: tree, input });
  git(['init', '-q', '-b', 'main']);
  git(['fast-import', '--quiet', '--force'], Array.from({ length: commits }, commit).join(''));
  git(['checkout', '-qf', 'main']);
  git(['commit-graph', 'write', '--reachable']);
  return tree;
}
