// Finds out which commit a row of `git log` stands for. Any word of it may look like a hash, and so git is asked.

import { askGit, type CommitListing } from '../../options/git-command.js';

export interface Commit {
  readonly hash: string;
  readonly shortHash: string;
}

/** A commit that one of a row's words names. */
export interface Candidate extends Commit {
  readonly word: string;
  /** Its parents' hashes and its message. */
  readonly mentions: string;
}

const NEXT_OPTION = / (?=--[a-z])/;
const FORMAT_OPTION = /^--(?:pretty|format)=(.*)/s;
const HASH_PLACEHOLDER = /%[-+ ]?[hH]/;
const MOST_CANDIDATES = 20;

/** Whether the format prints each commit's own hash, as all that git has built in do. */
export function showsHashes({ call, spelling }: CommitListing): boolean {
  const options = spelling.split(NEXT_OPTION).map((option) => option.replace('--oneline', '--pretty=oneline'));
  const given = options.flatMap((option) => FORMAT_OPTION.exec(option)?.[1] ?? []).at(-1);
  const setting = (key: string): string | undefined => askGit(call, ['config', '--get', key]);
  const named = given ?? setting('format.pretty') ?? 'medium';
  const [name = ''] = named.split(' ');
  const format = named.includes('%') || name === 'oneline' ? named : (setting(`pretty.${name}`) ?? named);
  return !format.includes('%') || HASH_PLACEHOLDER.test(format.replaceAll('%%', ''));
}

export function findCommit({ call }: CommitListing, hashes: readonly string[]): Commit | undefined {
  const words = hashes.slice(0, MOST_CANDIDATES);
  if (words.length === 0) return undefined;
  const options = ['--no-walk', '--ignore-missing', '--no-show-signature', '--no-patch', '-z', '--format=%H %h %P %B'];
  const records = askGit(call, ['log', ...options, ...words, '--'])?.split('\0') ?? [];
  const commits = records.map((record) => {
    const [hash = '', shortHash = '', ...rest] = record.split(' ');
    return { hash, shortHash, mentions: rest.join(' ') };
  });
  const candidates = words.flatMap((word) =>
    commits.flatMap((commit) => (commit.hash.startsWith(word) ? { ...commit, word } : [])),
  );
  return chooseCommit(candidates);
}

/** The row's own is none that another has for a parent or names in its message. A year may begin a hash by chance. */
export function chooseCommit(candidates: readonly Candidate[]): Commit | undefined {
  const isMentioned = ({ word, hash }: Candidate): boolean =>
    candidates.some((other) => other.hash !== hash && other.mentions.includes(word));
  const own = candidates.filter((candidate) => !isMentioned(candidate));
  const longest = Math.max(...own.map(({ word }) => word.length));
  return own.find(({ word, shortHash }) => word.length >= Math.min(shortHash.length, longest));
}
