// The licences of all that is bundled.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** These are published under the MIT licence without its text. The lines are those at the top of their source files. */
const COPYRIGHTS = {
  '@xterm/headless': [
    'Copyright (c) 2014-2022 The xterm.js authors. All rights reserved.',
    'Copyright (c) 2012-2013, Christopher Jeffrey',
    'Copyright (c) 2011 Fabrice Bellard',
    'Copyright (c) Microsoft Corporation. All rights reserved.',
  ],
  'yoga-layout': ['Copyright (c) Meta Platforms, Inc. and affiliates.'],
};
/** meow has bundled its own dependencies, and lists them here. */
const EMBEDDED = 'build/licenses.md';

const ownLicence = readFileSync(join(import.meta.dirname, '../LICENSE'), 'utf8');
const MIT_TERMS = ownLicence.slice(ownLicence.indexOf('Permission is hereby granted'));

export function noticesOf(packageFolders) {
  return packageFolders.map(noticeOf).join(`\n\n${'-'.repeat(80)}\n\n`);
}

function noticeOf(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const files = [...readdirSync(folder).filter((file) => /^licen[cs]e/i.test(file)), EMBEDDED];
  const texts = files
    .map((file) => join(folder, file))
    .filter(existsSync)
    .map((path) => readFileSync(path, 'utf8'));
  if (license === 'MIT' && COPYRIGHTS[name]) texts.push(COPYRIGHTS[name].join('\n'), MIT_TERMS);
  if (texts.length === 0)
    throw new Error(`${name} comes without the text of its licence: add it to scripts/notices.js`);
  return [`${name} ${version} (${license})`, ...texts.map((text) => text.trim())].join('\n\n');
}
