import { loadYoga } from 'yoga-layout/load';

/** Stands in for `yoga-layout`, whose top-level await would rule out a CommonJS bundle and so V8's code cache. */
const yoga = {};

export default yoga;

/** Must resolve before Ink is loaded. */
export async function prepareYoga(): Promise<void> {
  Object.assign(yoga, await loadYoga());
}
