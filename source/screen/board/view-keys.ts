// What a key does in each view. One that a view has no use for closes it, and goes to the view below.

import { type Action, actionFor, scrollDistance } from './keys.js';
import { LIST_START, type ScrolledList, selectIn } from './scrolled-list.js';
import { below, holds, pushed, topOf, without } from './stack.js';
import { type Board, type BoardContext, type BoardStep, frontIndex, pick, say } from './state.js';

const STEPS: readonly Action[] = ['nextMatch', 'previousMatch', 'nextProblem', 'previousProblem'];
const READING: readonly Action[] = [...STEPS, 'left', 'right', 'follow', 'wrap'];
const IN_LIST: readonly Action[] = [...STEPS, 'open', 'fold'];
const NEED_COMMAND: readonly Action[] = ['rerun', 'rerunAll', 'stop', 'turnOff', 'arguments', 'pause', 'type'];
/** These do their work and leave the list of problems open. */
// prettier-ignore
const BESIDE_LIST: readonly Action[] = [
  'rerun', 'rerunAll', 'stop', 'turnOff', 'arguments', 'pause', 'suspend', 'repaint', 'help', 'search', 'copy', 'close',
];

export function pressInView(board: Board, key: string, context: BoardContext): BoardStep {
  const action = actionFor(key);
  return action === undefined ? { board } : actOnTop(say(board, undefined, context), action, key, context);
}

function actOnTop(board: Board, action: Action, key: string, context: BoardContext): BoardStep {
  const top = topOf(board.stack, context.hasProblems);
  if (top?.id === 'help') return actInHelp(board, top.list, action, key, context);
  return top?.id === 'problems' ? actInList(board, action, key, context) : actInOutput(board, action, key, context);
}

/** Its items are the rows that may be on top. */
function actInHelp(board: Board, list: ScrolledList, action: Action, key: string, context: BoardContext): BoardStep {
  const distance = scrollDistance(action, context.pageRows);
  if (distance !== undefined) {
    const shape = { count: Math.max(1, context.helpRows - context.pageRows + 1), room: 1 };
    const moved = selectIn(list, list.selected + distance, shape);
    return { board: { ...board, stack: pushed(board.stack, { id: 'help', list: moved }) } };
  }
  const closed = { ...board, stack: below(board.stack, 'help') };
  return action === 'back' || action === 'help' ? { board: closed } : actOnTop(closed, action, key, context);
}

function actInList(board: Board, action: Action, key: string, context: BoardContext): BoardStep {
  const effect = { type: 'act-in-list', action } as const;
  if (IN_LIST.includes(action) || scrollDistance(action, 1) !== undefined) return { board, effect };
  const closed = { ...board, stack: below(board.stack, 'problems') };
  if (action === 'back' || action === 'list') return { board: closed, effect };
  return actInOutput(BESIDE_LIST.includes(action) ? board : closed, action, key, context);
}

/** The output is a job's, or that of an opened row. */
function actInOutput(board: Board, action: Action, key: string, context: BoardContext): BoardStep {
  const { jobs, now } = context;
  const { stack } = board;
  if (!context.hasCommand && NEED_COMMAND.includes(action))
    return { board: say(board, 'there is no command: trackit is reading its input', context) };
  switch (action) {
    case 'close':
      if (holds(stack, 'opened row')) return { board: { ...board, stack: below(stack, 'opened row'), activeAt: now } };
      return actInOutput(board, 'quit', key, context);
    case 'quit':
      // A second `q` must kill what is slow to stop, and so find nothing to close.
      return { board: { ...board, stack: [] }, effect: { type: 'act', action } };
    case 'back':
      if (stack.length === 0 || context.hasFilter) return { board, effect: { type: 'act', action } };
      return { board: { ...board, stack: stack.slice(0, -1), activeAt: now } };
    case 'nextJob':
    case 'previousJob':
    case 'pickJob':
      return { board: pick(board, jobFor(board, action, key, context), context) };
    case 'split':
    case 'splitAll':
      return { board: toggleSplit(board, action === 'split' ? 'failing' : 'all', context) };
    case 'pause':
      return { board: { ...board, isPaused: !board.isPaused }, effect: { type: 'pause', paused: !board.isPaused } };
    case 'search':
    case 'filter':
    case 'arguments':
      return {
        board: { ...board, input: { name: 'prompt', prompt: { kind: action, text: '', cursor: 0, isRegExp: false } } },
      };
    case 'help':
      return { board: { ...board, stack: pushed(stack, { id: 'help', list: LIST_START }) } };
    case 'type':
      return {
        board: {
          ...board,
          stack: without(stack, 'problems'),
          front: jobs[frontIndex(board, jobs)]?.name,
          input: { name: 'typing' },
        },
      };
    case 'list':
      return { board: toggleList(board, context) };
    case 'fold':
      return { board: say(board, 'nothing to fold: L lists the problems', context) };
    default:
      return { board: isReading(action) ? { ...board, activeAt: now } : board, effect: { type: 'act', action } };
  }
}

function isReading(action: Action): boolean {
  return READING.includes(action) || scrollDistance(action, 1) !== undefined;
}

function jobFor(board: Board, action: Action, key: string, { jobs }: BoardContext): string | undefined {
  const front = frontIndex(board, jobs);
  if (action === 'pickJob') return (jobs[Number(key) - 1] ?? jobs[front])?.name;
  return jobs.at((front + (action === 'nextJob' ? 1 : -1)) % jobs.length)?.name;
}

function toggleList(board: Board, context: BoardContext): Board {
  if (context.hasProblems) return { ...board, stack: pushed(board.stack, { id: 'problems' }) };
  const wasWaiting = holds(board.stack, 'problems');
  return say({ ...board, stack: without(board.stack, 'problems') }, wasWaiting ? undefined : 'no problems', context);
}

function toggleSplit(board: Board, split: Board['split'], context: BoardContext): Board {
  if (context.jobs.length === 1) return say(board, 'there is only one job', context);
  if (board.split === split) return { ...board, split: undefined };
  return say({ ...board, split }, split === 'failing' ? 'split view: failing jobs get a pane' : undefined, context);
}
