import { Text } from 'ink';
import { memo, type ReactElement } from 'react';
import { type PartProps, useStyle } from './Bar.js';
import type { Tone } from './tones.js';

const COUNT = /(\d+ (?:errors?|warnings?))/;

/** As in `2 errors, 1 warning (e, L)`, with each count in its own colour. */
export const ProblemCounts = memo(function ProblemCounts({ text, tone }: PartProps): ReactElement {
  return (
    <>
      {` ${text} `.split(COUNT).map((piece, index) => (
        <Piece key={index} text={piece} tone={toneOfCount(piece) ?? tone} />
      ))}
    </>
  );
});

function Piece({ text, tone }: PartProps): ReactElement {
  return <Text {...useStyle(tone)}>{text}</Text>;
}

function toneOfCount(piece: string): Tone | undefined {
  if (!COUNT.test(piece)) return undefined;
  return piece.includes('error') ? 'error' : 'warning';
}
