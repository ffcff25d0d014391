import { pressInPrompt, withPromptEdited } from './prompt-keys.js';
import { insertText } from './prompt.js';
import { below, idOfJob, pushed, topOf } from './stack.js';
import {
  type Board,
  type BoardContext,
  type BoardEvent,
  type BoardStep,
  frontIndex,
  KEYS,
  pick,
  say,
} from './state.js';
import { pressInView } from './view-keys.js';

/** For this long after scrolling or picking a job, a failing job does not take the view. */
const ATTENTION_MS = 5000;
const WHEEL_ROWS = 3;

/** Every rule about what is on show, and which job is in front. */
export function reduceBoard(board: Board, event: BoardEvent, context: BoardContext): BoardStep {
  const { input, stack } = board;
  switch (event.type) {
    case 'key':
      return press(board, event.key, context);
    case 'paste':
      // Outside a prompt it is dropped: read as keys, it could quit or stop a run.
      if (input.name !== 'prompt') return { board };
      return withPromptEdited(board, input.prompt, insertText(input.prompt, event.text));
    case 'mouse':
      return point(board, event, context);
    case 'say':
      return { board: say(board, event.text, context, event.job) };
    case 'run-changed':
      return { board: board.message?.job === event.job ? say(board, undefined, context) : board };
    case 'stop-typing':
      return { board: input.name === 'typing' ? { ...board, input: KEYS, activeAt: context.now } : board };
    case 'row-opened':
      return { board: { ...board, stack: pushed(below(stack, 'opened row'), { id: 'opened row' }) } };
    case 'bring-forward':
      return { board: { ...pick(board, event.job, context), stack } };
    case 'verdict':
      return { board: bringForward(board, event, context) };
    case 'reloaded':
      return {
        board: { ...board, stack: below(stack, 'opened row'), input: input.name === 'prompt' ? KEYS : input },
        effect: { type: 'pause', paused: board.isPaused },
      };
  }
}

function press(board: Board, key: string, context: BoardContext): BoardStep {
  const { input } = board;
  if (input.name === 'typing')
    return key === 'Ctrl-]'
      ? reduceBoard(board, { type: 'stop-typing' }, context)
      : { board, effect: { type: 'send', key } };
  if (input.name === 'prompt' && key !== 'Ctrl-Z' && key !== 'Ctrl-L')
    return pressInPrompt({ ...board, activeAt: context.now }, input.prompt, key);
  return pressInView(board, key, context);
}

/** The wheel scrolls the pane under the pointer. In the help and the list it does what the arrows do. */
function point(board: Board, { action, target }: BoardEvent & { type: 'mouse' }, context: BoardContext): BoardStep {
  if (board.input.name !== 'keys' || !target) return { board };
  const { view, row } = target;
  if (action === 'click') {
    const job = context.jobs.find(({ name }) => idOfJob(name) === view);
    const isPicked = job !== undefined && (row === undefined || job !== context.jobs[frontIndex(board, context.jobs)]);
    if (isPicked) return { board: pick(board, job.name, context) };
    return {
      board: { ...board, activeAt: context.now },
      effect: row === undefined ? undefined : { type: 'click', view, row },
    };
  }
  if (view === 'help' || view === 'problems') return press(board, action === 'wheel up' ? 'Up' : 'Down', context);
  const by = action === 'wheel up' ? -WHEEL_ROWS : WHEEL_ROWS;
  return { board: { ...board, activeAt: context.now }, effect: { type: 'scroll', view, by } };
}

function bringForward(
  board: Board,
  { job, verdict, previous }: BoardEvent & { type: 'verdict' },
  context: BoardContext,
): Board {
  const front = context.jobs[frontIndex(board, context.jobs)];
  const isAttending =
    board.input.name !== 'keys' ||
    topOf(below(board.stack, 'help'), context.hasProblems) !== undefined ||
    context.isInHistory ||
    context.now - board.activeAt < ATTENTION_MS;
  const isBeingMended =
    front?.verdict === 'failed' && (front.isRunning || (front.name === job && job === board.picked));
  const isNews = verdict === 'failed' || (job === front?.name && previous === 'failed');
  if (!isNews || isAttending || isBeingMended) return board;
  return { ...board, front: context.jobs.find((other) => other.verdict === 'failed')?.name ?? board.front };
}
