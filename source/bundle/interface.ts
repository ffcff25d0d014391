import './promise-with-resolvers.js';
import type { Mount } from '../screen/run-screen.js';
import { prepareYoga } from './yoga.js';

/** The entry of the bundle that holds Ink and React. */
export async function loadInterface(): Promise<Mount> {
  await prepareYoga();
  return (await import('../components/mount.js')).mount;
}
