/** Processor time is counted in ticks of 10 ms, so a shorter span says little. */
const SHORTEST_SPAN_MS = 380;
/** A server at rest still runs its timers, polls its files and collects its garbage. */
const MOST_LOAD_AT_REST = 0.08;
const ENDLESS_AFTER_MS = 30_000;

export interface Sample {
  readonly at: number;
  /** Of all of the command's processes together. */
  readonly cpuMs: number;
  /** On a crowded machine a process at work gets little time, but it is always found waiting for more. */
  readonly isBusy: boolean;
  /** It listens or watches. */
  readonly isServing: boolean;
}

/** Tells from a row of looks whether a command has come to rest. */
export class RestMeter {
  /** Oldest first, and no further back than it takes to judge the longest span. */
  readonly #samples: Sample[] = [];
  #restingSince: number | undefined;

  get hasRested(): boolean {
    return this.#restingSince !== undefined;
  }

  /** Returns how long it has rested, and whether it has listened or watched at rest for half a minute. */
  add(sample: Sample): { restMs: number; seemsEndless: boolean } {
    const samples = this.#samples;
    samples.push(sample);
    while ((samples[1]?.at ?? Infinity) <= sample.at - ENDLESS_AFTER_MS) samples.shift();
    const restingSince = this.#calmSince(sample, SHORTEST_SPAN_MS)?.at;
    this.#restingSince = restingSince === undefined ? undefined : (this.#restingSince ?? restingSince);
    const isLongCalm = this.#calmSince(sample, ENDLESS_AFTER_MS)?.isServing === true;
    return {
      restMs: sample.at - (this.#restingSince ?? sample.at),
      seemsEndless: isLongCalm && sample.isServing && restingSince !== undefined,
    };
  }

  /** The newest sample that is at least so old, if the load has been low since. */
  #calmSince(latest: Sample, spanMs: number): Sample | undefined {
    const earlier = this.#samples.findLast(({ at }) => at <= latest.at - spanMs);
    if (!earlier || latest.isBusy) return undefined;
    // The sum falls when a process goes that nobody here has waited for.
    const load = Math.abs(latest.cpuMs - earlier.cpuMs) / (latest.at - earlier.at);
    return load <= MOST_LOAD_AT_REST ? earlier : undefined;
  }
}
