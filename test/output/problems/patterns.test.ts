import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PROJECT } from '../../helpers/program.js';

const READERS = 'source/output/problems/readers';
const files = [
  ...readdirSync(join(PROJECT, READERS)).map((name) => `${READERS}/${name}`),
  'source/output/runner-prefixes.ts',
];
const PATTERN = /^(?:\/\/ e\.g\. (.*)\n)?(?:export )?const (\w+) =\s+\/(.+)\/([a-z]*);$/gm;

const patterns = files.flatMap((file) => [...readFileSync(join(PROJECT, file), 'utf8').matchAll(PATTERN)]);

test("each of the readers' patterns matches the line in its comment", () => {
  const misfits = patterns.filter(([, example, , source, flags]) => !new RegExp(source, flags).test(example ?? ''));
  expect(patterns.length).toBeGreaterThan(100);
  expect(misfits.map(([, , name]) => name)).toEqual([]);
});
