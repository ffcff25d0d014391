// A tool's line says nothing of who else is running. Its cycles speak for the whole command only if, beside the tools
// and their own workers, there are only parents that wait for them.

import type { Build, Tool } from '../../schedule/observation.js';
import type { CommandLine } from '../command-line.js';
import { isLauncher, isTest, isWorker, unreportedCommandsOf } from './programs.js';

export interface Member extends CommandLine {
  readonly pid: number;
  readonly parent: number;
  readonly isBusy: boolean;
  /** It was started after the last tool had spoken up. */
  readonly isNew: boolean;
  /** One of its children has ended since then. */
  readonly hasLostChild: boolean;
  /** The same is known of a child that no sample may have seen. */
  readonly hasRunChild?: boolean;
}

export interface Company {
  /** Names a process that is no tool, no worker and no waiting parent. */
  readonly bystander?: string;
  /** A parent is at work, and may be about to start something else. */
  readonly hasBusyParent: boolean;
  /** A tool runs inside a script, which may have more builds to come. */
  readonly hasScript: boolean;
}

export interface Conduct {
  readonly listens: boolean;
  /** The user has said that it is a server. */
  readonly isMarked: boolean;
}

interface Node {
  readonly member: Member;
  readonly parents: readonly Member[];
  readonly children: readonly Member[];
  readonly tool?: Tool;
}

export function surveyCompany(members: readonly Member[], builds: readonly Build[], conduct: Conduct): Company {
  const nodes = treeDownToTools(members, builds);
  const tools = nodes.filter(({ tool }) => tool);
  const parents = nodes.filter(({ tool, children }) => !tool && children.length > 0);
  const scripts = nodes.filter(({ tool, children }) => !tool && children.length === 0);
  const hosted = buildsInScripts(builds, tools);
  const hasOwnPort = conduct.listens && !builds.some(({ tool }) => tool.kind === 'server');
  const bystander =
    nodes.find(({ member, tool }) => !tool && isTest(member))?.member ??
    scripts.find((script, index) => !mayHost(script, hosted[index], hasOwnPort))?.member ??
    tools.map((node) => bystanderBeside(node, tools, builds, hasOwnPort || conduct.isMarked)).find(Boolean) ??
    parents.find(({ member, children }) => member.hasLostChild || children.length < unreportedCommandsOf(member))
      ?.member;
  return {
    bystander: bystander?.program ?? hosted[scripts.length]?.name,
    hasBusyParent: parents.some(({ member }) => member.isBusy),
    hasScript: scripts.length > 0,
  };
}

/** Without workers, and without what lies below a tool. */
function treeDownToTools(members: readonly Member[], builds: readonly Build[]): Node[] {
  const relevant = members.filter((member) => !isWorker(member));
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
  return tool.kind === 'server' || (!member.hasLostChild && !member.hasRunChild && !listens);
}

/** A script may stand above a compiler, unless it is a server itself. Above a dev server, it is likely to be a test. */
function bystanderBeside(
  node: Node,
  tools: readonly Node[],
  builds: readonly Build[],
  isServer: boolean,
): Member | undefined {
  const { member, parents, children, tool } = node;
  const hasYetToSpeak =
    tools.filter((other) => other.tool === tool).length > builds.filter((build) => build.tool === tool).length;
  if (hasYetToSpeak) return member;
  const script = parents.find((parent) => !isLauncher(parent));
  if (tool?.kind === 'server') return script;
  return (isServer ? script : undefined) ?? children.find(({ program }) => program !== member.program);
}
