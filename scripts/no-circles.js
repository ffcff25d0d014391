// A lint rule: no file may import itself through others. Imports of types count too.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';

const IMPORT = /(?:from |import\(|^import )'(\.[^']*)'/gm;

export default {
  create(context) {
    const check = ({ source }) => {
      const circle =
        source?.value?.startsWith('.') && findWay(locate(context.filename, source.value), context.filename);
      if (!circle) return;
      const names = [context.filename, ...circle].map((file) => relative(context.cwd, file));
      context.report({ node: source, message: `Imports run in a circle: ${names.join(' → ')}` });
    };
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportNamedDeclaration: check,
      ExportAllDeclaration: check,
    };
  },
};

function findWay(file, goal, seen = new Set()) {
  if (file === goal) return [file];
  if (file === undefined || seen.has(file)) return undefined;
  seen.add(file);
  for (const [, specifier] of readFileSync(file, 'utf8').matchAll(IMPORT)) {
    const way = findWay(locate(file, specifier), goal, seen);
    if (way) return [file, ...way];
  }
  return undefined;
}

function locate(importer, specifier) {
  return ['.ts', '.tsx']
    .map((extension) => resolve(dirname(importer), specifier.replace(/\.js$/, extension)))
    .find(existsSync);
}
