import { briefReport, decisiveEntry, fullReport, overallStatus, reportedState } from '../jobs/report.js';
import type { JobSet } from '../jobs/job-set.js';
import type { RunRecord } from '../jobs/run-record.js';
import { readText } from '../output/display/decode.js';
import { rawText } from '../output/display/plain-text.js';
import type { Block } from '../output/store/block.js';
import { describeRun } from '../run/result.js';
import { realPath } from '../support/paths.js';
import { printable } from '../support/text.js';
import { isHeldByPause } from './freshness.js';
import type { Question, Reply } from './protocol.js';

export const NO_VERDICT = 3;

/** The jobs that a question is about, with those that they come after. None if it is not for this trackit. */
export function chooseRecords(jobs: JobSet, { names, command, configPath, caller }: Question): RunRecord[] {
  const { specs, config } = jobs;
  const isSame = ({ label, cwd }: { label: string; cwd: string }): boolean =>
    label === command?.label && realPath(cwd) === command.cwd;
  const wanted =
    names ?? (command ? specs.filter((spec) => isSame(spec.command)).slice(0, 1) : specs).map(({ name }) => name);
  if (configPath !== undefined && configPath !== (config?.path && realPath(config.path))) return [];
  const records = wanted.every((name) => specs.some((spec) => spec.name === name)) ? jobs.withNeeds(wanted) : [];
  // A run cannot wait for its own end.
  return records.some(({ job }) => job.runner.hasStarted(caller)) ? [] : records;
}

export function describeWait(records: readonly RunRecord[]): Reply {
  const pending = records.filter(({ job }) => job.standing === 'pending');
  const what = (pending.length > 0 ? pending : records).map(
    ({ spec, isRunning }) => `${spec.name}${isRunning ? ' (running)' : ''}`,
  );
  return {
    type: 'waiting',
    what: printable(what.join(', ')),
    jobs: records.map((record) => ({ ...briefReport(record), state: 'unknown' })),
  };
}

/** What `--once` would print. It is settled at the call, and spelled out as it is sent. */
export function composeAnswer(
  jobs: JobSet,
  records: readonly RunRecord[],
  { format, command }: Question,
): AsyncGenerator<Reply> {
  const isFromConfig = jobs.config !== undefined && !command;
  const isUndecided = records.some((record) => reportedState(record) === 'unknown');
  const status = isUndecided ? NO_VERDICT : overallStatus(records, isFromConfig);
  const reports = Promise.all(format === 'json' ? records.map(fullReport) : []);
  const parts = records.map((record) => {
    const entry = format === 'json' || isUndecided ? undefined : decisiveEntry(record);
    // A server's blocks go on changing.
    const texts = entry?.output.store.blocks.map((block) => (entry.result ? block : textOf(block, format)));
    const note = describeVerdict(record, jobs);
    return { name: printable(record.spec.name), texts, note };
  });
  return (async function* (): AsyncGenerator<Reply> {
    for (const { name, texts, note } of parts) {
      let last = '\n';
      if (texts && parts.length > 1) yield { type: 'output', text: `==> ${name} <==\n` };
      for (const part of texts ?? []) {
        const text = typeof part === 'string' ? part : textOf(part, format);
        last = text || last;
        yield { type: 'output', text };
      }
      if (texts && format === 'colour') yield { type: 'output', text: '\x1b[0m' };
      if (parts.length > 1 && !last.endsWith('\n')) yield { type: 'output', text: '\n' };
      yield { type: 'note', text: isFromConfig || parts.length > 1 ? `${name}: ${note}` : note };
    }
    yield { type: 'done', status, jobs: await reports };
  })();
}

function textOf(block: Block, format: Question['format']): string {
  return format === 'colour' ? readText(block.bytes, 0, block.length) : rawText(block);
}

function describeVerdict(record: RunRecord, jobs: JobSet): string {
  const { state, result, job } = record;
  if (isHeldByPause(record)) return 'no verdict: paused, with changes waiting';
  if (job.standing === 'pending') return 'no verdict yet';
  if (state === 'stopped') return 'no verdict: stopped by hand';
  if (state === 'skipped' || state === 'old code') return printable(`${state}: ${jobs.describeObstacle(record) ?? ''}`);
  return state === 'up' || !result ? state : describeRun(result);
}
