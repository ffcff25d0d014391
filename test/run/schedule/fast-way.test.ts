import { expect, test } from 'vitest';
import { uvicorn } from '../../../source/output/cycles/tools/python-servers.js';
import { findUnseen } from '../../../source/run/schedule/fast-way.js';

const SIGNS = { builds: [{ tool: uvicorn }], cycle: { startedAt: 1000, previousStartedAt: 0 } };

test.each([
  ['a module saved before the reload', { path: 'a.py', lastAt: 900 }, false],
  ['a module saved after it', { path: 'a.py', lastAt: 2000 }, true],
  ['a module that came before it and went after it', { path: 'a.py', lastAt: 2000, isNoFile: true }, true],
  ['a scratch file that came and went', { path: 'a.tmp', lastAt: 2000, isNoFile: true }, false],
  ['a template', { path: 'a.html', lastAt: 900 }, true],
])('whether %s is unseen by uvicorn', (_, change, isUnseen) => {
  const { unseenSince } = findUnseen(['uvicorn api:app --reload'], SIGNS, [{ firstAt: 500, ...change }]);
  expect(unseenSince !== undefined).toBe(isUnseen);
});
