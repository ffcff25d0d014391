// What a job will run, read from its text and its package scripts before it starts.

import { join } from 'node:path';
import { type Call, callsIn, programOf } from '../../options/command-text.js';
import type { CommandSpec } from '../../options/job-spec.js';
import { readJsonObject } from '../../support/json.js';
import { foldersUpFrom, isFile } from '../../support/paths.js';
import { readCommandLine } from './command-line.js';

/** A call of a script in package.json. */
export interface ScriptCall {
  readonly script: string;
  readonly preScript?: string;
  /** The arguments that are passed on to it. */
  readonly rest: string;
}

/** `npm run dev`, `pnpm dev` or `node --run dev`. With any other option in front, it may be another package's script. */
const SCRIPT_CALL =
  /^(?<manager>npm|pnpm|yarn|bun|node(?= --run))(?: (?:run|run-script|--run|-s|--silent))* (?<name>[^\s-]\S*)(?<rest> .*)?$/;
/** npm takes any other option after a script's name as its own, such as `--workspace`. */
const FOR_THE_SCRIPT = /^(?: (?:-s|--silent))*(?: --(?: |$)|$)/;
const SUBSTITUTION = /`|\$\(/;
/** Scripts may call each other in a circle. */
export const DEEPEST_SCRIPT = 5;

/** Each program with its arguments, as in `['tsc', 'vite --open']`. A package script stands for its own steps. */
export function stepsOf(command: CommandSpec): string[] {
  const { program, args, label, cwd } = command;
  return stepsIn(isForShell(command) ? label : [program, ...args], cwd, 0);
}

export function isForShell({ args, label }: CommandSpec): boolean {
  return args[0] === '-c' && args[1] === label;
}

export function findScript(call: Call): ScriptCall | undefined {
  const { manager, name, rest = '' } = SCRIPT_CALL.exec(spell(call))?.groups ?? {};
  if (name === undefined || (manager === 'npm' && !FOR_THE_SCRIPT.test(rest))) return undefined;
  const scripts = scriptsIn(call.folder);
  const textOf = (key: string): string | undefined => (typeof scripts[key] === 'string' ? scripts[key] : undefined);
  // All but npm run a package's program where no script has its name.
  const script = textOf(name) ?? (manager === 'npm' ? undefined : name);
  return script === undefined
    ? undefined
    : { script, preScript: textOf(`pre${name}`), rest: rest.replace(FOR_THE_SCRIPT, '') };
}

function stepsIn(command: string | readonly string[], cwd: string, depth: number): string[] {
  const steps = callsIn(command, cwd).flatMap((call) => {
    const found = depth < DEEPEST_SCRIPT ? findScript(call) : undefined;
    if (!found) return readCommandLine([programOf(call), ...call.words.slice(1)]).text;
    return stepsIn(`${found.preScript ?? ''}\n${found.script} ${found.rest}`, call.folder, depth + 1);
  });
  return [command].flat().some((text) => SUBSTITUTION.test(text)) ? ['a substitution', ...steps] : steps;
}

function spell(call: Call): string {
  return [programOf(call), ...call.words.slice(1)].join(' ');
}

function scriptsIn(cwd: string): Partial<Record<string, unknown>> {
  const manifest = foldersUpFrom(cwd)
    .map((folder) => join(folder, 'package.json'))
    .find(isFile);
  const { scripts } = manifest === undefined ? {} : readJsonObject(manifest);
  return typeof scripts === 'object' && scripts !== null ? scripts : {};
}
