import { Box } from 'ink';
import type { ReactElement } from 'react';
import { useWatcher } from '../hooks/use-watcher.js';
import type { Status } from '../screen/bars/status.js';
import { printable } from '../support/text.js';
import { Bar, type BarPart } from './Bar.js';
import { Prompt } from './Prompt.js';
import { hasFailed, STATUS_PARTS, type StatusPart } from './status-parts.js';

const ESSENTIAL_PARTS = STATUS_PARTS.filter(({ isEssential }) => isEssential);

export function StatusBar(): ReactElement | null {
  const footer = useWatcher((frame) => frame.statusBar);
  if (!footer) return null;
  if ('prompt' in footer) return <Prompt {...footer} />;
  return <Bar parts={partsFor(footer.status, STATUS_PARTS)} hasFailed={hasFailed(footer.status)} />;
}

/** Without a status bar, what cannot be missed covers the end of the output's last row. */
export function StatusCorner(): ReactElement | null {
  const footer = useWatcher((frame) => frame.corner);
  if (!footer) return null;
  return (
    <Box position="absolute" right={0} bottom={0}>
      {'prompt' in footer ? (
        <Prompt {...footer} />
      ) : (
        <Bar parts={partsFor({ ...footer.status, runningSeconds: 0 }, ESSENTIAL_PARTS)} hasFailed={false} />
      )}
    </Box>
  );
}

function partsFor(status: Status, table: readonly StatusPart[]): BarPart[] {
  return table.flatMap((part) => {
    const texts = [part.text(status) || []].flat();
    return texts.map((text, index) => {
      const tone = typeof part.tone === 'string' ? part.tone : part.tone(status);
      const shortText = part.shortText?.(status);
      return {
        ...part,
        key: `${part.name} ${index}`,
        tone,
        text: printable(text),
        shortText: shortText && printable(shortText),
      };
    });
  });
}
