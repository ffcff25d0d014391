import { isFolder } from '../../../support/paths.js';
import { detach } from '../finding.js';
import { type ProblemMatcher } from '../matcher.js';
import { type Fields, match } from '../source-line.js';

// e.g. make[1]: Entering directory '/project/lib'
const MAKE_FOLDER = /^(?:\S+: )?(?<verb>Entering|Leaving) directory [`'"‘](?<folder>.*)['"’]$/;
// e.g. make[1]: Verzeichnis „/project/lib“ wird betreten
const TRANSLATED_MAKE_FOLDER =
  /^g?make(?:\[\d+\])?\s?: (?<wording>[^*/][^/]*)(?<folder>\/[^'"“”»」]*)(?<rest>['"“”»」].*)$/;
// e.g. > @shop/core@1.0.0 build /project/packages/core
const SCRIPT_BANNER = /^> (?<name>@?[^\s@]+)@\S* \S+(?: (?<folder>\/.*))?$/;
// e.g. > nx run core:build
const NX_BANNER = /^> nx run (?<name>[^\s:]+):/;
// e.g.  RUN  v4.1.12 /project/packages/core
const VITEST_BANNER = /^ (?:RUN|DEV) {2}v\S+ (?<folder>\/.*)$/;
// e.g.     Checking shop v0.1.0 (/project/shop)
const CARGO_CRATE = /^ +(?:Checking|Compiling) \S+ v\S+ \((?<crate>\/.*)\)$/;

const MOST_OPEN_FOLDERS = 30;

/** Follows what make, npm and their like say about the folder that they are in. */
export const folders: ProblemMatcher = {
  wakesOn: /ing directory|make[[\]\d]{0,4}\s?: [^/\n]{1,50}\/|> @?[\w/.-]{1,99}@|> nx run | RUN {2}v|\w\$ /,
  open: (stream) => {
    let wordsForEntering: string | undefined;
    /** In any language, make enters a folder before it leaves one, and says the two in different words. */
    const readTranslated = (text: string): Fields | undefined => {
      const { wording, rest = '', folder = '' } = match(text, TRANSLATED_MAKE_FOLDER) ?? {};
      if (wording === undefined || !isFolder(folder.trimEnd())) return undefined;
      wordsForEntering ??= detach(wording + rest);
      return { verb: wording + rest === wordsForEntering ? 'Entering' : 'Leaving', folder: folder.trimEnd() };
    };
    return ({ text }) => {
      const { verb, folder, name, crate } =
        match(text, MAKE_FOLDER, SCRIPT_BANNER, NX_BANNER, VITEST_BANNER, CARGO_CRATE) ?? readTranslated(text) ?? {};
      const stated = folder ?? crate;
      if (stated?.startsWith('/') && !isFolder(stated)) stream.isInContainer = true;
      if (folder === undefined && name === undefined) return false;
      const path = folder === undefined ? stream.resolver.folderOfProject(name ?? '') : detach(folder);
      if (path === undefined) stream.folders = [];
      else if (verb === 'Entering') stream.folders = [...stream.folders.slice(-MOST_OPEN_FOLDERS), path];
      else if (verb === 'Leaving') stream.folders = withoutLast(stream.folders, path);
      else stream.folders = [path];
      return true;
    };
  },
};

function withoutLast(list: readonly string[], item: string): readonly string[] {
  const index = list.lastIndexOf(item);
  return index < 0 ? list : list.toSpliced(index, 1);
}
