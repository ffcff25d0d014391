import type { Tool } from '../../run/schedule/state.js';

/** How a tool that watches by itself speaks of its cycles. Each pattern is tried on a line without its colours. */
export interface WatchingTool {
  readonly name: string;
  readonly kind: Tool['kind'];
  readonly readsOnDemand?: true;
  /** It says that it is watching. Until then, no other line gives a verdict. */
  readonly watching: RegExp;
  /** A cycle begins. A group named `target` tells apart the builds of one process, which pass and fail separately. */
  readonly start: RegExp;
  /** The cycle has passed. */
  readonly pass?: RegExp;
  /** The cycle has failed. What is printed next still belongs to it. */
  readonly fail?: RegExp;
  /** It has failed, even if its cycle had passed. */
  readonly failLater?: RegExp;
  /** For a tool that ends every cycle with the same words: those words, and an error before them. */
  readonly done?: { readonly line: RegExp; readonly error: RegExp };
  /** A line that calls for advice. */
  readonly trouble?: { readonly line: RegExp; readonly advice: string };
}
