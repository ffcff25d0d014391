/** Processor time is counted in ticks of 10 ms, so a shorter span says little. */
const SHORTEST_SPAN_MS = 380;
/** A server at rest still runs its timers, polls its files and collects its garbage. */
const MOST_IDLE_LOAD = 0.08;

export interface Sample {
  readonly at: number;
  /** Of all of the command's processes together. */
  readonly cpuMs: number;
  /** On a crowded machine a process at work gets little time, but it is always found waiting for more. */
  readonly isBusy: boolean;
  /** It listens or watches. */
  readonly isServing: boolean;
}

/** Tells from a row of samples whether a command is idle. */
export class CpuIdleMeter {
  /** Oldest first, and no further back than it takes to judge the shortest span. */
  readonly #samples: Sample[] = [];
  #idleSince: number | undefined;
  #servedMs = 0;

  get hasIdled(): boolean {
    return this.#idleSince !== undefined;
  }

  /** Returns how long it has rested by now, and how long in all it has listened or watched with next to no work. */
  add(sample: Sample): { cpuIdleMs: number; servedMs: number } {
    const samples = this.#samples;
    const last = samples.at(-1);
    if (last?.isServing && sample.isServing && isCalmBetween(last, sample)) this.#servedMs += sample.at - last.at;
    samples.push(sample);
    while ((samples[1]?.at ?? Infinity) <= sample.at - SHORTEST_SPAN_MS) samples.shift();
    const [earlier = sample] = samples;
    const isCpuIdle = !sample.isBusy && sample.at - earlier.at >= SHORTEST_SPAN_MS && isCalmBetween(earlier, sample);
    this.#idleSince = isCpuIdle ? (this.#idleSince ?? earlier.at) : undefined;
    return { cpuIdleMs: sample.at - (this.#idleSince ?? sample.at), servedMs: this.#servedMs };
  }
}

/** The sum of the times falls when a process goes that nobody here has waited for. */
function isCalmBetween(earlier: Sample, later: Sample): boolean {
  return Math.abs(later.cpuMs - earlier.cpuMs) <= MOST_IDLE_LOAD * (later.at - earlier.at);
}
