import { expect, test } from 'vitest';
import { FrameStore } from '../../source/screen/frame-store.js';

test('what has not changed stays the same object, so that its component does not render again', () => {
  const frames = [
    { tabs: [{ name: 'a' }], panes: [{ rows: ['1'] }, { rows: ['2'] }], status: { held: undefined } },
    { tabs: [{ name: 'a' }], panes: [{ rows: ['1'] }, { rows: ['3'] }], status: { hint: undefined } },
  ];
  const next = [...frames];
  const store = new FrameStore(() => next.shift());
  const [before, after] = [store.publish(), store.publish()];
  expect(after).toStrictEqual(frames[1]);
  expect([after.tabs === before.tabs, ...after.panes.map((pane, index) => pane === before.panes[index])]).toEqual([
    true,
    true,
    false,
  ]);
});
