import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PROJECT } from '../../helpers/program.js';

const MATCHERS = 'source/output/problems/matchers';
const files = [
  ...readdirSync(join(PROJECT, MATCHERS)).map((name) => `${MATCHERS}/${name}`),
  'source/output/runner-prefixes.ts',
];
const PATTERN = /^(?:\/\/ e\.g\. (.*)\n)?(?:export )?const (\w+) =\s+\/(.+)\/([a-z]*);$/gm;

const patterns = files.flatMap((file) => [...readFileSync(join(PROJECT, file), 'utf8').matchAll(PATTERN)]);

test("each of the matchers' patterns matches the line in its comment", () => {
  const misfits = patterns.filter(([, example, , source, flags]) => !new RegExp(source, flags).test(example ?? ''));
  expect(patterns.length).toBeGreaterThan(100);
  expect(misfits.map(([, , name]) => name)).toEqual([]);
});
