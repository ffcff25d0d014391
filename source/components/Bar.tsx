import { Box, Text } from 'ink';
import { Children, cloneElement, isValidElement, memo, type ReactElement, type ReactNode } from 'react';
import { useColour } from '../hooks/use-colour.js';
import { type Claim, fitParts } from '../screen/bars/fit-parts.js';
import { printable } from '../support/text.js';

export type Tone = 'plain' | 'good' | 'bad' | 'busy' | 'notice';

export interface PartProps extends Omit<Claim, 'text'> {
  readonly tone?: Tone;
  /** Without a text, the part is not shown. */
  readonly children?: string | false;
}

interface BarProps {
  readonly columns: number;
  /** Which parts it shows, by their ranks. By default it shows all that fit. */
  readonly shows?: (rank: number) => boolean;
  readonly children: ReactNode;
}

const COLOURS: Partial<Record<Tone, string>> = { good: 'green', bad: 'red', busy: 'yellow', notice: 'yellow' };

/** One row. Where room is short, the `Part`s among its children give way by their ranks. Any other child stays. */
export function Bar({ columns, shows = () => true, children }: BarProps): ReactElement {
  const all = Children.toArray(children);
  const claims = all.map((child): Claim | undefined => {
    if (!isPart(child) || !child.props.children || !shows(child.props.rank)) return undefined;
    return { ...child.props, text: printable(child.props.children) };
  });
  const texts = fitParts(claims, columns);
  return (
    <Box height={1}>
      {all.map((child, index) => {
        if (!isPart(child)) return child;
        return texts[index] !== undefined && cloneElement(child, {}, texts[index]);
      })}
    </Box>
  );
}

/** It renders again only when its own text or tone has changed. */
export const Part = memo(function Part({ tone = 'plain', children }: PartProps): ReactElement {
  const colour = useColour(COLOURS[tone]);
  return (
    <Text inverse bold={tone !== 'plain'} color={colour}>
      {` ${children || ''} `}
    </Text>
  );
});

function isPart(child: unknown): child is ReactElement<PartProps> {
  return isValidElement(child) && child.type === Part;
}
