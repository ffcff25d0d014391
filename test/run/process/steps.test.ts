import { expect, test } from 'vitest';
import { stepsOf } from '../../../source/run/process/steps.js';
import { needsOpenInput } from '../../../source/run/process/standard-input.js';
import { makeFolder } from '../../helpers/folder.js';

const SCRIPTS = {
  types: 'tsc --watch',
  alias: 'npm run types',
  both: 'tsc && vite',
  predev: 'node generate.js',
  dev: 'vite',
  circle: 'npm run circle',
};

function stepsIn(label) {
  const cwd = makeFolder({ 'package.json': JSON.stringify({ scripts: SCRIPTS }) }).path;
  return stepsOf({ program: 'sh', args: ['-c', label], label, cwd });
}

test.each([
  ['NODE_ENV=test npx tsc -w', ['tsc -w']],
  ['"/my shop/.bin/vite" --port 1', ['vite --port 1']],
  ['uv run python -m uvicorn api:app --reload', ['uvicorn api:app --reload']],
  ['npm run alias', ['tsc --watch']],
  ['npm run -s types -- --pretty', ['tsc --watch --pretty']],
  ['pnpm types --pretty', ['tsc --watch --pretty']],
  ['node --run types', ['tsc --watch']],
  ['yarn vite', ['vite']],
  ['bun run both', ['tsc', 'vite']],
  ['npm run dev', ['generate', 'vite']],
  ['npm run types --workspace web', ['npm run types --workspace web']],
  ['pnpm --filter web types', ['pnpm --filter web types']],
  ['npm run circle', ['npm run circle']],
  ['cd web; tsc -w | tee log', ['cd web', 'tsc -w', 'tee log']],
  ['tsc -w "`./generate`"', ['a substitution', 'tsc -w `./generate`']],
])('%s runs %j', (label, steps) => {
  expect(stepsIn(label)).toEqual(steps);
});

test.each([
  ['tailwindcss -o a.css --watch', true],
  ['npm run types', true],
  ['rimraf dist && rollup -cw', true],
  ['./deploy && kubectl rollout status api --watch', false],
  ['grep -w word', false],
  ['rollup -c', false],
])('%s gets an open input: %s', (label, isOpen) => {
  expect(needsOpenInput(stepsIn(label))).toBe(isOpen);
});
