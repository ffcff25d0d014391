import { readFileSync } from 'node:fs';
import { basename, dirname, relative } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Output } from '../../../source/output/output.js';
import { ProblemFinder } from '../../../source/output/problems/problem-finder.js';
import { byUrgency } from '../../../source/output/problems/problem.js';
import { makeFolder } from '../../helpers/folder.js';
import { complete } from '../../helpers/output.js';

// Each sample is a real run of a tool on a small project that was broken in one way, on a pty and on a pipe.
// The project's folder is renamed to /project, and the tools' folders are moved to where they usually are.
const sample = (name) => readFileSync(new URL(`../samples/causes/${name}`, import.meta.url), 'utf8');
const CASES = Object.entries(JSON.parse(sample('index.json')));

function projectWith(files) {
  const manifestOf = (file) =>
    JSON.stringify({ name: file === 'package.json' ? 'shop' : `@shop/${basename(dirname(file))}` });
  return makeFolder(
    Object.fromEntries(files.map((file) => [file, file.endsWith('package.json') ? manifestOf(file) : ''])),
  );
}

/** The problems at the end, when the output comes in pieces of this size and is scanned after each. */
function problemsIn(folder, text, pieceSize) {
  const bytes = Buffer.from(text.replaceAll('/project', folder.path));
  const finder = new ProblemFinder(folder.path);
  const output = new Output(2 ** 24, { columns: 120, rows: 40 });
  for (let at = 0; at < bytes.length; at += pieceSize) {
    output.write(bytes.subarray(at, at + pieceSize));
    complete(finder.scan(output));
  }
  output.finish();
  return complete(finder.scan(output));
}

describe.each(['pty', 'pipe'])('on a %s', (mode) => {
  test.each(CASES)('%s: the first problem is the cause', (name, { files, cause, says }) => {
    const folder = projectWith(files);
    const problems = problemsIn(folder, sample(`${name}.${mode}.txt`), Infinity);
    const [first, ...others] = byUrgency(problems, true);
    const { path = '', row, column } = first?.places[0] ?? {};
    expect(`${relative(folder.path, path)}:${row}:${column}:`).toContain(`${cause}:`);
    expect(first.message).toContain(says);
    expect(first.severity).not.toBe('warning');
    expect(others.filter(({ severity }) => severity !== 'warning')).toEqual([]);
    expect(problemsIn(folder, sample(`${name}.${mode}.txt`), 50)).toEqual(problems);
  });
});
