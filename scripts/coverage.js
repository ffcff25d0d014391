// Lists the lines of source/ that no test reaches. The end-to-end runs count too, through the bundles' source maps.
import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';

const root = join(import.meta.dirname, '..');
const samples = join(root, 'coverage/samples');
/** The launcher puts this in front of each bundle, and V8 counts its offsets from there. */
const WRAPPER = '(function(module,require,__filename){';

rmSync(join(root, 'coverage'), { recursive: true, force: true });
run('node scripts/build.js', { MINIFY: '0', SOURCE_MAPS: '1' });
run(
  "vitest run --exclude 'test/e2e/**' --coverage --coverage.reporter lcovonly --coverage.reportsDirectory coverage/unit --coverage.reportOnFailure",
);
run("vitest run test/e2e --exclude '**/package.test.ts'", { NODE_V8_COVERAGE: samples });
run(
  `c8 report --temp-directory '${samples}' --merge-async --include 'dist/*.cjs' --wrapper-length ${WRAPPER.length} -r lcovonly -o coverage/e2e`,
);
run('node scripts/build.js');

const unit = readReport('coverage/unit/lcov.info');
let total = 0;
let missed = 0;
for (const [file, lines] of readReport('coverage/e2e/lcov.info')) {
  if (!file.startsWith('source/')) continue;
  const text = readFileSync(join(root, file), 'utf8').split('\n');
  const code = [...lines.keys()].filter((line) => /^\s*\w/.test(text[line - 1] ?? ''));
  const unreached = code.filter((line) => lines.get(line) === 0 && !isReached(unit.get(file), line));
  total += code.length;
  missed += unreached.length;
  if (unreached.length > 0) console.log(`${file}: ${unreached.join(' ')}`);
}
console.log(`${total - missed} of ${total} lines are reached`);

function run(command, env = {}) {
  const { status } = spawnSync(command, { cwd: root, shell: true, stdio: 'inherit', env: { ...process.env, ...env } });
  if (status !== 0) process.exitCode = 1;
}

/** How often each line of each file has run. */
function readReport(path) {
  const records = readFileSync(join(root, path), 'utf8').split('SF:').slice(1);
  const linesIn = (record) =>
    new Map([...record.matchAll(/^DA:(\d+),(\d+)/gm)].map(([, line, count]) => [Number(line), Number(count)]));
  return new Map(records.map((record) => [relative(root, resolve(root, record.split('\n')[0])), linesIn(record)]));
}

/** Vitest counts only the line in which a statement starts. */
function isReached(lines = new Map(), line) {
  const start = Math.max(...[...lines.keys()].filter((other) => other <= line));
  return lines.get(start) > 0;
}
