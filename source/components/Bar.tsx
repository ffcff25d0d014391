import { Box, Text } from 'ink';
import { type ComponentType, createContext, memo, type ReactElement, useContext } from 'react';
import { useWatcher } from '../hooks/use-watcher.js';
import { type Claim, fitParts } from '../screen/bars/fit-parts.js';
import { Fill } from './Fill.js';
import { type Style, styleOf, type Tone } from './tones.js';

export interface PartProps {
  /** As much of it as there is room for. The part takes a cell more on either side. */
  readonly text: string;
  readonly tone: Tone;
}

export interface BarPart extends Claim {
  readonly key: string;
  readonly tone: Tone;
  readonly isOnRight?: boolean;
  readonly Component?: ComponentType<PartProps>;
}

const FailedContext = createContext(false);

/** One row. Where room is short, its parts give way by their ranks. */
export function Bar({
  parts,
  hasFailed,
}: {
  readonly parts: readonly BarPart[];
  readonly hasFailed: boolean;
}): ReactElement {
  const texts = fitParts(
    parts,
    useWatcher((frame) => frame.columns),
  );
  const side = (isRight: boolean): (ReactElement | undefined)[] =>
    parts.map(({ key, tone, isOnRight = false, Component = Part }, index) => {
      const text = texts[index];
      return isOnRight === isRight && text !== undefined ? <Component key={key} text={text} tone={tone} /> : undefined;
    });
  return (
    <FailedContext value={hasFailed}>
      <Box height={1}>
        {side(false)}
        <Gap />
        {side(true)}
      </Box>
    </FailedContext>
  );
}

/** It renders again only when its own text or tone has changed. */
export const Part = memo(function Part({ text, tone }: PartProps): ReactElement {
  return <Text {...useStyle(tone)}>{` ${text} `}</Text>;
});

export function useStyle(tone: Tone): Style {
  const hasColour = useWatcher((frame) => frame.hasColour);
  return styleOf(tone, { hasColour, hasFailed: useContext(FailedContext) });
}

const Gap = memo(function Gap(): ReactElement {
  const { backgroundColor, inverse } = useStyle('quiet');
  return <Fill backgroundColor={backgroundColor} inverse={inverse} />;
});
