// What a file is for, by its name alone. A name does not say who wrote it: see loop-guard/writer.ts.

import type { WatchedChange } from '../watch/change.js';

/**
 * A `record` is what a running program keeps for itself, such as a log or a database. Other `data` may be an upload or
 * a result, and may also be the user's.
 */
export type FileKind = 'source' | 'record' | 'data' | 'other';

const RECORD =
  /(?:\.(?:log(?:\.[\d-]+)?|db3?|sqlite3?|duckdb|rdb|aof|sock|socket|pid|lock)(?:[-.](?:journal|wal|shm))?|(?:^|\/)(?:nohup\.out|error_log))$/;
const CODE =
  /\.(?:[cm]?[jt]sx?|py|rb|go|rs|java|kts?|scala|clj[cs]?|[ch](?:pp)?|cc|cs|fs|php|pl|sh|lua|exs?|erl|hs|ml|swift|dart|zig|nim|jl|[rR]|vue|svelte|astro|tex|typ)$/;
const DATA =
  /\.(?:csv|tsv|jsonl|ndjson|parquet|pkl|xlsx?|docx?|pdf|zip|gz|png|jpe?g|gif|webp|avif|ico|mp[34]|wav|mov|webm)$/i;
const DATA_FOLDER = '(?:uploads?|media|sessions|flask_session|logs?|tmp|(?:test-)?results|coverage)';
/** Further down, as in `views/sessions`, such a folder holds data only under names that no person would choose. */
const IN_DATA_FOLDER = new RegExp(
  String.raw`^${DATA_FOLDER}(?:/|$)|/uploads(?:/|$)|/${DATA_FOLDER}(?:$|/(?:[^./]*$|.*\d{10}))`,
);
/** As in `results.json`, at the top of the project. */
const RESULT = /^(?:results?|report|junit|out(?:put)?)\b[^/]*\.(?:json|txt|xml)$/;
/** A hash or a UUID, as upload libraries make them up. */
const MADE_UP_NAME = /(?:[\da-f]{20}|[\da-f]{8}(?:-[\da-f]{4}){3}-)[^/]*$/;
const TEMPLATE =
  /\.(?:html?|s?css|sass|less|ejs|erb|hbs|pug|jinja2?|j2|njk|twig|liquid|tmpl|gohtml|sql|graphql|proto)$/;
const CONFIG = /\.(?:toml|ya?ml|ini|cfg|conf|properties)$|(?:(?:config|settings)[^/]*|rc)\.json$/;
const PROSE = /\.(?:mdx?|rst)$/;
const ENV_FILE = /(?:^|\/)\.env(?:\.(?!example|sample|template)[^/]+)?$/;
/** What lists a project's packages and scripts. */
const MANIFEST =
  /(?:^|\/)(?:package\.json|pyproject\.toml|requirements[^/]*\.txt|Gemfile|go\.mod|Cargo\.toml|composer\.json|mix\.exs)$/;
/** Any other `*.lock` is a running program's. */
const PACKAGE_LOCK =
  /(?:^|\/)(?:package-lock\.json|pnpm-lock\.yaml|(?:yarn|bun|deno|uv|poetry|pdm|pixi|Pipfile|Cargo|Gemfile|composer|mix|pubspec|flake)\.lockb?)$/;

/** The extension comes first, so source is source in any folder. */
export function kindOfFile(relativePath: string): FileKind {
  const matches = (pattern: RegExp): boolean => pattern.test(relativePath);
  if ([CODE, TEMPLATE, CONFIG, PROSE, ENV_FILE, MANIFEST, PACKAGE_LOCK].some(matches)) return 'source';
  if (matches(RECORD)) return 'record';
  return [DATA, IN_DATA_FOLDER, RESULT, MADE_UP_NAME].some(matches) ? 'data' : 'other';
}

/** A file that the user has named counts as source, and one that they have picked by a pattern is never data. */
export function fileKindOf({ relativePath, isNamed, isPicked }: WatchedChange): FileKind {
  const kind = kindOfFile(relativePath);
  if (kind === 'source' || (isNamed && kind !== 'record')) return 'source';
  return isNamed || isPicked ? 'other' : kind;
}

export function isData(kind: FileKind): boolean {
  return kind === 'record' || kind === 'data';
}

export function isCode(path: string): boolean {
  return CODE.test(path);
}

export function isManifest(path: string): boolean {
  return MANIFEST.test(path) || PACKAGE_LOCK.test(path);
}

/** Most watchers pay no heed to these, though a program reads them when it starts. */
export function isSetUp(path: string): boolean {
  return ENV_FILE.test(path) || isManifest(path);
}

/** Source that a running program may have loaded. */
export function isProgramSource(relativePath: string): boolean {
  return kindOfFile(relativePath) === 'source' && !PROSE.test(relativePath);
}
