import type { Place } from '../problem.js';
import { type ProblemMatcher } from '../matcher.js';
import { match, messageIn } from '../source-line.js';

// e.g. In file included from main.c:1:
const INCLUDE = /^(?:In file included| {4,}) from (?<path>[^\s:][^:]*):(?<row>\d+)(?::(?<column>\d+))?[,:]$/;
// e.g. main.cpp:6:8:   required from here
const GCC_INSTANTIATION =
  /^(?<path>[^\s:][^:]*):(?<row>\d+)(?::(?<column>\d+))?: +(?:recursively )?required (?:from|by) /;
// e.g. main.cpp:6:8: note: in instantiation of function template specialization
const CLANG_INSTANTIATION =
  /^(?<path>[^\s:][^:]*):(?<row>\d+):(?<column>\d+): note: in (?:instantiation|expansion) of /;
// e.g. main.c:2:5: note: declared here
const NOTE = /^(?<path>[^\s:][^:]*)(?<!\.pyi?):\d+(?::\d+)?: note: /;
// e.g. util.h:1:39: error: expected ';'
const DIAGNOSTIC =
  /^(?<path>[^\s:][^:]*):(?<row>\d+)(?::(?<column>\d+))?: (?<message>(?:fatal error|error|warning): .*)$/;

/** How gcc and clang came to a place. If that lies in a library, the problem is where the user's code led there. */
export const cCompilers: ProblemMatcher = {
  open: (stream) => {
    let includes: Place[] | undefined;
    let instantiations: Place[] | undefined;
    return (line) => {
      const include = match(line.text, INCLUDE);
      const instantiation = match(line.text, GCC_INSTANTIATION);
      if (include) includes = [...(includes ?? []), ...stream.locate(line, include)];
      if (instantiation) instantiations = [...(instantiations ?? []), ...stream.locate(line, instantiation)];
      if (include ?? instantiation) return true;

      const later = match(line.text, CLANG_INSTANTIATION);
      if (later) stream.latest?.finding.addPlaces(stream.locate(line, later));
      const diagnostic = (includes ?? instantiations) && match(line.text, DIAGNOSTIC);
      if (diagnostic) {
        const places = [...stream.locate(line, diagnostic), ...(instantiations ?? [])];
        const message = messageIn(line, diagnostic['message']);
        stream.report(line, { places: places.length > 0 ? places : (includes ?? []), message });
      } else if (!NOTE.test(line.text)) {
        return false;
      }
      includes = undefined;
      instantiations = undefined;
      return true;
    };
  },
};
