import type { Finding } from '../finding.js';
import type { ProblemMatcher } from '../matcher.js';
import { match, messageIn } from '../source-line.js';

// e.g. CartTest#test_adds [cart_test.rb:4]:
const TITLE = /^(?<name>[^#[]+#[^[]+) \[(?<path>[^\s:\]]+):(?<row>\d+)\]:$/;

/** A failed assertion has its place in its title, and its message on the next line. */
export const minitest: ProblemMatcher = {
  open: (stream) => {
    let awaited: { finding: Finding; name: string } | undefined;
    return (line) => {
      const title = match(line.text, TITLE);
      if (title) {
        const { name = '' } = title;
        const facts = { places: stream.locate(line, title), message: messageIn(line, name) };
        awaited = { finding: stream.report(line, facts), name };
        return true;
      }
      if (!awaited || line.text === '') return false;
      awaited.finding.update({ message: messageIn(line, `${awaited.name}: ${line.text}`) });
      awaited = undefined;
      return true;
    };
  },
};
