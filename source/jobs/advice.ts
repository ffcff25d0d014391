// What to tell somebody who waits for a job that may never end.

import { listens } from '../run/schedule/observation.js';
import { aliveIn, outcomeIn } from '../run/schedule/state.js';
import { staleFileOf } from '../run/schedule/verdict.js';
import { printable } from '../support/text.js';
import type { RunRecord } from './run-record.js';

/** How long a job may keep a question waiting before it earns advice. */
const LONG_RUN_MS = 8000;
const MARK_IT = 'a job that never ends should be marked with server = true';

/** Gives each piece of advice once, until the timer that it returns is cleared. */
export function adviseOnLongRuns(records: () => readonly RunRecord[], give: (advice: string) => void): NodeJS.Timeout {
  const given = new Set<string>();
  return setInterval(() => {
    for (const record of records()) {
      const { awaited } = record.status;
      const reason = awaited === undefined ? whyItMayNeverEnd(record) : `is not up yet: ${awaited}`;
      const advice = reason && `${record.spec.title} ${reason}`;
      if (advice === undefined || given.has(advice)) continue;
      given.add(advice);
      give(advice);
    }
  }, LONG_RUN_MS);
}

/** As in `listens on port 3000, and is judged by its exit; …`. */
export function whyItMayNeverEnd({ spec, job, status }: RunRecord): string | undefined {
  const seen = aliveIn(job.state)?.seen;
  if (!seen || job.ground !== undefined) return undefined;
  if (outcomeIn(job.state) === undefined) {
    return spec.schedule.restartPolicy === 'always' ? `is still running; ${MARK_IT}` : undefined;
  }
  const beside =
    seen.bystander === undefined ? '' : ` (${seen.builds[0]?.tool.name ?? ''} does not speak for ${seen.bystander})`;
  const [port] = status.ports;
  const flags = port === undefined ? '--server' : `--server, or --ready-url http://localhost:${port}/`;
  const where = port === undefined ? 'a socket' : `port ${port}`;
  if (listens(seen)) return `listens on ${where}, and is judged by its exit${beside}; ${MARK_IT}, ${flags}`;
  return `watches by itself, and is judged by its exit${beside}; run it without its watch mode`;
}

/** Why a job whose cycle has fallen silent has no verdict. */
export function describeSilence({ job }: RunRecord): string | undefined {
  const isSilent = outcomeIn(job.state) === 'silent' && job.ground !== undefined;
  return isSilent
    ? 'a cycle has begun, and the tool has stopped using the processor without saying how it ended'
    : undefined;
}

export function describeStaleFile({ spec, job }: RunRecord): string | undefined {
  const file = staleFileOf(spec.schedule, job.state);
  const remedies = 'restart it with space, leave the file out with -x, or let --ready-url decide';
  return file && printable(`no reload after the save of ${file}, so it may run old code; ${remedies}`);
}

/** As in `api (no connection to http://localhost:3000/)`, for a job that has not come up in time. */
export function describeLateJob({ spec, job }: RunRecord): string {
  return job.unmetAddress === undefined ? spec.title : `${spec.title} (${job.unmetAddress})`;
}
