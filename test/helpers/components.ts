import '../../source/bundle/promise-with-resolvers.js';
import chalk from 'chalk';
import { renderToString } from 'ink';
import { createElement } from 'react';
import { FramesContext } from '../../source/hooks/use-watcher.js';
import { FrameStore } from '../../source/screen/frame-store.js';

chalk.level = 2;

/** What a component draws of a frame, with its colour codes. */
export function draw(Component, fields, props = {}) {
  const frame = { columns: 80, hasColour: true, panes: [], ...fields };
  const tree = createElement(FramesContext, { value: new FrameStore(() => frame) }, createElement(Component, props));
  return renderToString(tree, { columns: frame.columns });
}

export function statusWith({ job, reading, ...rest } = {}) {
  return {
    job: { ports: [], notices: [], ...job },
    label: 'make',
    messages: [],
    ...rest,
    reading: { position: { first: 1, last: 23, total: 500 }, left: 0, ...reading },
  };
}
