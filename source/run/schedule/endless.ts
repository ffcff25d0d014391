// A command that is judged by its exit may be a server, and then no exit will come. This says when a question stops
// waiting for one. A wrong guess costs a verdict, and never gives a pass.

import type { Observation } from './observation.js';
import { aliveIn, outcomeIn, type State } from './state.js';

const PATIENCE_MS = { least: 5000, usual: 30_000, whileItPrints: 300_000 };
/** Its start-up lines are over. */
const SHORTEST_SILENCE_MS = 2000;
/** A question's time is counted from the asker's own start, so two questions with one `--timeout` differ a little. */
const TIMEOUT_SLACK_MS = 1000;

/** Whether some run has been up for as long as this question would wait, and the command is up again. */
export function seemsEndless(state: State, timeoutMs: number = PATIENCE_MS.usual): boolean {
  const seen = aliveIn(state)?.seen;
  if (!seen || outcomeIn(state) === undefined) return false;
  const mayBeTest = state.hasEverPassed === true || (seen.silence?.nowMs ?? 0) < SHORTEST_SILENCE_MS;
  return state.longestUpMs >= Math.max(timeoutMs, mayBeTest ? PATIENCE_MS.whileItPrints : PATIENCE_MS.least);
}

/** A command that prints unasked may be a slow test, so for some minutes only its silence counts. */
export function upMsOf({ servedMs, silence }: Observation): number {
  return servedMs >= PATIENCE_MS.whileItPrints ? servedMs : Math.min(servedMs, silence?.longestMs ?? 0);
}

/** The start-up may have taken a part of the question's time, and would take it of the next one's too. */
export function withQuestionTimedOut(state: State, timeoutMs: number): State {
  const seen = aliveIn(state)?.seen;
  if (!seen || upMsOf(seen) < timeoutMs / 2) return state;
  return { ...state, longestUpMs: Math.max(state.longestUpMs, timeoutMs + TIMEOUT_SLACK_MS) };
}
