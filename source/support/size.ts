/** Of a terminal or a pane, in cells. */
export interface Size {
  readonly columns: number;
  readonly rows: number;
}

/** What is assumed when there is no terminal to ask. */
export const DEFAULT_SIZE: Size = { columns: 80, rows: 24 };
