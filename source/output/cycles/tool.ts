import type { Tool } from '../../run/schedule/observation.js';

/**
 * How a tool that watches by itself speaks of its cycles. Each pattern is tried on a line without its colours. None may
 * spell out the time of day, whose form differs between locales.
 */
export interface WatchingTool extends Tool {
  /**
   * It says that it is watching, once for each build, and thereby begins the first cycle. Until then, no other line
   * gives a verdict. If the line comes with each cycle, a group named `target` tells the builds apart. A group named
   * `later` marks the line of a later cycle, which counts only if the first was missed.
   */
  readonly watching: RegExp;
  /** A cycle begins. */
  readonly start: RegExp;
  /** The cycle has passed, unless it had an `error`. */
  readonly pass: RegExp;
  /** For a tool whose `pass` line may be stuck in a buffer: after this line, it has passed once it listens. */
  readonly listensAfter?: RegExp;
  /** The cycle has failed. What is printed next still belongs to it. */
  readonly fail?: RegExp;
  /** It has failed, even if its cycle had passed. */
  readonly failLater?: RegExp;
  /** For a tool that ends every cycle with the same words: an error before them, and a text to find it by in a flood. */
  readonly error?: { readonly line: RegExp; readonly mark: string };
  /** It says that it quits because its standard input is closed. */
  readonly inputClosed?: RegExp;
}
