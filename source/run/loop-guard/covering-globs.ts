import { extname } from 'node:path';

const TRAILING_NUMBER = /(?<!\d)\d+$/;
const LEADING_DIGIT = /^\d/;
const SHORTEST_STEM = 3;

/** Values for `--exclude` that would leave out both paths, from the widest to the narrowest. */
export function coveringGlobs(path: string, other: string): string[] {
  if (other === path || other.startsWith(`${path}/`)) return [];
  const shared = `${path}/`.slice(0, sharedLength(`${path}/`, `${other}/`));
  const folder = shared.slice(0, shared.lastIndexOf('/') + 1);
  const rests = [path, other].map((one) => one.slice(folder.length));
  const extension = extname(path) === extname(other) ? extname(path) : '';
  const isFlat = rests.every((rest) => !rest.includes('/'));
  const end = isFlat ? extension : '';
  const stem = shared.slice(folder.length, path.length - end.length).replace(TRAILING_NUMBER, '');
  return [
    folder.slice(0, -1),
    // `a*` covers app.db and access.log by chance, and would hide the next file that the user makes.
    stem.length >= SHORTEST_STEM || end !== '' ? `${folder}${stem}*${end}` : '',
    rests.every((rest) => LEADING_DIGIT.test(rest)) ? `${folder}[0-9]*${end}` : '',
    !isFlat && extension !== '' ? `${folder}**/*${extension}` : '',
  ].filter((glob) => glob !== '');
}

export function sharedLength(one: string, other: string): number {
  let length = 0;
  while (length < one.length && one[length] === other[length]) length++;
  return length;
}
