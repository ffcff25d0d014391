import { lstatSync, mkdirSync, readdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ifReadable, ifWritable } from '../support/errors.js';

/** A socket's whole path must fit in about a hundred bytes. */
const LONGEST_FOLDER_BYTES = 70;

/**
 * What a trackit runs: the folder's trackit.toml, other checks of the files, or only a view such as `git log`. It is a
 * part of the socket's name, so that an asker knows what is missing if that trackit cannot answer.
 */
export type Role = (typeof ROLES)[number];
const ROLES = ['file', 'check', 'view'] as const;

export interface SocketFile {
  readonly path: string;
  readonly pid: number;
  readonly role: Role;
}

/** The first does not depend on the environment, which often differs between a shell and an editor or a hook. */
function socketFolders(): string[] {
  const parents = ['/tmp', process.env['XDG_RUNTIME_DIR'] ?? [], tmpdir()].flat();
  const folders = parents.map((parent) => join(parent, `trackit-${process.geteuid?.() ?? 0}`));
  return [...new Set(folders)].filter((folder) => Buffer.byteLength(folder) <= LONGEST_FOLDER_BYTES);
}

function isPrivate(folder: string): boolean {
  const stats = ifReadable(() => lstatSync(folder));
  return stats?.isDirectory() === true && stats.uid === process.geteuid?.() && (stats.mode & 0o077) === 0;
}

/** Where a trackit that runs in `workingFolder` is to listen, if there is any place that only this user can enter. */
export function newSocketPath(workingFolder: string, role: Role, folders = socketFolders()): string | undefined {
  const folder = folders.find((candidate) => {
    ifWritable(() => mkdirSync(candidate, { mode: 0o700 }));
    return isPrivate(candidate);
  });
  // Containers that share /tmp can have the same pid.
  const salt = Math.random().toString(36).slice(2, 6);
  return folder && join(folder, [keyOf(workingFolder), process.pid, salt, role].join('-'));
}

/** Those of the trackits that run in a folder, oldest first as a rule. */
export function findSockets(workingFolder: string, folders = socketFolders()): SocketFile[] {
  const sockets = folders.filter(isPrivate).flatMap((folder) =>
    (ifReadable(() => readdirSync(folder)) ?? []).flatMap((name) => {
      const [key, pid, , word] = name.split('-');
      const role = ROLES.find((known) => known === word) ?? 'check';
      return key === keyOf(workingFolder) ? { path: join(folder, name), pid: Number(pid), role } : [];
    }),
  );
  return sockets.sort((one, other) => one.pid - other.pid);
}

/** Two folders may share a key, so each question names its folder too. */
function keyOf(folder: string): string {
  return Buffer.from(folder)
    .reduce((hash, byte) => (Math.imul(hash, 31) + byte) >>> 0, 0)
    .toString(36);
}
