import type { ReactElement } from 'react';
import { useWatcher } from '../hooks/use-watcher.js';
import { paintBar } from '../screen/bars/bar.js';
import { paintPrompt } from '../screen/bars/prompt-row.js';
import { statusParts } from '../screen/bars/status.js';
import { Rows } from './Rows.js';

export function StatusBar(): ReactElement | null {
  const bottom = useWatcher((frame) => frame.bottom);
  const { columns, hasColour } = useWatcher((frame) => frame.look);
  if (!bottom) return null;
  const row =
    'prompt' in bottom
      ? paintPrompt(bottom.prompt, bottom.feedback, columns)
      : paintBar(statusParts(bottom.status), columns, hasColour);
  return <Rows rows={[row]} />;
}
