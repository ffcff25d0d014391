import type { JobSpec, ScheduleSpec } from '../options/job-spec.js';
import { type CycleEvent, CycleTracker } from '../output/cycles/cycle-tracker.js';
import { type RawLine, RawLines } from '../output/cycles/raw-lines.js';
import type { WatchingTool } from '../output/cycles/tool.js';
import { ERROR_MARK, FIRST_WORDS } from '../output/cycles/tools/index.js';
import type { Tool } from '../run/schedule/state.js';

/** What a command's output says about the command itself. */
export interface AnnouncementListener {
  /** Takes the output in its order, cut where a cycle begins or ends. */
  onBytes(bytes: Buffer): void;
  onTool(tool: Tool): void;
  /** What follows is the start of a new output, and the last cycle's must not be erased by it. */
  onClear(): void;
  onCycleStart(earlierErrors: string): void;
  onCycleEnd(hasPassed: boolean): void;
  /** The ready line has come, and no cycle stands in the way. */
  onReady(): void;
}

/** A tool says that it is watching early on, or in a quiet moment. Past this much, a flood is searched only for errors. */
const SEARCHED_BYTES = 2 ** 16;
const FLOOD_READ_BYTES = 2000;

/** Reads one process's output for its ready line and for the cycles of a tool that watches by itself. */
export class Announcements {
  advice: string | undefined;
  readonly #schedule: ScheduleSpec;
  readonly #listener: AnnouncementListener;
  readonly #lines = new RawLines();
  readonly #cycles: CycleTracker | undefined;
  /** Set until a line has matched. */
  #ready: RegExp | undefined;
  #tool: WatchingTool | undefined;
  /** A cycle has passed before the ready line, and its end is reported with that line. */
  #isPassDeferred = false;
  #byteCount = 0;

  constructor({ schedule, watch }: JobSpec, listener: AnnouncementListener) {
    this.#schedule = schedule;
    this.#listener = listener;
    this.#ready = schedule.ready === undefined ? undefined : new RegExp(schedule.ready);
    // A diff may quote any tool.
    this.#cycles = watch.isGitView ? undefined : new CycleTracker();
  }

  get watchesWithoutVerdict(): boolean {
    return this.#cycles?.watchesWithoutVerdict ?? false;
  }

  get awaitedLine(): RegExp | undefined {
    return this.#ready;
  }

  read(bytes: Buffer): void {
    const words = this.#byteCount > SEARCHED_BYTES ? [ERROR_MARK] : FIRST_WORDS;
    const isFlood = bytes.length >= FLOOD_READ_BYTES && !words.some((word) => bytes.includes(word));
    this.#byteCount += bytes.length;
    if (isFlood && !this.#ready && !this.#tool) {
      this.#lines.skip(bytes);
      this.#listener.onBytes(bytes);
      return;
    }
    let delivered = 0;
    const deliverUntil = (offset: number): void => {
      if (offset > delivered) this.#listener.onBytes(bytes.subarray(delivered, offset));
      delivered = Math.max(delivered, offset);
    };
    for (const line of this.#lines.split(bytes)) this.#readLine(line, deliverUntil);
    deliverUntil(bytes.length);
    if (this.#ready?.test(this.#lines.unfinished)) this.noteReady();
  }

  /** Several tools take the end of their input as the sign to quit, and only esbuild says so. */
  noteQuietExit(): void {
    if (this.#tool) this.advice ??= `${this.#tool.name} has quit, perhaps because its stdin is closed: try --stdin`;
  }

  noteReady(): void {
    this.#ready = undefined;
    if (!this.#tool) this.#listener.onReady();
    else if (this.#isPassDeferred) this.#listener.onCycleEnd(true);
  }

  #readLine({ text, start, end, clearsAt }: RawLine, deliverUntil: (offset: number) => void): void {
    const { events = [], isToolsOwn = false } = (text === '' ? undefined : this.#cycles?.read(text)) ?? {};
    const isReady = this.#ready?.test(text) === true;
    // If the ready line is the tool's own, then the tool is all that there is to this server.
    if (isReady && isToolsOwn && this.#tool) this.#announce(this.#tool, true);
    for (const event of events) {
      deliverUntil(event.type === 'end' ? (clearsAt ?? end) : start);
      this.#follow(event, isReady);
    }
    if (isReady) {
      deliverUntil(clearsAt ?? end);
      this.noteReady();
    }
    if (clearsAt !== undefined && this.#cycles?.isBetweenCycles) {
      deliverUntil(clearsAt);
      this.#listener.onClear();
    }
  }

  #follow(event: CycleEvent, isReadyLine: boolean): void {
    switch (event.type) {
      case 'watching':
        // Beside a compiler, a server is what the command stands for.
        if (this.#tool?.kind !== 'server') this.#announce(event.tool, isReadyLine);
        return;
      case 'start':
        this.#isPassDeferred = false;
        this.#listener.onCycleStart(event.earlierErrors);
        return;
      case 'end':
        this.#isPassDeferred = event.hasPassed && this.#ready !== undefined;
        if (!this.#isPassDeferred) this.#listener.onCycleEnd(event.hasPassed);
        return;
      case 'advice':
        this.advice = event.text;
    }
  }

  /** A server that only has a compiler beside it does not reload, and must still be restarted. */
  #announce(tool: WatchingTool, isWholeServer: boolean): void {
    const { isServer, mayWatchItself } = this.#schedule;
    const followsChanges = mayWatchItself && (!isServer || tool.kind === 'server' || isWholeServer);
    const readsOnDemand = tool.readsOnDemand && (this.#tool ?? tool) === tool;
    this.#tool = tool;
    this.#listener.onTool({ kind: tool.kind, followsChanges, readsOnDemand });
  }
}
