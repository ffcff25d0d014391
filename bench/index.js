// Times the built program from outside, on a pty. Usage: npm run bench [speed] [views] [everyday] [scaling] [servers] [baseline]
import { cpus } from 'node:os';
import { baseline } from './baseline.js';
import { everyday } from './everyday.js';
import { scaling } from './scaling.js';
import { servers } from './servers.js';
import { speed } from './speed.js';
import { views } from './views.js';

const wanted = process.argv.slice(2);
console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0]?.model}`);
for (const suite of [speed, views, everyday, scaling, servers, baseline].filter(
  ({ name }) => wanted.length === 0 || wanted.includes(name),
)) {
  console.log(`\n${suite.name}`);
  for await (const [what, figure, unit, base, baseName, target] of suite()) {
    const ratio = base === undefined ? '' : `${(figure / base).toFixed(2)} x ${baseName}`;
    const verdict =
      target === undefined || base === undefined ? '' : `${figure / base <= target ? 'within' : 'MISSES'} ${target}`;
    console.log(
      `${what.padEnd(42)}${figure.toFixed(1).padStart(8)} ${unit.padEnd(7)}${ratio.padEnd(30)}${verdict}`.trimEnd(),
    );
  }
}
