import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { detect } from 'package-manager-detector/detect';
import { readJsonObject } from '../support/json.js';
import { foldersUpFrom, isFile, readSmallFile } from '../support/paths.js';
import { printable, quoteWord } from '../support/text.js';

const MOST_SUGGESTIONS = 8;
/** Scripts and targets that check or build, and so are worth running after each save. Likeliest first. */
const USEFUL_NAMES = ['test', 'check', 'lint', 'typecheck', 'types', 'build', 'dev', 'start'];
/** `test: build` in a Makefile, but not `CC := gcc`. */
const MAKE_TARGET = /^([a-z][\w-]*) *:(?!=)/gm;

export interface ProjectCommand {
  readonly words: readonly string[];
  /** It checks, builds or shows. Any other may be a deploy, and must not start for one key. */
  readonly isUsual: boolean;
}

const GRAPH: ProjectCommand = { words: ['git', 'log', '--graph', '--all', '--oneline'], isUsual: true };

/** The commands that this project's own files offer, the usual ones first, and in a repository its graph. */
export async function commandsOfProject(cwd: string): Promise<ProjectCommand[]> {
  const others = [cargoCommands, goCommands, pythonCommands, makeCommands].flatMap((suggest) => suggest(cwd));
  const all = [...(await npmCommands(cwd)), ...others.map((command) => ({ words: command.split(' '), isUsual: true }))];
  const own = all.toSorted((one, other) => Number(other.isUsual) - Number(one.isUsual)).slice(0, MOST_SUGGESTIONS);
  return topOfRepository(cwd) === undefined ? own : [...own, GRAPH];
}

/** As it would be typed at a shell. */
export function spellCommand(words: readonly string[]): string {
  return printable(['trackit', ...words.map(quoteWord)].join(' '));
}

async function npmCommands(folder: string): Promise<ProjectCommand[]> {
  const { scripts } = readJsonObject(join(folder, 'package.json'));
  const names = typeof scripts === 'object' && scripts !== null ? Object.keys(scripts) : [];
  if (names.length === 0) return [];
  const stopDir = topOfRepository(folder) ?? folder;
  const { name: manager = 'npm' } = (await detect({ cwd: folder, stopDir })) ?? {};
  const useful = USEFUL_NAMES.filter((name) => names.includes(name));
  return (useful.length > 0 ? useful : names).map((name) => ({
    words: name === 'test' && manager !== 'bun' ? [manager, name] : [manager, 'run', name],
    isUsual: useful.length > 0,
  }));
}

function topOfRepository(folder: string): string | undefined {
  return foldersUpFrom(folder).find((above) => existsSync(join(above, '.git')));
}

function cargoCommands(folder: string): string[] {
  return isFile(join(folder, 'Cargo.toml')) ? ['cargo check', 'cargo test'] : [];
}

function goCommands(folder: string): string[] {
  return isFile(join(folder, 'go.mod')) ? ['go build ./...', 'go test ./...'] : [];
}

function pythonCommands(folder: string): string[] {
  const text = readSmallFile(join(folder, 'pyproject.toml'));
  if (text === undefined) return [];
  const runner = isFile(join(folder, 'uv.lock')) ? 'uv run ' : '';
  const checkers = ['mypy .', 'ruff check'].filter((command) => text.includes(command.split(' ')[0] ?? ''));
  return ['pytest', ...checkers].map((command) => runner + command);
}

function makeCommands(folder: string): string[] {
  const text = ['GNUmakefile', 'makefile', 'Makefile'].map((name) => readSmallFile(join(folder, name))).find(Boolean);
  if (text === undefined) return [];
  const targets = [...text.matchAll(MAKE_TARGET)].map((match) => match[1]);
  return ['make', ...USEFUL_NAMES.filter((name) => targets.includes(name)).map((name) => `make ${name}`)];
}
