import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { manPage, reference } from '../scripts/manual.js';
import { findFlag, flags, longNames } from '../source/options/flags.js';
import { PROJECT } from './helpers/program.js';

const pages = [
  'README.md',
  'CONTRIBUTING.md',
  'CHANGELOG.md',
  ...readdirSync(join(PROJECT, 'docs')).map((name) => `docs/${name}`),
]
  .filter((name) => name.endsWith('.md'))
  .map((name) => join(PROJECT, name));

test('the reference and the man page agree with the tables (npm run docs mends them)', async () => {
  await expect(reference()).toMatchFileSnapshot('../docs/reference.md');
  await expect(manPage()).toMatchFileSnapshot('../docs/trackit.1');
});

test('every link in the docs leads somewhere', () => {
  const links = pages.flatMap((page) =>
    [...readFileSync(page, 'utf8').matchAll(/]\((?!https?:)([^)#]+)/g)].map((match) => join(dirname(page), match[1])),
  );
  expect(links.length).toBeGreaterThan(5);
  expect(links.filter((path) => !existsSync(path))).toEqual([]);
});

test('every link to a heading finds it', () => {
  const anchorsIn = (page) =>
    readFileSync(page, 'utf8')
      .match(/(?<=^#+ ).*/gm)
      .map((title) =>
        title
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-'),
      );
  const broken = pages.flatMap((page) =>
    [...readFileSync(page, 'utf8').matchAll(/]\((?!https?:)([^)#]*)#([^)]+)/g)]
      .filter(([, file, anchor]) => !anchorsIn(file ? join(dirname(page), file) : page).includes(anchor))
      .map(([link]) => link),
  );
  expect(broken).toEqual([]);
});

/** The long flags before the command begins. */
function longFlagsIn([word, ...rest]) {
  if (!/^--?\w/.test(word ?? '')) return [];
  const name = /^--([\w-]+)/.exec(word)?.[1];
  const flag = name ? findFlag(name)?.flag : flags.find(({ short }) => short === word.at(-1));
  const takesNextWord = flag && flag.kind !== 'switch' && !word.includes('=');
  return [...(name ? [name] : []), ...longFlagsIn(rest.slice(takesNextWord ? 1 : 0))];
}

test('every flag that an example gives to trackit exists', () => {
  const examples = pages.flatMap((page) => readFileSync(page, 'utf8').match(/(?<=^(npx )?trackit )-.*/gm) ?? []);
  const named = examples.flatMap((example) => longFlagsIn(example.match(/'[^']*'|\S+/g)));
  expect(named).toEqual(expect.arrayContaining(['wait', 'diff', 'env-file', 'ready-url']));
  expect(named.filter((name) => !longNames().includes(name))).toEqual([]);
});
