import { closeSync, existsSync, openSync, readdirSync, readSync } from 'node:fs';
import { attempt } from '../../support/errors.js';
import { inspect } from '../../watch/change.js';

const EXTENSIONS =
  /\.(o|lo|ko|pyc|pyo|class|hi|dyn_hi|dyn_o|beam|elc|cm[iox]a?|cma|cmti?|rlib|rmeta|gch|pch|gcno|gcda|dwo|luac|jar|war|a|exe|dll)$/;
/** ELF, Mach-O in its three forms, a class file, and WebAssembly. */
const MAGIC_NUMBERS = ['7f454c46', 'cffaedfe', 'cefaedfe', 'cafebabe', '0061736d'];

/** Whether a path holds what a compiler or a linker writes. */
export function isCompiledCode(path: string): boolean {
  if (EXTENSIONS.test(path)) return true;
  // A `.d` is source code in D, and beside an object file a list of its headers.
  if (path.endsWith('.d')) return existsSync(path.replace(/(\.o)?\.d$/, '.o'));
  return inspect(path)?.isFile() === true && MAGIC_NUMBERS.includes(attempt(() => readStart(path)) ?? '');
}

/** The files in a new folder are judged one by one, so the folder itself adds nothing. */
export function isFilledFolder(path: string): boolean {
  return (attempt(() => readdirSync(path))?.length ?? 0) > 0;
}

function readStart(path: string): string {
  const [descriptor, start] = [openSync(path, 'r'), Buffer.alloc(4)];
  try {
    return start.toString('hex', 0, readSync(descriptor, start));
  } finally {
    closeSync(descriptor);
  }
}
