let draining: Promise<void> | undefined;

export function say(text: string): void {
  process.stderr.write(`trackit: ${text}\n`);
}

/** Returns a promise when the reader is behind, so that a slow one holds up the command and not our memory. */
export function print(bytes: Buffer | string): Promise<void> | undefined {
  if (process.stdout.write(bytes)) return undefined;
  draining ??= new Promise((resolve) => {
    const done = (): void => {
      process.stdout.off('drain', done).off('close', done);
      draining = undefined;
      resolve();
    };
    process.stdout.on('drain', done).on('close', done);
  });
  return draining;
}

/** Writes to a pipe are queued, and `process.exit` would lose them. */
export function flushStreams(): Promise<unknown> {
  const streams = [process.stdout, process.stderr];
  return Promise.all(streams.map((stream) => new Promise((resolve) => stream.write('', resolve))));
}
