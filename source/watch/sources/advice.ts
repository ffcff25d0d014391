import { readFileSync, statfsSync } from 'node:fs';
import { describeError, errorCode, ifReadable } from '../../support/errors.js';

/** By the magic numbers of statfs(2). Changes made from the far side of these raise no event. */
const SILENT_FILE_SYSTEMS = new Map([
  [0x6969, 'NFS'],
  [0x517b, 'SMB'],
  [0xfe534d42, 'SMB'],
  [0xff534d42, 'CIFS'],
  [0x01021997, 'a 9p mount'],
  [0x53464846, 'a Windows drive'],
  [0x65735546, 'a FUSE mount'],
  [0x786f4256, 'a VirtualBox share'],
  [0x00c36400, 'Ceph'],
]);

export function adviseOnFileSystem(root: string): string | undefined {
  const type = process.platform === 'linux' ? ifReadable(() => statfsSync(root).type) : undefined;
  return type === undefined ? undefined : adviseOnFileSystemType(type);
}

export function adviseOnFileSystemType(type: number): string | undefined {
  const name = SILENT_FILE_SYSTEMS.get(type >>> 0);
  return name && `on ${name}: try --poll 500`;
}

/** Why trackit polls, and what to do about it. */
export function adviseOnFailure(error: unknown): string {
  const setting = { EMFILE: 'max_user_instances', ENOSPC: 'max_user_watches' }[errorCode(error) ?? ''];
  if (setting === undefined) return `polling: ${describeError(error)}`;
  const limit = Number(ifReadable(() => readFileSync(`/proc/sys/fs/inotify/${setting}`, 'utf8')) ?? 65536);
  return `polling: limit hit; sudo sysctl fs.inotify.${setting}=${limit * 4}`;
}
