// The entry of the bundle that the build puts in place of these two packages, for loading at the first cursor move.
export { Unicode11Addon } from '@xterm/addon-unicode11';
export { Terminal } from '@xterm/headless';
