import { findFlag, flags, longNames } from './flags.js';
import { didYouMean } from './suggest.js';

/** Our name for what nodemon, watchexec, entr, concurrently, mprocs, wireit and process-compose call otherwise. */
const OUR_NAMES: Readonly<Record<string, readonly string[]>> = {
  stabilization: ['debounce', 'delay', 'throttle', 'delay-run', 'settle'],
  exclude: ['ignore', 'ignored', 'ignore-path', 'ignore-file', 'ignores', 'excludes'],
  include: ['filter', 'pattern', 'patterns', 'glob', 'regex'],
  exts: ['ext', 'extension', 'extensions'],
  watch: ['files', 'paths', 'path', 'sources', 'inputs'],
  'watch-tree': ['no-vcs-ignore', 'no-ignore', 'ignore-nothing'],
  'watch-dir': ['watch-non-recursive'],
  command: ['exec', 'cmd', 'script'],
  poll: ['legacy-watch', 'polling', 'force-poll', 'polling-interval'],
  postpone: ['on-change-only', 'no-initial', 'autostart'],
  restart: ['on-busy-update', 'kill'],
  server: ['service', 'persistent', 'daemon', 'is-daemon'],
  ready: ['ready-log-line', 'ready-when', 'wait-for'],
  'ready-url': ['readiness-probe', 'wait-on', 'healthcheck', 'health-check', 'url'],
  'stop-signal': ['signal', 'kill-signal'],
  'stop-timeout': ['kill-timeout'],
  interval: ['every'],
  diff: ['differences'],
  quiet: ['silent', 'only-failures'],
  split: ['columns', 'panes', 'side-by-side'],
  'env-file': ['dotenv'],
  run: ['names', 'parallel'],
  after: ['depends-on', 'depends', 'deps', 'dependencies', 'needs', 'requires'],
  cwd: ['working-dir', 'workdir', 'dir', 'directory'],
  env: ['environment'],
  jobs: ['procs', 'processes', 'tasks', 'services', 'scripts'],
};

/** Keys that a config file has besides the flags. */
const CONFIG_ONLY = ['after', 'cwd', 'env', 'always-show', 'jobs'];
const COLOUR_FLAG = /^(?:no-?)?colou?rs?$/;
const COLOUR_ADVICE = "; NO_COLOR=1 turns trackit's colours off, and --no-pty those of most commands";
const CAPITAL = /[A-Z]/g;

/** A clause to end an error about an unknown flag with. It is empty if nothing is near. */
export function adviseOnFlag(name: string): string {
  if (COLOUR_FLAG.test(name)) return COLOUR_ADVICE;
  const ours = ourNameFor(name) ?? (CONFIG_ONLY.includes(name) ? name : undefined);
  if (ours === undefined) return nearestFlag(name);
  if (CONFIG_ONLY.includes(ours)) return `; trackit has that as the key "${ours}" in trackit.toml`;
  return `; trackit calls it --${ours}`;
}

/** A `no-` that both begin with does not make two names alike. */
function nearestFlag(name: string): string {
  if (!name.startsWith('no-')) return didYouMean(name, longNames(), '--');
  const switches = flags.filter(({ kind }) => kind === 'switch').map((flag) => flag.name);
  return didYouMean(name.slice('no-'.length), switches, '--no-');
}

/** The same for an unknown key of a config file. */
export function adviseOnKey(key: string): string {
  const flagKeys = longNames().filter((name) => findFlag(name)?.flag.config !== 'never');
  const keys = [...flagKeys, ...CONFIG_ONLY];
  const ours = ourNameFor(key);
  return ours !== undefined && keys.includes(ours) ? `; trackit calls it "${ours}"` : didYouMean(key, keys);
}

/** `depends_on` and `dependsOn` are both `depends-on`. */
function ourNameFor(name: string): string | undefined {
  const dashed = name.replaceAll('_', '-').replace(CAPITAL, (letter) => `-${letter.toLowerCase()}`);
  return Object.keys(OUR_NAMES).find((ours) => OUR_NAMES[ours]?.includes(dashed));
}
