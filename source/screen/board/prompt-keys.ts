import { editPrompt, type Prompt, recallPrompt } from './prompt.js';
import { type Board, type BoardStep, KEYS } from './state.js';

const MOST_RECALLED = 100;
const QUITS = /^(?:w?qa?|xa?|quit)!?$/i;

/** What a key does while a prompt is open. */
export function pressInPrompt(board: Board, prompt: Prompt, key: string): BoardStep {
  const cancels =
    key === 'Escape' || key === 'Ctrl-C' || key === 'Ctrl-G' || (key === 'Backspace' && prompt.text === '');
  if (key === 'Up' || key === 'Down')
    return withPromptEdited(board, prompt, recallPrompt(prompt, board.accepted, key === 'Up' ? 1 : -1));
  if (!cancels && key !== 'Enter') return withPromptEdited(board, prompt, editPrompt(prompt, key));
  const accepted = cancels || prompt.text === '' ? board.accepted : withPrompt(board.accepted, prompt);
  const closed = { ...board, input: KEYS, accepted };
  if (prompt.kind !== 'arguments')
    return { board: closed, effect: { type: 'query', stage: cancels ? 'cancelled' : 'accepted', prompt } };
  // Those are Vim's habits, and `git branch q` would make a branch.
  if (!cancels && QUITS.test(prompt.text.trim())) return { board: closed, effect: { type: 'act', action: 'quit' } };
  return { board: closed, effect: cancels ? undefined : { type: 'add-arguments', text: prompt.text } };
}

export function withPromptEdited(board: Board, before: Prompt, prompt: Prompt): BoardStep {
  const isSame = prompt.text === before.text && prompt.isRegExp === before.isRegExp;
  return {
    board: { ...board, input: { name: 'prompt', prompt } },
    effect: isSame || prompt.kind === 'arguments' ? undefined : { type: 'query', stage: 'edited', prompt },
  };
}

function withPrompt(accepted: readonly Prompt[], prompt: Prompt): Prompt[] {
  const others = accepted.filter(({ kind, text }) => kind !== prompt.kind || text !== prompt.text);
  return [prompt, ...others].slice(0, MOST_RECALLED);
}
