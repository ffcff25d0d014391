import type { Verdict } from '../../run/result.js';
import type { Action } from './keys.js';
import type { Prompt } from './prompt.js';
import type { Stack, ViewId } from './stack.js';

/** Who gets what is typed: the top view, the job's command, or a prompt. */
export type Input = { readonly name: 'keys' | 'typing' } | { readonly name: 'prompt'; readonly prompt: Prompt };

export interface Board {
  readonly stack: Stack;
  readonly input: Input;
  /** Jobs are known by name, which outlasts a reload. Without one, the first is in front. */
  readonly front?: string;
  readonly picked?: string;
  /** Which jobs have a pane beside the one in front. */
  readonly split?: 'failing' | 'all';
  /** The prompts that have been accepted, newest first. */
  readonly accepted: readonly Prompt[];
  readonly isPaused: boolean;
  /** When the user last scrolled, searched or picked a job. */
  readonly activeAt: number;
  /** A message about a job ends with that job's run, at the latest. */
  readonly message?: { readonly text: string; readonly until: number; readonly job?: string };
}

/** What the board needs to know of the world. */
export interface BoardContext {
  readonly now: number;
  readonly jobs: readonly { readonly name: string; readonly verdict?: Verdict; readonly isRunning: boolean }[];
  /** These three are about the output that has the keys. */
  readonly isInHistory: boolean;
  readonly hasFilter: boolean;
  readonly hasCommand: boolean;
  readonly pageRows: number;
  readonly helpRows: number;
  /** Whether there is anything for the list of problems to show. */
  readonly hasProblems: boolean;
}

export type MouseAction = 'click' | 'wheel up' | 'wheel down';

/** What is under the pointer. A tab and a pane's title have no row. */
export interface Target {
  readonly view: ViewId;
  readonly row?: number;
}

export type BoardEvent =
  | { readonly type: 'key'; readonly key: string }
  | { readonly type: 'paste'; readonly text: string }
  | { readonly type: 'mouse'; readonly action: MouseAction; readonly target?: Target }
  | { readonly type: 'say'; readonly text?: string; readonly job?: string }
  | { readonly type: 'run-changed'; readonly job: string }
  | { readonly type: 'stop-typing' | 'row-opened' | 'reloaded' }
  | { readonly type: 'bring-forward'; readonly job: string }
  | { readonly type: 'verdict'; readonly job: string; readonly verdict: Verdict; readonly previous?: Verdict };

/** The keys that the board leaves to the output that has the keys, its job, or the terminal. */
// prettier-ignore
export type OuterAction = Exclude<
  Action,
  | 'close' | 'pause' | 'nextJob' | 'previousJob' | 'pickJob' | 'split' | 'splitAll' | 'search' | 'filter' | 'arguments'
  | 'help' | 'list' | 'fold' | 'type'
>;

export type BoardEffect =
  | { readonly type: 'act'; readonly action: OuterAction }
  | { readonly type: 'act-in-list'; readonly action: Action }
  | { readonly type: 'scroll'; readonly view: ViewId; readonly by: number }
  | { readonly type: 'click'; readonly view: ViewId; readonly row: number }
  | { readonly type: 'add-arguments'; readonly text: string }
  | { readonly type: 'send'; readonly key: string }
  | { readonly type: 'pause'; readonly paused: boolean }
  | { readonly type: 'query'; readonly stage: 'edited' | 'accepted' | 'cancelled'; readonly prompt: Prompt };

export interface BoardStep {
  readonly board: Board;
  readonly effect?: BoardEffect;
}

const MESSAGE_MS = 4000;

export const KEYS: Input = { name: 'keys' };
export const INITIAL_BOARD: Board = { stack: [], input: KEYS, accepted: [], isPaused: false, activeAt: -Infinity };

export function frontIndex({ front }: Board, jobs: readonly { readonly name: string }[]): number {
  return Math.max(
    0,
    jobs.findIndex(({ name }) => name === front),
  );
}

export function say(board: Board, text: string | undefined, { now }: BoardContext, job?: string): Board {
  return { ...board, message: text === undefined ? undefined : { text, until: now + MESSAGE_MS, job } };
}

/** The user wants to see this job's output, and so nothing stays on top of it. */
export function pick(board: Board, job: string | undefined, { now }: BoardContext): Board {
  return { ...board, stack: [], front: job, picked: job, activeAt: now };
}
