// What lies on top of the jobs' outputs. The top view has the keys, and Escape takes it off.

import type { ScrolledList } from './scrolled-list.js';

export type View = { readonly id: 'opened row' | 'problems' } | { readonly id: 'help'; readonly list: ScrolledList };

/** How panes and the mouse name a view. */
export type ViewId = View['id'] | `job ${string}`;

export type Stack = readonly View[];

export function idOfJob(name: string): ViewId {
  return `job ${name}`;
}

/** While there is no problem to list, the list lets what lies under it show. Undefined stands for a job's output. */
export function topOf(stack: Stack, hasProblems: boolean): View | undefined {
  return stack.findLast(({ id }) => id !== 'problems' || hasProblems);
}

export function holds(stack: Stack, id: View['id']): boolean {
  return stack.some((view) => view.id === id);
}

/** A view is there only once. */
export function pushed(stack: Stack, view: View): Stack {
  return [...without(stack, view.id), view];
}

export function without(stack: Stack, id: View['id']): Stack {
  return stack.filter((view) => view.id !== id);
}

/** Closes a view with all that lie on it. */
export function below(stack: Stack, id: View['id']): Stack {
  const index = stack.findIndex((view) => view.id === id);
  return index < 0 ? stack : stack.slice(0, index);
}
