import { dirname, join } from 'node:path';
import type { ProblemMatcher } from '../matcher.js';
import { match, messageIn } from '../source-line.js';

// e.g. /usr/bin/ld: src/main.o: in function `main':
const OBJECT = /^(?:\S+: )?(?<object>[^\s:]+\.o): in function /;
// e.g. main.c:(.text+0xf): undefined reference to `add'
const REFERENCE = /^(?:\S+: )?(?:[^\s:]+\.o:)?(?<path>[^\s:]+):\(\.[^)]+\): (?<message>.*)$/;

/** Without `-g`, the linker knows a source file only by its name, and no line of it. */
export const linker: ProblemMatcher = {
  wakesOn: /:\(\.\w/,
  open: (stream) => {
    let objectFolder = '.';
    return (line) => {
      const object = match(line.text, OBJECT)?.['object'];
      if (object !== undefined) objectFolder = dirname(object);
      const { path, message = '' } = match(line.text, REFERENCE) ?? {};
      if (path === undefined) return false;
      const besideObject = stream.files(join(objectFolder, path));
      stream.report(line, {
        places: stream.locate(line, {}, besideObject.length > 0 ? besideObject : stream.files(path)),
        message: messageIn(line, message),
        severity: message.startsWith('warning') ? 'warning' : 'error',
        role: 'whole file',
      });
      return true;
    };
  },
};
