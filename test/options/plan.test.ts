import { expect, test } from 'vitest';
import { parseCommandLine } from '../../source/options/argv.js';
import { makePlan } from '../../source/options/plan.js';
import { makeFolder } from '../helpers/folder.js';

const plan = (folder, ...argv) =>
  makePlan(parseCommandLine(argv), { program: 'trackit', cwd: folder.path, onTerminal: true });

test('the short form watches the project, streams and uses a pty, and -c does none of that', () => {
  const folder = makeFolder();
  expect(plan(folder, 'echo', 'a b').jobs[0]).toMatchObject({
    command: { program: 'echo', args: ['a b'], pty: true },
    watch: { roots: [{ path: folder.path, kind: 'project' }] },
    display: { incremental: true, showRunning: true },
  });
  expect(plan(folder, '-c', 'a && b').jobs[0]).toMatchObject({
    command: { program: '/bin/sh', args: ['-c', 'a && b'], pty: false },
    watch: { roots: [] },
    display: { incremental: false, showRunning: false },
  });
  expect(plan(folder, '-n', '1', 'date').jobs[0].watch.roots).toEqual([]);
});

test('in trackit.toml, a job overrides the top and a flag overrides both', () => {
  const folder = makeFolder({
    'trackit.toml':
      'stabilization = 1\ntimeout = 1\npoll = 1\n[jobs.a]\ncommand = ["x", "y"]\ntimeout = 2\npoll = 2\nexclude = "z"',
  });
  expect(plan(folder, '--poll', '3').jobs[0]).toMatchObject({
    command: { program: 'x', args: ['y'] },
    schedule: { stabilizationMs: 1, timeoutMs: 2 },
    watch: { pollMs: 3, exclude: ['z'] },
  });
});

test('paths in a TOML file are relative to it', () => {
  const folder = makeFolder({ 'sub/t.toml': '[jobs.a]\ncommand = "x"\nwatch = "src"\ncwd = "src"', 'sub/src/f': '' });
  const [{ command, watch }] = plan(folder, '--config', 'sub/t.toml').jobs;
  expect([command.cwd, watch.roots[0].path]).toEqual([folder.resolve('sub/src'), folder.resolve('sub/src')]);
});

test.each([
  ['monitor', '# é\n.\n\ntests \\.hs$ sh "run é"\n'],
  ['trackit.toml', '# é\n\n[jobs.tests]\ncommand = "run é"\n'],
])('%s reads the same however it was saved', (name, text) => {
  const folder = makeFolder();
  const read = (contents) => (folder.write(name, contents), plan(folder, '--config', name).jobs);
  const utf16 = Buffer.from(`\ufeff${text}`, 'utf16le');
  const savedForms = [
    `\ufeff${text}`,
    utf16,
    Buffer.from(utf16).swap16(),
    Buffer.concat([Buffer.from('# \xe9\n', 'latin1'), Buffer.from(text)]),
    text.replaceAll('\n', ' \t\r\n'),
    text.replace(/ (=|sh) /, '\t$1\t').trimEnd(),
  ];
  for (const contents of savedForms) expect(read(contents)).toEqual(read(text));
});

test.each([
  ['c', '.\na x true\na y true', /c: line 3: duplicate id "a"/],
  ['c', '.\na (x true', /line 2.*\(x/],
  ['c', '.\na x', /line 2: too short/],
  ['c', 'nowhere\na x true', /line 1.*nowhere: no such folder/],
  ['c', '\n# nothing\n', /c: the file is empty/],
  ['c', `.\n${Array.from({ length: 101 }, (_, index) => `j${index} x true\n`).join('')}`, /101 jobs/],
  ['c', Buffer.from('.\n# \xe9\na x echo \xe9', 'latin1'), /c: line 3: this is not UTF-8/],
  ['t.toml', Buffer.from('[jobs.a] # \xe9\ncommand = "echo \xe9"', 'latin1'), /t.toml: line 2: this is not UTF-8/],
  ['c', '#'.repeat(2 ** 20 + 1), /1 MiB/],
  ['t.toml', '[jobs.a]\ncommand = "x"\nrestrat = true', /t.toml: jobs.a: unknown key "restrat".*restart/],
  ['t.toml', '[jobs.a]\ncommand = "x"\nrestart = "yes"', /jobs.a: restart: expected true or false/],
  ['t.toml', '[jobs.a]\nwatch = "."', /"command" is missing/],
  ['t.toml', '[jobs.a]\ncommand = "x', /line 2/],
])('a bad file is refused, with the place and the cause (%#)', (name, text, message) => {
  expect(() => plan(makeFolder({ [name]: text }), '--config', name)).toThrow(message);
});

test('header and open are keys of trackit.toml', () => {
  const folder = makeFolder({ 'trackit.toml': `[jobs.a]\ncommand = "ps"\nheader = 2\nopen = 'kill -0 "$1"'` });
  expect(plan(folder).jobs[0].display).toMatchObject({ headerLines: 2, opens: { command: 'kill -0 "$1"' } });
});
