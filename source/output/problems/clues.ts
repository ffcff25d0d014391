import { MAY_NAME_A_PLACE, type Reading, readLine, type Role } from './formats.js';
import type { PathResolver } from './path-resolver.js';
import type { Severity } from './problem.js';
import { statedSeverity } from './severity.js';

export interface Remark {
  readonly text: string;
  readonly line: number;
}

/** A line that names a place in a file that exists. */
export interface Mention extends Pick<Reading, 'row' | 'column' | 'role'> {
  readonly type: 'mention';
  readonly line: number;
  /** More than one if the name fits several. */
  readonly paths: readonly string[];
  readonly message?: Remark;
  readonly severity?: Severity;
  /** Nothing but other frames stands between it and the last mention. */
  readonly continues: boolean;
  /** A Go file's bare name, whose package is named only later. */
  readonly awaitsPackage?: string;
}

/** What one line says about a problem. All but a mention add to the mentions before them. */
export type Clue =
  | Mention
  | { readonly type: 'column'; readonly column: number }
  | { readonly type: 'message'; readonly message: Remark }
  | { readonly type: 'package'; readonly name: string };

/** What earlier lines said that a later one needs. */
export interface Context {
  /** The last line that was not indented: ESLint's file name, or rustc's message. */
  heading: Remark;
  /** The last line that told of a failure, as above a stack. */
  cause?: Remark;
  previous: string;
  entered: readonly string[];
  last?: { readonly line: number; readonly role: Role; label?: string; needsColumn: boolean; needsMessage: boolean };
  isInStack: boolean;
  section?: 'pytest' | 'git log' | 'chained';
}

export const INITIAL_CONTEXT: Context = { heading: { text: '', line: 0 }, previous: '', entered: [], isInStack: false };

/** Text without any of these, and without a place, matters only for its last heading. */
export const MAY_SET_THE_SCENE = /ing directory|^> \S+@|^(?:FAIL|ok)\s|^commit |^_+ /m;

const LONGEST_LINE = 2000;
const CARET_WITHIN_LINES = 6;
const CAUSE_WITHIN_LINES = 200;
const FILLER =
  /^\s*(?:at |\.\.\. \d|\d+: |#\d|>? *\d* *\||❯ |Caused by|created by|[\w./*()$-]+\(.*\)$|[sS]tack (?:back)?trace|thrown in)/;
/** A severity and codes with no words, which follow on the next line. */
const BARE_LABEL = /^(?:error|warning):(?: \[[^\]]*\])*$/i;
const NUMBERED_FAILURE = /^\s*\d+\) /;
const CAUSE =
  /^\s*(?:● |✘ |E {2,}|panic: |Exception in |Uncaught |thread .* panicked|[\w.$]*(?:Error|Exception|Warning)\b(?:$|[: ])|error\b|(?<=\s)warning: |\S+ \[ERROR\]|\*\* \(|not ok |console\.\w+$)/;

/** Reads one line, and brings the context up to date. */
export function* readClues(
  whole: string,
  line: number,
  context: Context,
  resolver: PathResolver,
): Generator<Clue, void> {
  const text = whole.slice(0, LONGEST_LINE);
  const mention = MAY_NAME_A_PLACE.test(text) ? findMention(text, line, context, resolver) : undefined;
  if (mention) {
    yield mention;
    const { role, column, message } = mention;
    const needsColumn = column === undefined && (role === 'place' || role === 'head');
    const label = BARE_LABEL.exec(message?.text ?? '')?.[0];
    context.last = { line, role, label, needsColumn, needsMessage: message?.line !== line && role !== 'frame' };
    context.isInStack = true;
    if (role === 'frame') context.cause = undefined;
    if (context.section === 'chained') context.section = undefined;
  } else {
    yield* readSequel(text, line, context);
    yield* readScene(text, context, resolver);
    if (NUMBERED_FAILURE.test(text)) [context.cause, context.last] = [remark(text, line), undefined];
    else if (CAUSE.test(text) && !(text.startsWith('E ') && context.previous.startsWith('E ')))
      context.cause = remark(text, line);
    context.isInStack &&= keepsStackOpen(text, context);
  }
  if (/^\S/.test(text) && !/^\d+ +\|/.test(text)) context.heading = remark(text, line);
  context.previous = text;
}

function findMention(text: string, line: number, context: Context, resolver: PathResolver): Mention | undefined {
  for (const reading of readLine(text, context.heading.text)) {
    const { path, row, column, member, prefix } = reading;
    if (reading.isLoose && !isLikelyPlace(reading, text, context)) continue;
    const awaitsPackage = /^\w[^/]*_test\.go$/.test(path) ? detach(path) : undefined;
    const paths = member === undefined ? resolver.resolve(path, context.entered) : resolver.inPackage(member, path);
    if (paths.length === 0) continue;
    // Some tools trace an error through their own library in words that no table can foresee.
    const isAside = reading.isLoose && /^\s/.test(text) && !paths.some((found) => resolver.isOwn(found));
    const role = isAside ? 'echo' : roleOf(reading, text, context);
    const message = messageOf({ ...reading, role }, text, line, context);
    const severity =
      statedSeverity(message?.text ?? '') ?? statedSeverity(/^[ew]: $/.test(prefix) ? prefix.toUpperCase() : prefix);
    return {
      type: 'mention',
      line,
      paths: paths.map(detach),
      row,
      column,
      role,
      message,
      severity,
      continues: context.isInStack,
      awaitsPackage,
    };
  }
  return undefined;
}

/** `db:5432` is a host even beside a file named db, and a commit's message reports no problem. */
function isLikelyPlace({ path, column }: Reading, text: string, { section }: Context): boolean {
  return (
    section !== 'git log' && (column !== undefined || /[./]/.test(path)) && !/^[\s*|/\\]*[\da-f]{7,40} /.test(text)
  );
}

function roleOf({ role, message }: Reading, text: string, { heading, section }: Context): Role {
  if (
    section === 'pytest' &&
    (role === 'place' || role === 'head') &&
    /^\S/.test(text) &&
    /^(in \S+|[\w.]*)$/.test(message)
  )
    return 'call';
  // The second is tsc's "declared here".
  const isNote = /^\s*--> /.test(text)
    ? /^(note|help)\b/.test(heading.text)
    : /^ {2}\S+:\d+:\d+( - |$)/.test(text) && /^\d+ /.test(heading.text);
  return isNote ? 'note' : role;
}

function messageOf(
  { role, message, prefix, isLoose }: Reading,
  text: string,
  line: number,
  context: Context,
): Remark | undefined {
  const { cause, heading, section } = context;
  const recentCause = cause && line - cause.line <= CAUSE_WITHIN_LINES ? cause : undefined;
  if (role === 'call') return section === 'pytest' ? recentCause : undefined;
  if (role === 'frame') return recentCause ?? heading;
  if (message !== '') return remark(message, line);
  if (isLoose && /\w/.test(prefix))
    return { text: detach(prefix.replace(/[([]$/, '').trim()), line: text.endsWith(':') ? line - 1 : line };
  return /^\s/.test(text) ? heading : undefined;
}

/** The lines after a place may give its column by a caret, or its message. */
function* readSequel(text: string, line: number, context: Context): Generator<Clue, void> {
  const { last, previous, section } = context;
  if (!last || (last.role !== 'call' && line - last.line > CARET_WITHIN_LINES)) return;
  if (last.label !== undefined && line === last.line + 1 && /^\s+[^\s|]/.test(text))
    yield { type: 'message', message: remark(`${last.label} ${text.replace(/^[\s•*]+/, '')}`, line) };
  const [, tag = '', indent] = /^(\[\w+] )?([\s|]*)\^/.exec(text) ?? [];
  if (last.needsColumn && indent !== undefined) {
    const gutter = /^\s*\d+ *\| ?/.exec(previous.slice(tag.length))?.[0].length ?? 0;
    context.last = { ...last, needsColumn: false };
    if (indent.length >= gutter) yield { type: 'column', column: indent.length - gutter + 1 };
  }
  const isPythons = section === 'pytest' ? text.startsWith('E ') : context.isInStack && /^\S/.test(text);
  const isPanics = / panicked at \S+:$/.test(previous);
  const tells =
    last.role === 'call' ? isPythons : isPanics || /^(\s*\^[-^]* SC|\w*(Error|Warning)\b|\s+[A-Z]+\d+: )/.test(text);
  if (!last.needsMessage || !tells) return;
  context.last = { ...last, needsColumn: false, needsMessage: false };
  yield { type: 'message', message: remark(text, line) };
}

/** What the output says about where it is. */
function* readScene(text: string, context: Context, resolver: PathResolver): Generator<Clue, void> {
  const [, verb, folder = ''] = /^(?:\S+: )?(Entering|Leaving) directory [`'"‘](.*)['"’]$/.exec(text) ?? [];
  const [, workspace, stated] = /^> (\S+)@\S* \S+(?: (\/.*))?$/.exec(text) ?? [];
  const [, goPackage] = /^(?:FAIL|ok)(?: *\t| {4,})(\S+)/.exec(text) ?? [];
  if (verb === 'Entering') context.entered = [...context.entered.slice(-30), detach(folder)];
  else if (verb === 'Leaving')
    context.entered = context.entered.toSpliced(context.entered.lastIndexOf(folder) >>> 0, 1);
  else if (workspace !== undefined) context.entered = [stated ?? resolver.folderOfPackage(workspace) ?? []].flat();
  else if (goPackage !== undefined) yield { type: 'package', name: detach(goPackage) };
  else if (/^[\s*|/\\]*commit [\da-f]{7}/.test(text)) context.section = 'git log';
  else if (/^_+ [^_ ].* _+$|^_+ _\w.* _+$/.test(text))
    Object.assign(context, { section: 'pytest', cause: undefined, last: undefined, isInStack: false });
  else if (context.section === 'pytest' && /^(={3,}|-{3,}) \w/.test(text)) context.section = undefined;
  else if (context.section === undefined && /^(During handling of|The above exception was)/.test(text)) {
    Object.assign(context, { section: 'chained', isInStack: context.last?.role === 'call' });
  }
}

function keepsStackOpen(text: string, { last, section, previous }: Context): boolean {
  if (section === 'pytest' || section === 'chained') return true;
  if (last?.role === 'call') return /^\s+\S/.test(text);
  // Node quotes the line and gives the message, and a Rust panic gives the message, before the stack.
  return (
    last?.role === 'head' || FILLER.test(text) || / panicked at \S+:$/.test(previous) || /^ *(left|right): /.test(text)
  );
}

function remark(text: string, line: number): Remark {
  return { text: detach(text.replace(/^\s*(?:E {2,}|\^[-^]* )?/, '').trimEnd()), line };
}

/** V8 keeps the whole of a string alive for the sake of a slice, which here is the text of a whole block. */
function detach(slice: string): string {
  return ` ${slice}`.slice(1);
}
