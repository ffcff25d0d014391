import type { Size } from '../support/size.js';
import { type Area, type Layout, layOut } from './board/layout.js';
import { idOfJob, type View, type ViewId } from './board/stack.js';
import type { Board } from './board/state.js';
import type { JobView } from './reading/job-view.js';

export interface PlacedView {
  readonly id: ViewId;
  readonly area: Area;
  /** The help and the list of problems have none. */
  readonly view?: JobView;
}

/** Which view is where on the screen. */
export interface Arrangement {
  readonly layout: Layout;
  readonly panes: readonly PlacedView[];
}

/** What there is to show. */
export interface Scene {
  readonly board: Board;
  readonly top: View | undefined;
  readonly views: readonly JobView[];
  readonly front: JobView;
  readonly opened: JobView | undefined;
}

export function arrange({ board, top, views, front, opened }: Scene, size: Size, statusBar: boolean): Arrangement {
  const { split } = board;
  const isBeside = ({ record }: JobView): boolean =>
    record.spec.display.alwaysShow || split === 'all' || (split === 'failing' && record.verdict === 'failed');
  const others = top ? [] : views.filter((view) => view !== front && isBeside(view));
  const hasOpenedRow = top?.id === 'opened row';
  const wanted = { statusBar, jobs: views.length, panes: others.length + 1, sideBySide: split === 'all', hasOpenedRow };
  const layout = layOut(size, wanted);
  const chosen = [front, ...others].slice(0, layout.areas.length);
  const outputs = views
    .filter((view) => chosen.includes(view))
    .map((view) => ({ id: idOfJob(view.record.spec.name), view }));
  // Where there is room for only one, the top view covers the output.
  const shown = top
    ? [...outputs, { id: top.id, view: hasOpenedRow ? opened : undefined }].slice(-layout.areas.length)
    : outputs;
  const panes = layout.areas.flatMap((area, index) => (shown[index] ? { ...shown[index], area } : []));
  return { layout, panes };
}

/** A job without a pane has the size that it would have in front. */
export function sizeIn({ panes }: Arrangement, view: JobView, front: JobView): Size {
  const pane = panes.find((other) => other.view === view) ?? panes.find((other) => other.view === front) ?? panes[0];
  const { columns = 1, rows = 1 } = pane?.area ?? {};
  return { columns, rows };
}
