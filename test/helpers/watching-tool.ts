/**
 * The source of a program that speaks as `tsc --watch` does, about the file `source`, which is broken if it holds
 * "bad". With the argument `deaf`, it never notices a save.
 */
export const WATCHING_TOOL = String.raw`#!${process.execPath}
const fs = require('fs');
fs.appendFileSync('../starts', process.pid + '\n');
let seen;
function cycle(title) {
  seen = fs.readFileSync('source', 'utf8');
  console.log('6:45:16 AM - ' + title);
  setTimeout(() => {
    const isBad = seen.includes('bad');
    console.log(isBad ? 'source(1,1): error TS2322: ' + seen : seen);
    console.log('6:45:17 AM - Found ' + (isBad ? '1 error' : '0 errors') + '. Watching for file changes.');
    wait();
  }, 100);
}
function wait() {
  const now = fs.readFileSync('source', 'utf8');
  if (now === seen || now === '' || process.argv[2] === 'deaf') setTimeout(wait, 100);
  else cycle('File change detected. Starting incremental compilation...');
}
cycle('Starting compilation in watch mode...');
`;
