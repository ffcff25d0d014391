import { existsSync, readdirSync } from 'node:fs';
import { ifReadable } from '../../support/errors.js';
import { perTurn } from '../../support/lazy.js';
import { readStart } from '../../support/paths.js';
import { inspect } from '../../watch/change.js';

const COMPILED_EXTENSION =
  /\.(?:o|lo|ko|pyc|pyo|class|hi|dyn_hi|dyn_o|beam|elc|cm[iox]a?|cmti?|rlib|rmeta|gch|pch|gcno|gcda|dwo|luac|jar|war|a|exe|dll)$/;
/** As in `a.d` or `a.o.d`. */
const DEPENDENCY_LIST = /(?:\.o)?\.d$/;
/** ELF, Mach-O in its three forms, a class file, and WebAssembly. */
const MAGIC_NUMBERS = ['7f454c46', 'cffaedfe', 'cefaedfe', 'cafebabe', '0061736d'];

/** What CMake, ninja, cargo and their like keep beside their products. */
const BUILD_CACHE =
  /(?:^|\/)(?:CMakeFiles|\.ninja_(?:deps|log|lock)|\.zig-cache|\.gradle|_build|target\/(?:debug|release|tmp|\.rustc_info\.json))(?:\/|$)/;

const TEX_BY_PRODUCT =
  /\.(?:aux|log|out|toc|lo[ft]|fls|fdb_latexmk|bbl|blg|bcf|run\.xml|nav|snm|idx|synctex\.gz|dvi|xdv|pdf)$/;

/** As `paper.aux` is beside `paper.tex`. */
export function isTexByProduct(path: string): boolean {
  return TEX_BY_PRODUCT.test(path) && existsSync(path.replace(TEX_BY_PRODUCT, '.tex'));
}

export function isBuildCache(relativePath: string): boolean {
  return BUILD_CACHE.test(relativePath);
}

/** Whether a path holds what a compiler or a linker writes. */
export const isCompiledCode = perTurn((path): boolean => {
  if (COMPILED_EXTENSION.test(path)) return true;
  // A `.d` is source code in D, and beside an object file a list of its headers.
  if (path.endsWith('.d')) return existsSync(path.replace(DEPENDENCY_LIST, '.o'));
  return inspect(path)?.isFile() === true && MAGIC_NUMBERS.includes(readStart(path, 4)?.toString('hex') ?? '');
});

/** The files in a new folder are judged one by one, so the folder itself adds nothing. */
export function isFilledFolder(path: string): boolean {
  return (ifReadable(() => readdirSync(path))?.length ?? 0) > 0;
}
