/** A read this large means that the command is ahead of us. Nobody can read along, and frames would only slow it. */
const FLOOD_BYTES = 4000;
const FLOOD_FRAME_MS = 120;
/** Output alone redraws no more often than a person can follow. Keys and results are drawn at once. */
export const OUTPUT_FRAME_MS = 80;
/** A frame with several panes costs half as much again. */
const SPLIT_FRAME_MS = 120;
/** While the user types to a job, its output is their echo. */
const ECHO_FRAME_MS = 16;

/** How often output may cause a frame. */
export class FramePace {
  #floodedAt = -Infinity;

  get isFlooded(): boolean {
    return performance.now() - this.#floodedAt < FLOOD_FRAME_MS;
  }

  /** Returns how long after the last frame these bytes may be shown. */
  noteOutput(byteCount: number, { isEcho, isSplit }: { isEcho: boolean; isSplit: boolean }): number {
    if (byteCount >= FLOOD_BYTES) {
      this.#floodedAt = performance.now();
      return FLOOD_FRAME_MS;
    }
    if (isEcho) return ECHO_FRAME_MS;
    return isSplit ? SPLIT_FRAME_MS : OUTPUT_FRAME_MS;
  }
}
