import type { ReactElement } from 'react';
import type { BottomRow } from '../session/frame.js';
import { paintBar } from '../view/bar.js';
import { paintPrompt } from '../view/prompt-row.js';
import { Rows } from './Rows.js';

interface Props {
  readonly content: BottomRow;
  readonly columns: number;
  readonly hasColour: boolean;
}

export function StatusBar({ content, columns, hasColour }: Props): ReactElement {
  const row =
    'prompt' in content
      ? paintPrompt(content.prompt, content.feedback, columns)
      : paintBar(content.parts, columns, hasColour);
  return <Rows rows={[row]} />;
}
