import { printable } from '../support/text.js';
import type { Verdict } from '../run/result.js';

const RXVT_LIKE = /^(foot|rxvt)/;

/** A bell and a desktop notification, in the form that this terminal understands. */
export function notificationCode(jobName: string, news: Verdict | 'changed'): string {
  const text = `${printable(jobName).replaceAll(';', ',').slice(0, 100)} ${news}`;
  const { VTE_VERSION, TMUX, TERM = '' } = process.env;
  const usesRxvtForm = VTE_VERSION !== undefined || RXVT_LIKE.test(TERM);
  const code = `\x1b]${usesRxvtForm ? '777;notify;trackit;' : '9;trackit: '}${text}\x07`;
  // tmux drops the code unless it is wrapped for passing through.
  return `\x07${TMUX ? `\x1bPtmux;\x1b${code}\x1b\\` : code}`;
}
