import type { Verdict } from '../../run/result.js';
import { type Action, actionFor, scrollDistance } from './keys.js';
import { editPrompt, insertText, type Prompt, recallPrompt } from './prompt.js';

/** What is on show, and so what keys mean. */
export type Mode =
  | { readonly name: 'output' }
  | { readonly name: 'help'; readonly top: number }
  | { readonly name: 'typing' }
  | { readonly name: 'list'; readonly selected: number }
  | { readonly name: 'prompt'; readonly prompt: Prompt };

export interface Board {
  readonly mode: Mode;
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
  readonly isInHistory: boolean;
  readonly pageRows: number;
  readonly helpRows: number;
  /** Of all jobs. */
  readonly problemCount: number;
}

export type MouseAction = 'click' | 'wheel up' | 'wheel down';

export type BoardEvent =
  | { readonly type: 'key'; readonly key: string }
  | { readonly type: 'paste'; readonly text: string }
  /** `job` is the one whose pane or tab is under the pointer. */
  | { readonly type: 'mouse'; readonly action: MouseAction; readonly job?: string }
  | { readonly type: 'say'; readonly text?: string; readonly job?: string }
  | { readonly type: 'run-changed'; readonly job: string }
  | { readonly type: 'stop-typing' }
  | { readonly type: 'bring-forward'; readonly job: string }
  | { readonly type: 'verdict'; readonly job: string; readonly verdict: Verdict; readonly previous?: Verdict }
  | { readonly type: 'reloaded' };

/** The keys that the board leaves to the job in front, its view, or the terminal. */
export type OuterAction = Exclude<
  Action,
  | 'pause'
  | 'nextJob'
  | 'previousJob'
  | 'pickJob'
  | 'split'
  | 'splitAll'
  | 'search'
  | 'filter'
  | 'arguments'
  | 'help'
  | 'list'
  | 'type'
>;

export type BoardEffect =
  | { readonly type: 'act'; readonly action: OuterAction }
  | { readonly type: 'choose-problem'; readonly index: number; readonly opens: boolean }
  | { readonly type: 'scroll'; readonly job: string; readonly by: number }
  | { readonly type: 'add-arguments'; readonly text: string }
  | { readonly type: 'send'; readonly key: string }
  | { readonly type: 'pause'; readonly paused: boolean }
  | { readonly type: 'query'; readonly stage: 'edited' | 'accepted' | 'cancelled'; readonly prompt: Prompt };

export interface BoardStep {
  readonly board: Board;
  readonly effect?: BoardEffect;
}

/** For this long after scrolling or picking a job, a failing job does not take the view. */
const ATTENTION_MS = 5000;
const MESSAGE_MS = 4000;
const WHEEL_ROWS = 3;
const MOST_RECALLED = 100;
const QUITS = /^(?:w?qa?|xa?|quit)!?$/i;
const OUTPUT: Mode = { name: 'output' };
const READING: readonly Action[] = [
  'left',
  'right',
  'follow',
  'wrap',
  'nextMatch',
  'previousMatch',
  'nextProblem',
  'previousProblem',
];

export const INITIAL_BOARD: Board = { mode: OUTPUT, accepted: [], isPaused: false, activeAt: -Infinity };

/** Every rule about what is on show, and which job is in front. */
export function reduceBoard(board: Board, event: BoardEvent, context: BoardContext): BoardStep {
  const { mode } = board;
  switch (event.type) {
    case 'key':
      return press(board, event.key, context);
    case 'paste':
      // Outside a prompt it is dropped: read as keys, it could quit or stop a run.
      return mode.name === 'prompt' ? edit(board, mode.prompt, insertText(mode.prompt, event.text)) : { board };
    case 'mouse':
      return point(board, event, context);
    case 'say':
      return { board: say(board, event.text, context, event.job) };
    case 'run-changed':
      return { board: board.message?.job === event.job ? say(board, undefined, context) : board };
    case 'stop-typing':
      return { board: mode.name === 'typing' ? { ...board, mode: OUTPUT, activeAt: context.now } : board };
    case 'bring-forward':
      return { board: { ...board, front: event.job, picked: event.job, activeAt: context.now } };
    case 'verdict':
      return { board: bringForward(board, event, context) };
    case 'reloaded':
      return {
        board: { ...board, mode: mode.name === 'prompt' ? OUTPUT : mode },
        effect: { type: 'pause', paused: board.isPaused },
      };
  }
}

export function frontIndex({ front }: Board, jobs: readonly { readonly name: string }[]): number {
  return Math.max(
    0,
    jobs.findIndex(({ name }) => name === front),
  );
}

function press(board: Board, key: string, context: BoardContext): BoardStep {
  const { mode } = board;
  if (mode.name === 'typing')
    return key === 'Ctrl-]'
      ? reduceBoard(board, { type: 'stop-typing' }, context)
      : { board, effect: { type: 'send', key } };
  if (mode.name === 'prompt' && key !== 'Ctrl-Z' && key !== 'Ctrl-L') {
    return pressInPrompt({ ...board, activeAt: context.now }, mode.prompt, key);
  }
  const action = actionFor(key);
  if (action === undefined) return { board };
  const quiet = say(board, undefined, context);
  if (mode.name === 'list') return pressInList(quiet, mode.selected, action, key, context);
  if (mode.name !== 'help') return perform(quiet, action, key, context);
  // The help scrolls like any output. Other keys close it, and then do their work.
  const distance = scrollDistance(action, context.pageRows);
  if (distance !== undefined) {
    const top = Math.max(0, Math.min(mode.top + distance, context.helpRows - context.pageRows));
    return { board: { ...quiet, mode: { name: 'help', top } } };
  }
  const closed = { ...quiet, mode: OUTPUT };
  return action === 'back' || action === 'help' ? { board: closed } : perform(closed, action, key, context);
}

function perform(board: Board, action: Action, key: string, context: BoardContext): BoardStep {
  const { jobs, now } = context;
  const pick = (index: number): BoardStep => {
    const { name } = jobs[index] ?? jobs[frontIndex(board, jobs)] ?? {};
    return { board: { ...board, front: name, picked: name, activeAt: now } };
  };
  switch (action) {
    case 'nextJob':
    case 'previousJob':
      return pick((frontIndex(board, jobs) + (action === 'nextJob' ? 1 : jobs.length - 1)) % jobs.length);
    case 'pickJob':
      return pick(Number(key) - 1);
    case 'split':
    case 'splitAll':
      return { board: toggleSplit(board, action === 'split' ? 'failing' : 'all', context) };
    case 'pause':
      return { board: { ...board, isPaused: !board.isPaused }, effect: { type: 'pause', paused: !board.isPaused } };
    case 'search':
    case 'filter':
    case 'arguments':
      return {
        board: { ...board, mode: { name: 'prompt', prompt: { kind: action, text: '', cursor: 0, isRegExp: false } } },
      };
    case 'help':
      return { board: { ...board, mode: { name: 'help', top: 0 } } };
    case 'type':
      return { board: { ...board, front: jobs[frontIndex(board, jobs)]?.name, mode: { name: 'typing' } } };
    case 'list':
      return {
        board:
          context.problemCount > 0
            ? { ...board, mode: { name: 'list', selected: 0 } }
            : say(board, 'no problems', context),
      };
    default: {
      const isReading = READING.includes(action) || scrollDistance(action, 1) !== undefined;
      return { board: isReading ? { ...board, activeAt: now } : board, effect: { type: 'act', action } };
    }
  }
}

function toggleSplit(board: Board, split: Board['split'], context: BoardContext): Board {
  if (context.jobs.length === 1) return say(board, 'there is only one job', context);
  if (board.split === split) return { ...board, split: undefined };
  return say({ ...board, split }, split === 'failing' ? 'split view: failing jobs get a pane' : undefined, context);
}

/** The wheel scrolls the pane under the pointer. In the help and the list it does what the arrows do. */
function point(board: Board, { action, job }: BoardEvent & { type: 'mouse' }, context: BoardContext): BoardStep {
  const { name } = board.mode;
  if (name === 'prompt' || name === 'typing') return { board };
  if (action === 'click') {
    if (job === undefined) return { board };
    return reduceBoard({ ...board, mode: OUTPUT }, { type: 'bring-forward', job }, context);
  }
  if (name !== 'output') return press(board, action === 'wheel up' ? 'Up' : 'Down', context);
  if (job === undefined) return { board };
  const by = action === 'wheel up' ? -WHEEL_ROWS : WHEEL_ROWS;
  return { board: { ...board, activeAt: context.now }, effect: { type: 'scroll', job, by } };
}

function pressInList(board: Board, selected: number, action: Action, key: string, context: BoardContext): BoardStep {
  const steps: Partial<Record<Action, number>> = { nextProblem: 1, previousProblem: -1 };
  const distance = steps[action] ?? scrollDistance(action, context.pageRows);
  const last = context.problemCount - 1;
  const index = Math.max(0, Math.min(Math.min(selected, last) + (distance ?? 0), last));
  if (distance !== undefined) return { board: { ...board, mode: { name: 'list', selected: index } } };
  if (action === 'edit') return { board, effect: { type: 'choose-problem', index, opens: true } };
  const closed = { ...board, mode: OUTPUT };
  if (action === 'back' || action === 'list')
    return { board: closed, effect: { type: 'choose-problem', index, opens: false } };
  return perform(closed, action, key, context);
}

function pressInPrompt(board: Board, prompt: Prompt, key: string): BoardStep {
  const cancels =
    key === 'Escape' || key === 'Ctrl-C' || key === 'Ctrl-G' || (key === 'Backspace' && prompt.text === '');
  if (key === 'Up' || key === 'Down')
    return edit(board, prompt, recallPrompt(prompt, board.accepted, key === 'Up' ? 1 : -1));
  if (!cancels && key !== 'Enter') return edit(board, prompt, editPrompt(prompt, key));
  const accepted = cancels || prompt.text === '' ? board.accepted : withPrompt(board.accepted, prompt);
  const closed = { ...board, mode: OUTPUT, accepted };
  if (prompt.kind !== 'arguments')
    return { board: closed, effect: { type: 'query', stage: cancels ? 'cancelled' : 'accepted', prompt } };
  // Those are Vim's habits, and `git branch q` would make a branch.
  if (!cancels && QUITS.test(prompt.text.trim())) return { board: closed, effect: { type: 'act', action: 'quit' } };
  return { board: closed, effect: cancels ? undefined : { type: 'add-arguments', text: prompt.text } };
}

function withPrompt(accepted: readonly Prompt[], prompt: Prompt): Prompt[] {
  const others = accepted.filter(({ kind, text }) => kind !== prompt.kind || text !== prompt.text);
  return [prompt, ...others].slice(0, MOST_RECALLED);
}

function edit(board: Board, before: Prompt, prompt: Prompt): BoardStep {
  const isSame = prompt.text === before.text && prompt.isRegExp === before.isRegExp;
  return {
    board: { ...board, mode: { name: 'prompt', prompt } },
    effect: isSame || prompt.kind === 'arguments' ? undefined : { type: 'query', stage: 'edited', prompt },
  };
}

function say(board: Board, text: string | undefined, { now }: BoardContext, job?: string): Board {
  return { ...board, message: text === undefined ? undefined : { text, until: now + MESSAGE_MS, job } };
}

function bringForward(
  board: Board,
  { job, verdict, previous }: BoardEvent & { type: 'verdict' },
  context: BoardContext,
): Board {
  const front = context.jobs[frontIndex(board, context.jobs)];
  const isAttending =
    (board.mode.name !== 'output' && board.mode.name !== 'help') ||
    context.isInHistory ||
    context.now - board.activeAt < ATTENTION_MS;
  const isBeingMended =
    front?.verdict === 'failed' && (front.isRunning || (front.name === job && job === board.picked));
  const isNews = verdict === 'failed' || (job === front?.name && previous === 'failed');
  if (!isNews || isAttending || isBeingMended) return board;
  return { ...board, front: context.jobs.find((other) => other.verdict === 'failed')?.name ?? board.front };
}
