// A tool's line says nothing of who else is running. Its cycles speak for the whole command only if, beside the tools
// and their own workers, there are only parents that wait for them.

import type { Build, Tool } from '../../schedule/observation.js';
import type { CommandLine } from '../command-line.js';

// prettier-ignore
const LAUNCHERS = [
  'sh', 'bash', 'dash', 'zsh', 'ksh', 'ash', 'fish', 'make', 'gmake', 'just', 'task', 'mise', 'time',
  'npm', 'npm-cli', 'npx', 'npx-cli', 'pnpm', 'yarn', 'bun', 'bunx', 'corepack', 'uv', 'uvx', 'poetry', 'pdm', 'hatch',
  'concurrently', 'conc', 'run-p', 'run-s', 'npm-run-all', 'turbo', 'nx', 'lerna', 'wireit',
  'cross-env', 'dotenv', 'dotenvx', 'env-cmd',
];
/** As in `yarn-4.5.0`. */
const VERSION_SUFFIX = /-[\d.]+$/;
/** `esbuild --service=0.28.2`, Sass's compiler, the children of Python's `multiprocessing`, a runner's daemon, and `tee`. */
const WORKER = /^esbuild --service|^(?:sass|dart) .*--embedded|^from multiprocessing\.|^turbo .*\bdaemon\b|^tee\b/;
/** `mkdir` and `dirname` cause about 100 page faults on any machine, and the shortest Node script over 2,000. */
const WORK_OF_A_STEP = 1500;

export interface Member extends CommandLine {
  readonly pid: number;
  readonly parent: number;
  readonly isBusy: boolean;
  /** It was started after the last tool had spoken up. */
  readonly isNew: boolean;
  /** One of its children has ended since then. */
  readonly hasLostChild: boolean;
  /** The page faults of all of its children that have ended. */
  readonly childWork: number;
}

export interface Company {
  /** Names a process that is no tool, no worker and no waiting parent. */
  readonly bystander?: string;
  /** A parent is at work, and may be about to start something else. */
  readonly hasBusyParent: boolean;
  /** A tool runs inside a script, which may have more builds to come. */
  readonly hasScript: boolean;
  /** A parent has run something else first, as in `tsc && vite`. */
  readonly hasEarlierStep: boolean;
}

interface Node {
  readonly member: Member;
  readonly parents: readonly Member[];
  readonly children: readonly Member[];
  readonly tool?: Tool;
}

export function surveyCompany(members: readonly Member[], builds: readonly Build[], listens: boolean): Company {
  const nodes = treeDownToTools(members, builds);
  const tools = nodes.filter(({ tool }) => tool);
  const parents = nodes.filter(({ tool, children }) => !tool && children.length > 0).map(({ member }) => member);
  const scripts = nodes.filter(({ tool, children }) => !tool && children.length === 0);
  const hosted = buildsInScripts(builds, tools);
  const hasServer = builds.some(({ tool }) => tool.kind === 'server');
  const bystander =
    scripts.find((script, index) => !mayHost(script, hosted[index], listens && !hasServer))?.member ??
    tools.map((node) => bystanderBeside(node, tools, builds)).find(Boolean) ??
    parents.find(({ hasLostChild }) => hasLostChild);
  return {
    bystander: bystander?.program ?? hosted[scripts.length]?.name,
    hasBusyParent: parents.some(({ isBusy }) => isBusy),
    hasScript: scripts.length > 0,
    hasEarlierStep: parents.some(({ childWork }) => childWork >= WORK_OF_A_STEP),
  };
}

/** Without workers, and without what lies below a tool. */
function treeDownToTools(members: readonly Member[], builds: readonly Build[]): Node[] {
  const relevant = members.filter(({ text }) => !WORKER.test(text));
  const visit = (member: Member, parents: readonly Member[]): Node[] => {
    const children = relevant.filter(({ parent }) => parent === member.pid);
    const tool = isLauncher(member) ? undefined : builds.find((build) => build.tool.command.test(member.text))?.tool;
    const below = tool ? [] : children.flatMap((child) => visit(child, [...parents, member]));
    return [{ member, parents, children, tool }, ...below];
  };
  const roots = relevant.filter(({ parent }) => !members.some(({ pid }) => pid === parent));
  return roots.flatMap((root) => visit(root, []));
}

/** The tool of each stream of lines that has no process of that tool's name, as with `node build.mjs`. */
function buildsInScripts(builds: readonly Build[], tools: readonly Node[]): Tool[] {
  return [...new Set(builds.map(({ tool }) => tool))].flatMap((tool) => {
    const streams = new Set(builds.filter((build) => build.tool === tool).map(({ prefix }) => prefix)).size;
    const processes = tools.filter((node) => node.tool === tool).length;
    return Array<Tool>(Math.max(0, streams - processes)).fill(tool);
  });
}

/** A script that has listened, or has started a program as `nest start --watch` does, is more than its compiler. */
function mayHost({ member, parents }: Node, tool: Tool | undefined, listens: boolean): boolean {
  if (!tool || member.runtime === undefined || member.isNew || !parents.every(isLauncher)) return false;
  return tool.kind === 'server' || (!member.hasLostChild && !listens);
}

/** Test scripts often start a dev server and then end, and rarely a watching compiler. */
function bystanderBeside(node: Node, tools: readonly Node[], builds: readonly Build[]): Member | undefined {
  const { member, parents, children, tool } = node;
  const hasYetToSpeak =
    tools.filter((other) => other.tool === tool).length > builds.filter((build) => build.tool === tool).length;
  if (hasYetToSpeak) return member;
  if (tool?.kind === 'server') return parents.find((parent) => !isLauncher(parent));
  return children.find(({ program }) => program !== member.program);
}

function isLauncher({ program, runtime, text }: Member): boolean {
  const isTaskOfRuntime = runtime !== undefined && (text.startsWith('run ') || text.startsWith('task '));
  return isTaskOfRuntime || LAUNCHERS.includes(program.replace(VERSION_SUFFIX, ''));
}
