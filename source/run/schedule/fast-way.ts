// A process that began after a change has seen it. This is the one other way to know that a change was seen.

import { DATE_SLACK_MS } from '../../watch/change.js';
import { isManifest } from '../file-kinds.js';
import type { Observation, Signs, Tool } from './observation.js';

/** As in `postcss.config.js`, which vite reads once. */
const CONFIG = /\.config\.\w+$/;

/** All changes to one path since the process began. */
export interface ChangedPath {
  /** Absent if it is not known, as under `--fresh`. */
  readonly path?: string;
  readonly isInstall?: boolean;
  /** It is a folder, whose files are told of one by one, or it has come and gone. */
  readonly isNoFile?: boolean;
  readonly firstAt: number;
  readonly lastAt: number;
}

/** `steps` are the programs in the command's text. */
export function findUnseen(
  steps: readonly string[],
  signs: Signs,
  changes: readonly ChangedPath[],
): Pick<Observation, 'hasFastWay' | 'unseenSince'> {
  const tool = toolToGoBy(steps, signs);
  const cycleAt = (signs.cycle?.previousStartedAt === undefined ? -Infinity : signs.cycle.startedAt) + DATE_SLACK_MS;
  const earliest = changes.reduce((at, change) => Math.min(at, unseenSince(change, tool, cycleAt)), Infinity);
  return { hasFastWay: tool !== undefined, unseenSince: earliest === Infinity ? undefined : earliest };
}

function toolToGoBy(steps: readonly string[], { builds, hasStandingError }: Signs): Tool | undefined {
  const tools = builds.map(({ tool }) => tool);
  // A restart would make vite forget its error, and nothing would ask for that file again.
  if (hasStandingError) return tools.find(({ readsOnDemand }) => readsOnDemand);
  const [tool] = tools;
  const isAlone = tools.length === 1 && steps.length === 1 && tool?.command.test(steps[0] ?? '') === true;
  return isAlone && tool.rereads ? tool : undefined;
}

/** Infinity if all changes to the path were seen. `cycleAt` is when the last cycle after the first began. */
function unseenSince(change: ChangedPath, tool: Tool | undefined, cycleAt: number): number {
  const { path, isInstall, isNoFile, firstAt, lastAt } = change;
  if (!tool || path === undefined || isInstall) return firstAt;
  // A module that has come and gone may have been loaded in between.
  if (tool.rereads?.test(path)) return lastAt <= cycleAt ? Infinity : Math.max(firstAt, cycleAt);
  if (isNoFile) return Infinity;
  return tool.readsOnDemand && !isManifest(path) && !CONFIG.test(path) ? Infinity : firstAt;
}
