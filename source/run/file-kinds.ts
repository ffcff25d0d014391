// What a file is for, by its name alone.

import { basename } from 'node:path';

/**
 * A `record` is what a running program keeps for itself, such as a log or a database. Other `data` may be an upload or
 * a result, and may also be the user's.
 */
export type FileKind = 'source' | 'record' | 'data' | 'other';

const RECORD =
  /(?:\.(?:log(?:\.\d+)?|db|sqlite3?|duckdb|rdb|aof|sock|socket|pid)(?:[-.](?:journal|wal|shm))?|(?:^|\/)nohup\.out)$/;
const CODE =
  /\.(?:[cm]?[jt]sx?|py|rb|go|rs|java|kts?|scala|clj[cs]?|[ch](?:pp)?|cc|cs|fs|php|pl|sh|lua|exs?|erl|hs|ml|swift|dart|zig|nim|jl|[rR]|vue|svelte|astro|tex|typ)$/;
const DATA =
  /\.(?:csv|tsv|jsonl|ndjson|parquet|pkl|xlsx?|docx?|pdf|zip|gz|png|jpe?g|gif|webp|avif|ico|mp[34]|wav|mov|webm)$/i;
const DATA_FOLDER = /(?:^|\/)(?:uploads?|media|sessions|flask_session|logs?|tmp|(?:test-)?results|coverage)(?:\/|$)/;
/** As in `results.json`, or in the names that upload libraries make up. */
const DATA_NAME = /^(?:results?|reports?|junit|out(?:put)?\b).*\.(?:json|txt|xml)$|^report\.html$|[\da-f-]{16}/;
const TEMPLATE =
  /\.(?:html?|s?css|sass|less|ejs|erb|hbs|pug|jinja2?|j2|njk|twig|liquid|tmpl|gohtml|sql|graphql|proto)$/;
const CONFIG = /\.(?:toml|ya?ml|ini|cfg|conf|properties)$|(?:config|settings|rc)[^/]*\.json$/;
const PROSE = /\.(?:mdx?|rst)$/;
const ENV_FILE = /(?:^|\/)\.env(?:\.(?!example|sample|template)[^/]+)?$/;
/** What lists a project's packages and scripts. */
const MANIFEST =
  /(?:^|\/)(?:package\.json|[^/]*[.-]lock(?:\.json|\.yaml|b)?|pyproject\.toml|requirements[^/]*\.txt|Gemfile|go\.mod|Cargo\.toml|composer\.json|mix\.exs)$/;

export function kindOfFile(relativePath: string): FileKind {
  const matches = (pattern: RegExp): boolean => pattern.test(relativePath);
  if (matches(RECORD)) return 'record';
  if (matches(CODE)) return 'source';
  if (matches(DATA) || matches(DATA_FOLDER) || DATA_NAME.test(basename(relativePath))) return 'data';
  return [TEMPLATE, CONFIG, PROSE, ENV_FILE, MANIFEST].some(matches) ? 'source' : 'other';
}

export function isData(kind: FileKind): boolean {
  return kind === 'record' || kind === 'data';
}

export function isManifest(path: string): boolean {
  return MANIFEST.test(path);
}

/** Most watchers pay no heed to these, though a program reads them when it starts. */
export function isSetUp(path: string): boolean {
  return ENV_FILE.test(path) || isManifest(path);
}

/** Source that a running program may have loaded. */
export function isProgramSource(relativePath: string): boolean {
  return kindOfFile(relativePath) === 'source' && !PROSE.test(relativePath);
}
