import './promise-with-resolvers.js';
import type { Interface } from '../screen/run-screen.js';
import { prepareYoga } from './yoga.js';

/** The entry of the bundle that holds Ink and React. */
export async function loadInterface(): Promise<Interface> {
  await prepareYoga();
  return import('../components/mount.js');
}
