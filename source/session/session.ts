import type { Plan } from '../options/job-spec.js';
import { Output } from '../output/output.js';
import { ErrorsFiles } from '../output/problems/errors-files.js';
import type { Problem } from '../output/problems/problem-finder.js';
import { JobList } from '../run/job-list.js';
import { notificationCode } from '../run/notification.js';
import type { Verdict } from '../run/result.js';
import type { Size } from '../support/size.js';
import { helpLines } from '../view/help-screen.js';
import { actionFor, keepsHelpOpen } from '../view/keys.js';
import { type Layout, layOut } from '../view/layout.js';
import type { Move } from '../view/viewport.js';
import { HANDLERS } from './actions.js';
import { buildFrame, type Frame } from './frame.js';
import { FrameStore } from './frame-store.js';
import { Reader } from './reader.js';
import { Track, type TrackHost } from './track.js';
import type { Typing } from './typing.js';

/** What a session needs from the terminal and the process around it. */
export interface Shell {
  readonly size: Size;
  readonly hasColour: boolean;
  write(code: string): void;
  quit(): void;
  suspend(): void;
  repaint(): void;
  edit(problem: Problem): void;
}

/** For this long after scrolling or picking a job, a failing job does not take the view. */
const ATTENTION_MS = 5000;
const MESSAGE_MS = 4000;

/** Everything that the screen shows, and what keys do to it. React only displays its frames. */
export class Session {
  readonly shell: Shell;
  readonly jobs: JobList<Track>;
  readonly frames: FrameStore<Frame> = new FrameStore(() => buildFrame(this));
  isSplit = false;
  typing: Typing | undefined;
  /** Set while the keys are on show. */
  help: Reader | undefined;
  message: string | undefined;
  readonly #hasStatusBar: boolean;
  #front: Track | undefined;
  #picked: Track | undefined;
  #isPaused = false;
  #activeAt = -Infinity;
  #messageTimer: NodeJS.Timeout | undefined;

  constructor(plan: Plan, shell: Shell) {
    this.shell = shell;
    this.#hasStatusBar = plan.statusBar;
    const host: TrackHost = {
      errorsFiles: new ErrorsFiles(() => this.jobs.specs),
      redraw: this.frames.redraw,
      redrawSoon: this.frames.redrawSoon,
      sizeOf: (track) => this.sizeOf(track),
      onVerdict: (track, verdict, previous) => this.#react(track, verdict, previous),
    };
    this.jobs = new JobList(
      plan,
      (spec) => new Track(spec, host),
      () => this.#adoptReload(),
    );
  }

  get tracks(): readonly Track[] {
    return this.jobs.members;
  }

  get front(): Track {
    const front = this.#front ?? this.tracks[0];
    if (!front) throw new Error('a session has no jobs before it starts');
    return front;
  }

  /** The jobs that have a pane, and how the screen is shared out. */
  arrange(): Layout & { panes: Track[] } {
    const { tracks, front } = this;
    const isWanted = (track: Track): boolean =>
      track.job.spec.display.alwaysShow || (this.isSplit && track.verdict === 'failed');
    const others = this.help ? [] : tracks.filter((track) => track !== front && isWanted(track));
    const layout = layOut(this.shell.size.rows, {
      statusBar: this.#hasStatusBar,
      jobs: tracks.length,
      panes: others.length + 1,
    });
    const chosen = [front, ...others].slice(0, layout.heights.length);
    return { ...layout, panes: tracks.filter((track) => chosen.includes(track)) };
  }

  /** A job without a pane keeps the size that it would have in front. */
  sizeOf(track: Track): Size {
    const { panes, heights } = this.arrange();
    const rows = heights[panes.indexOf(panes.includes(track) ? track : this.front)] ?? 1;
    return { columns: this.shell.size.columns, rows };
  }

  press(key: string): void {
    if (this.typing && key !== 'Ctrl-Z' && key !== 'Ctrl-L') {
      if (!this.typing.press(key)) this.typing = undefined;
      this.noteActivity();
    } else if (key.startsWith('Alt-')) {
      // That is how Escape and a key look when they arrive in one read.
      for (const part of ['Escape', key.slice('Alt-'.length)]) this.press(part);
    } else {
      this.#perform(key);
    }
    this.frames.redraw();
  }

  /** Outside a prompt, pasted text is dropped: read as keys, it could quit or stop a run. */
  paste(text: string): void {
    this.typing?.paste(text);
    this.frames.redraw();
  }

  move(move: Move): void {
    this.noteActivity();
    (this.help ?? this.front.reader).move(move);
  }

  pick(index: number): void {
    this.#front = this.#picked = this.tracks[index] ?? this.front;
    this.noteActivity();
  }

  noteActivity(): void {
    this.#activeAt = performance.now();
  }

  setPaused(paused: boolean): void {
    this.#isPaused = paused;
    for (const { job } of this.tracks) job.dispatch({ type: 'pause', paused });
  }

  toggleHelp(): void {
    if (this.help) return void (this.help = undefined);
    const text = new Output(0);
    text.write(Buffer.from(helpLines(this.shell.size.columns).join('\n')));
    const display = { ...this.front.job.spec.display, followTail: false, wrap: false, diff: false };
    this.help = new Reader(display, this.sizeOf(this.front), this.frames.redraw);
    this.help.show(text);
  }

  say(message: string | undefined): void {
    clearTimeout(this.#messageTimer);
    this.message = message;
    if (message !== undefined) this.#messageTimer = setTimeout(() => this.say(undefined), MESSAGE_MS);
    this.frames.redraw();
  }

  #perform(key: string): void {
    const action = actionFor(key);
    if (action === undefined) return;
    if (this.help && !keepsHelpOpen(action)) {
      this.help = undefined;
      if (action === 'back') return;
    }
    this.say(undefined);
    const answer = HANDLERS[action](this, key);
    if (typeof answer === 'string') this.say(answer);
  }

  #react(track: Track, verdict: Verdict, previous: Verdict | undefined): void {
    const { name, display } = track.job.spec;
    const { front } = this;
    if (display.notify && previous !== undefined && previous !== verdict)
      this.shell.write(notificationCode(name, verdict));
    const isAttending =
      this.typing !== undefined || front.isInHistory || performance.now() - this.#activeAt < ATTENTION_MS;
    const isBeingMended =
      front.verdict === 'failed' && (front.state === 'running' || (front === track && front === this.#picked));
    const isNews = verdict === 'failed' || (track === front && previous === 'failed');
    if (isNews && !isAttending && !isBeingMended)
      this.#front = this.tracks.find((other) => other.verdict === 'failed') ?? front;
  }

  #adoptReload(): void {
    const front = this.#front;
    this.#front = this.tracks.find((track) => track.job.spec.name === front?.job.spec.name);
    if (!this.typing?.isFor(this.front.reader)) this.typing = undefined;
    this.setPaused(this.#isPaused);
    this.say(this.jobs.configError === undefined ? 'config reloaded' : undefined);
  }
}
