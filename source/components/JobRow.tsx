import type { ReactElement } from 'react';
import { type JobTab, paintJobRow } from '../view/job-row.js';
import { Rows } from './Rows.js';

interface Props {
  readonly tabs: readonly JobTab[];
  readonly columns: number;
  readonly hasColour: boolean;
}

export function JobRow({ tabs, columns, hasColour }: Props): ReactElement {
  return <Rows rows={[paintJobRow(tabs, columns, hasColour)]} />;
}
