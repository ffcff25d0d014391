// Finds what a project's manifests name by a path. They are only searched for paths, so a broken one does no harm.

import { readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { ifReadable } from '../support/errors.js';
import { readJsonObject } from '../support/json.js';
import { absolutePath, foldersUpFrom, isFile, isWithin, readSmallFile, realPath } from '../support/paths.js';
import { statOf } from './change.js';
import { isCargoWorkspace, isTooWide } from './project-folder.js';

const MOST_FOLDERS = 500;
/** `"file:../lib"` or `"link:../lib"`. npm also takes a bare `"../lib"`. */
const NPM_PATH = /^(?:(?:file|link|portal):(?:\/\/)?|(?=\.{1,2}(?:\/|$)))(.+)/;
const NPM_SECTIONS = ['dependencies', 'devDependencies', 'optionalDependencies', 'overrides', 'resolutions', 'pnpm'];
/** Overrides nest, but no real ones this deep. */
const DEEPEST_NESTING = 20;
/** `lib: link:../lib` among the overrides, or `- packages/*` among the members. */
const PNPM_PATH = /\b(?:link|file):(\.[^'"\r\n]*)|^[ \t]*- +['"]?([^'"\r\n!]+)/gm;
const COMMENT = /(?:^|\s)(?:#|\/\/).*/gm;
/** `lib = { path = "../lib" }` or `lib.path = "../lib"` */
const CARGO_PATH = /(?<![\w-])path\s*=\s*["']([^"']+)/g;
/** `members = ["crates/*"]` */
const CARGO_MEMBERS = /^members\s*=\s*\[([^\]]*)/m;
/** `lib.workspace = true` or `lib = { workspace = true }` */
const CARGO_INHERITS = /\bworkspace\s*=\s*true/;
const QUOTED = /["']([^"']+)["']/g;
/** `replace example.com/lib => ../lib`, or `use ./api` in go.work. Go takes no other word for a path. */
const GO_PATH = /(?<=\s)(?:"([./][^"]*)"|([./]\S*))/g;

/** The paths in each kind of manifest: its dependencies, and the members of its workspace, which have manifests too. */
const READERS: Readonly<Record<string, (file: string) => string[]>> = {
  'package.json': pathsInPackage,
  'Cargo.toml': pathsInCrate,
  'pnpm-workspace.yaml': (file) => found(PNPM_PATH, textOf(file)).map((path) => path.trim()),
  'go.mod': pathsInModule,
  'go.work': (file) => found(GO_PATH, textOf(file)),
};

export function mayNamePaths(file: string): boolean {
  return Object.hasOwn(READERS, basename(file));
}

/** The real paths outside `project` that the manifests in `folders` lead to, also by way of other manifests. */
export function findPathDependencies(project: string, folders: readonly string[]): string[] {
  const reached = new Set(folders);
  for (const folder of reached) {
    if (reached.size > MOST_FOLDERS) break;
    const named = Object.entries(READERS).flatMap(([name, read]) => read(join(folder, name)));
    for (const path of named.flatMap((text) => expand(absolutePath(text, folder))).map(realPath)) {
      if (statOf(path) && !isTooWide(path)) reached.add(path);
    }
  }
  const outside = [...reached].filter((path) => !isWithin(project, path));
  return outside.filter((path) => !outside.some((other) => other !== path && isWithin(other, path)));
}

function pathsInPackage(file: string): string[] {
  const manifest = readJsonObject(file);
  const versions = NPM_SECTIONS.flatMap((section) => textsIn(manifest[section]));
  return [...versions.flatMap((version) => NPM_PATH.exec(version)?.[1] ?? []), ...textsIn(manifest['workspaces'])];
}

function pathsInCrate(file: string): string[] {
  const text = textOf(file);
  const workspace = CARGO_INHERITS.test(text) ? foldersUpFrom(dirname(file)).find(isCargoWorkspace) : undefined;
  return [
    ...found(CARGO_PATH, text),
    ...found(QUOTED, CARGO_MEMBERS.exec(text)?.[1]),
    ...(workspace ? [workspace] : []),
  ];
}

/** Go takes the nearest go.work, however far above the module and its repository that lies. */
function pathsInModule(file: string): string[] {
  if (!isFile(file)) return [];
  const candidates = foldersUpFrom(dirname(file)).map((folder) => join(folder, 'go.work'));
  const work = candidates.find(isFile);
  const used = work ? [work, ...found(GO_PATH, textOf(work)).map((path) => absolutePath(path, dirname(work)))] : [];
  return [...found(GO_PATH, textOf(file)), ...used];
}

function textsIn(value: unknown, depth = 0): string[] {
  if (typeof value === 'string') return [value];
  if (typeof value !== 'object' || value === null || depth > DEEPEST_NESTING) return [];
  return Object.values(value).flatMap((inner) => textsIn(inner, depth + 1));
}

/** Of all patterns for a workspace's members, only the usual `packages/*` is read. */
function expand(path: string): string[] {
  if (path.includes('\0')) return [];
  if (!path.endsWith('/*')) return [path];
  const folder = path.slice(0, -1);
  return (ifReadable(() => readdirSync(folder)) ?? []).map((name) => folder + name);
}

function textOf(file: string): string {
  return (readSmallFile(file) ?? '').replace(COMMENT, '');
}

function found(pattern: RegExp, text = ''): string[] {
  return [...text.matchAll(pattern)].map((match) => match[1] ?? match[2] ?? '');
}
