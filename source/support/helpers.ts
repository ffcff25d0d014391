import { tolerate } from './errors.js';

/** As in `--require /project/.pnp.cjs`. */
const YARN_LOADER = /--require \S+\.pnp\.cjs/;

/** The command that starts one of trackit's helper programs, which the build puts beside the bundle. */
export function helperCommand(name: 'watcher' | 'reaper'): [program: string, script: string] {
  return [
    process.execPath,
    tolerate(['MODULE_NOT_FOUND'], () => require.resolve(`#dist/${name}.cjs`)) ?? `${name}.cjs`,
  ];
}

/** `NODE_OPTIONS` and its like are meant for the user's command. Only Yarn's loader is needed to find a package. */
export function helperEnvironment(): NodeJS.ProcessEnv {
  const loader = YARN_LOADER.exec(process.env['NODE_OPTIONS'] ?? '')?.[0];
  return { PATH: process.env['PATH'], HOME: process.env['HOME'], NODE_OPTIONS: loader };
}
