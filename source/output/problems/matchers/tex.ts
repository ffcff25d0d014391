import { detach } from '../finding.js';
import type { ProblemMatcher } from '../matcher.js';
import { match, type Message, messageIn } from '../source-line.js';

// e.g. This is pdfTeX, Version 3.141592653-2.6-1.40.24 (TeX Live 2022/Debian)
const BANNER = /^This is \w*TeX\w*, Version /;
// e.g. (./paper.aux) (./ch/intro.tex
const BRACKET = /\((?<path>[^\s()]*)|\)/g;
// e.g. ! Undefined control sequence.
const ERROR = /^! (?! ==>)(?<message>.*)$/;
// e.g. l.3 More \txtbf
const LINE_NUMBER = /^l\.(?<row>\d+)(?: |$)/;

/** TeX breaks its lines here, also in the middle of a file's name. */
const LINE_WIDTH = 79;
const DEEPEST = 100;

/** Without `-file-line-error`, TeX names only a line. The file is the last that it has opened a bracket for. */
export const tex: ProblemMatcher = {
  wakesOn: /TeX\w*, Version |\.tex\b|^! /,
  open: (stream) => {
    /** Set once TeX has begun. */
    let openFiles: string[] | undefined;
    let unfinished = '';
    let error: Message | undefined;
    let quotedUntil = 0;

    const followBrackets = (files: string[], text: string): void => {
      for (const { groups } of text.matchAll(BRACKET)) {
        const path = groups?.['path'];
        if (path === undefined) files.pop();
        else if (files.length < DEEPEST) files.push(detach(path));
      }
    };

    return (line) => {
      const { text, index } = line;
      if (BANNER.test(text)) openFiles = [];
      if (!openFiles) return false;
      error ??= messageIn(line, match(text, ERROR)?.['message']);
      const place = match(text, LINE_NUMBER);
      if (place) {
        const path = openFiles.findLast((name) => stream.files(name).length > 0);
        const isNews = error !== undefined && !error.text.startsWith('Emergency stop');
        if (isNews)
          stream.report(line, { places: stream.locate(line, { ...place, path }), message: error, severity: 'error' });
        error = undefined;
        quotedUntil = index + 1;
      }
      // The brackets in a message, and in the source that it quotes, are not those of files.
      if (error ?? index <= quotedUntil) return false;
      unfinished += text;
      if (text.length === LINE_WIDTH) return false;
      followBrackets(openFiles, unfinished);
      unfinished = '';
      return false;
    };
  },
};
