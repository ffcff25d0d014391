// The rules for a tool that watches by itself. trackit cannot tell a save that the tool has missed from one that does
// not concern it. So the screen leaves both alone, and a question waits briefly for a cycle and then restarts the tool.

import { DATE_SLACK_MS } from '../../watch/change.js';
import {
  type ChangeEvent,
  type PendingRun,
  type Process,
  processOf,
  type State,
  type Tool,
  withProcess,
} from './state.js';

/** esbuild polls, and may take this long to notice a save. */
const CYCLE_AFTER_CHANGE_MS = 2000;
/** tsc waits 250 ms after each event, so the second part of a save starts another cycle this soon after the first. */
const CYCLE_AFTER_CYCLE_MS = 400;

/** A run that was due before the tool spoke up becomes a cycle that it must begin. */
export function noteTool(state: State, tool: Tool, now: number): State {
  const pending = processOf(state)?.pending;
  if (!tool.followsChanges || pending?.cause !== 'change') return withProcess(state, { tool });
  const expectsCycleUntil = now + CYCLE_AFTER_CHANGE_MS;
  return withProcess(state, { tool, pending: undefined, expectsCycleUntil, needsCycle: true });
}

export function expectCycle(state: State, { type, at }: ChangeEvent): State {
  const process = processOf(state);
  // A cycle covers the changes that were made before it began.
  if (!process || (type === 'change' && at <= process.startedAt + DATE_SLACK_MS)) return state;
  const isUpToDate = process.tool?.readsOnDemand === true && state.hasPassed === true;
  if (isUpToDate) return state;
  return withProcess(state, {
    expectsCycleUntil: Math.max(process.expectsCycleUntil ?? -Infinity, at + CYCLE_AFTER_CHANGE_MS),
    needsCycle: process.needsCycle === true || type === 'stale',
  });
}

export function beginCycle(state: State, now: number): State {
  const process = processOf(state);
  const isCovered = process?.tool?.followsChanges === true;
  return withProcess(isCovered ? { ...state, parked: undefined } : state, {
    name: 'running',
    startedAt: now,
    expectsCycleUntil: undefined,
    needsCycle: false,
    isFollowUp: state.isFrozen === true && !process?.needsCycle && state.hasPassed !== undefined,
  });
}

/** A server is ready, or a tool has ended a cycle. */
export function comeUp(state: State, hasPassed: boolean, now: number): State {
  const process = processOf(state);
  if (!process) return state;
  return withProcess({ ...state, hasPassed }, { name: 'up', expectsCycleUntil: nextCycleBy(process, now) });
}

/** For a tool that is up and has begun no cycle in time. */
export function giveUpOnCycle(state: State, now: number): State {
  const restart: PendingRun = { cause: 'change', since: now, quietAt: now, confirmation: 'given' };
  const process = processOf(state);
  const pending = process?.needsCycle ? restart : process?.pending;
  return withProcess(state, { expectsCycleUntil: undefined, needsCycle: false, pending });
}

function nextCycleBy({ tool, expectsCycleUntil, isFollowUp }: Process, now: number): number | undefined {
  // A tool turns to a save that came during a cycle only once that is over.
  if (expectsCycleUntil !== undefined) return Math.max(expectsCycleUntil, now + CYCLE_AFTER_CYCLE_MS);
  return tool && !isFollowUp ? now + CYCLE_AFTER_CYCLE_MS : undefined;
}
