// vite compiles a file only when it is asked for, so the reload of another file says nothing about a broken one.

import { parse } from 'node:path';

/** `  File: /shop/a.ts:1:7`, or `    at eval (/shop/a.ts:4:7)` for a page that is rendered on the server. */
const NAMES_FILE = /^(?!.*node_modules)(?: +File: \/|.*\/[^/:]+\.\w+:\d)/;
/** `6:45:23 AM [vite] (client) page reload src/a.ts` names the saved file, also one that trackit does not watch. */
const RELOADED_FILE = / page reload (\S+)/;
/** The old server goes on, and reloads pages as if nothing had happened. */
const BROKEN_CONFIG = ' server restart failed';
const RESTARTS = ' restarting server';
const MISSING_FILE = 'Does the file exist?';
const MOST_ERRORS = 100;
const MOST_LINES = 40;

interface StandingError {
  readonly at: number;
  readonly lines: string[];
  /** The line that names its file. */
  place?: string;
}

/** The errors of vite's dev server. Each stands until the file that it names is saved. */
export class StandingErrors {
  #errors: StandingError[] = [];
  /** The one whose lines are still coming. */
  #open: StandingError | undefined;

  get areStanding(): boolean {
    return this.#errors.length > 0;
  }

  get lines(): string[] {
    return this.#errors.flatMap(({ lines }) => lines);
  }

  begin(text: string): void {
    this.#open = { at: performance.now(), lines: [], place: text.includes(BROKEN_CONFIG) ? BROKEN_CONFIG : undefined };
    this.#errors = [...this.#errors.slice(1 - MOST_ERRORS), this.#open];
  }

  /** `line` is `text` with its prefix. */
  read(text: string, line: string): void {
    const open = this.#open;
    if (!open || open.lines.length >= MOST_LINES) return;
    open.lines.push(line);
    if (open.place !== undefined || !NAMES_FILE.test(text)) return;
    // Each request for the file prints its error again.
    this.#errors = this.#errors.filter(({ place }) => place !== text);
    open.place = text;
  }

  /** An error that names no file lasts only until now. */
  noteReload(text: string): void {
    const file = RELOADED_FILE.exec(text)?.[1];
    this.#open = undefined;
    this.#errors = text.includes(RESTARTS) ? [] : this.#errors.filter(({ place }) => place !== undefined);
    if (file !== undefined) this.noteSave([`/${file}`], Infinity);
  }

  /** An error that came after the save is about the new text. Returns whether any is over. */
  noteSave(paths: readonly string[], at: number): boolean {
    const before = this.#errors;
    this.#errors = before.filter((error) => error.at >= at || !paths.some((path) => isAbout(error, path)));
    return this.#errors.length < before.length;
  }
}

function isAbout({ lines: [message = '', ...others] }: StandingError, path: string): boolean {
  if (message.includes(MISSING_FILE) && message.includes(`/${parse(path).name}`)) return true;
  return others.some((line) => line.includes(`${path}:`) || line.endsWith(path));
}
