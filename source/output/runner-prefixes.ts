// Programs that run several commands at once put each one's name in front of its lines.

// e.g. packages/core build$ tsc
const PNPM_START = /^(?<name>(?<folder>[^\s:$]+) [\w:.-]+)\$ /;
// e.g. packages/core build: src/a.ts(2,3): error TS2322
const PNPM_LINE = /^(?<name>(?<folder>[^\s:$]+) [\w:.-]+):(?: |$)/;
// e.g. │ src/a.ts(2,3): error TS2322
const PNPM_BOXED_LINE = /^│(?: |$)/;
// e.g. @shop/core:build: src/a.ts(2,3): error TS2322
const TURBO_LINE = /^(?<name>(?<project>(?:@[\w.-]+\/)?[\w.-]+|\/\/):[a-z][\w:-]*):(?: |$)/;
// e.g. core: src/a.ts(2,3): error TS2322
const NX_LINE = /^(?<name>(?:@[\w.-]+\/)?[\w.-]+):(?: |$)/;
// e.g. [web] src/a.ts(2,3): error TS2322
const CONCURRENTLY_LINE = /^\[(?<name>\d{1,2}|[a-z@][\w.:@/ -]{0,40})\](?: |$)/i;
// e.g. warn
const TOOLS_OWN_TAG =
  /^(?:error|warn(?:ing)?|info|debug|trace|fatal|success|watch|nodemon|tsl|cause|[a-z]+_[a-z_]*error) *$|^plugin\b|^builtin:|:\d/i;
// e.g. api-1  | Traceback (most recent call last):
const COMPOSE_LINE = /^(?<name>[a-z][\w.-]*)(?:(?<=[-_]\d{1,3}) | {2,})\|(?: |$)/;
// e.g. -1
const REPLICA_NUMBER = /[-_]\d+$/;
// e.g. #     at total (/project/cart.js:2:16)
const TAP_COMMENT = /^(?<name>#) /;

export interface Prefix {
  /** Tells one command's lines from another's. */
  readonly name: string;
  /** The rest of the line. */
  readonly text: string;
  /** The command's folder, where the runner gives it. */
  readonly folder?: string;
  /** The name of its package or service, from which the folder may be found. */
  readonly project?: string;
  readonly isInContainer?: boolean;
}

/** What is known of the workspace. Some prefixes look like any other words, and count only if they name a package. */
export interface Packages {
  isPackage(name: string): boolean;
  isPackageFolder(folder: string): boolean;
}

/** Finds the prefixes in the lines of one output, which it must see in their order. */
export class RunnerPrefixes {
  readonly #packages: Packages | undefined;
  /** The folder of each script that pnpm has announced. */
  readonly #pnpmFolders = new Map<string, string>();
  #lastPnpmScript: string | undefined;
  #isTap = false;

  constructor(packages?: Packages) {
    this.#packages = packages;
  }

  find(line: string): Prefix | undefined {
    // `node --test` passes on what the tests print as comments.
    this.#isTap ||= line.startsWith('TAP version ');
    if (this.#isTap && line.startsWith('#')) return split(TAP_COMMENT, line);
    return this.#findPnpm(line) ?? this.#findByPackage(line) ?? findConcurrently(line) ?? findCompose(line);
  }

  #findPnpm(line: string): Prefix | undefined {
    const start = split(PNPM_START, line);
    if (start) {
      this.#pnpmFolders.set(start.name, start.folder ?? '.');
      this.#lastPnpmScript = start.name;
      return { ...start, text: '' };
    }
    // On a terminal, the lines stand in a box under the script's name.
    const isBoxed = this.#lastPnpmScript !== undefined && PNPM_BOXED_LINE.test(line);
    const prefix = isBoxed ? { name: this.#lastPnpmScript ?? '', text: line.slice(2) } : split(PNPM_LINE, line);
    if (!prefix) return undefined;
    const folder = this.#pnpmFolders.get(prefix.name);
    if (folder !== undefined) return { ...prefix, folder };
    // The output of a later cycle lacks the lines by which pnpm has announced its scripts.
    return this.#packages?.isPackageFolder(prefix.folder ?? '') ? prefix : undefined;
  }

  #findByPackage(line: string): Prefix | undefined {
    const turbo = split(TURBO_LINE, line);
    if (turbo) return turbo;
    const nx = split(NX_LINE, line);
    return nx && (nx.name.startsWith('@') || this.#packages?.isPackage(nx.name))
      ? { ...nx, project: nx.name }
      : undefined;
  }
}

function findConcurrently(line: string): Prefix | undefined {
  const prefix = split(CONCURRENTLY_LINE, line);
  return prefix && !TOOLS_OWN_TAG.test(prefix.name) ? { ...prefix, project: prefix.name.trim() } : undefined;
}

function findCompose(line: string): Prefix | undefined {
  const prefix = split(COMPOSE_LINE, line);
  return prefix && { ...prefix, project: prefix.name.replace(REPLICA_NUMBER, ''), isInContainer: true };
}

function split(pattern: RegExp, line: string): Prefix | undefined {
  const found = pattern.exec(line);
  return found ? { name: '', ...found.groups, text: line.slice(found[0].length) } : undefined;
}
