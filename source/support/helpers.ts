import { attempt } from './errors.js';

/** The command that starts one of trackit's helper programs, which the build puts beside the bundle. */
export function helperCommand(name: 'watcher' | 'reaper'): [program: string, script: string] {
  return [process.execPath, attempt(() => require.resolve(`#dist/${name}.cjs`)) ?? `${name}.cjs`];
}

/** `NODE_OPTIONS` and its like are meant for the user's command. Only Yarn's loader is needed to find a package. */
export function helperEnvironment(): NodeJS.ProcessEnv {
  const loader = /--require \S+\.pnp\.cjs/.exec(process.env['NODE_OPTIONS'] ?? '')?.[0];
  return { PATH: process.env['PATH'], HOME: process.env['HOME'], NODE_OPTIONS: loader };
}
