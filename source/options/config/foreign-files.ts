import { basename } from 'node:path';
import { UsageError } from '../../support/errors.js';

/** The files in which other tools keep their commands, each known by its name or by how it begins. */
const FOREIGN_FILES = [
  { kind: 'a Procfile', listsServers: true, name: /^Procfile(?:\.|$)/i, firstLine: /^[\w-]+:\s+\S/ },
  { kind: "mprocs's config", name: /^mprocs\./i, firstLine: /^procs:/ },
  { kind: 'a package.json', name: /^package\.json$/ },
  { kind: 'a JSON file', name: /\.json$/, firstLine: /^\{/ },
  { kind: 'a YAML file', name: /\.ya?ml$/, firstLine: /^(?:---|[\w-]+:)\s*$/ },
];

/** For a file that could not be read as a codemonitor file. It throws a better error if it is another tool's. */
export function refuseForeignFile(file: string, firstLine: string): void {
  const found =
    FOREIGN_FILES.find(({ name }) => name.test(basename(file))) ??
    FOREIGN_FILES.find((foreign) => foreign.firstLine?.test(firstLine));
  if (!found) return;
  const example = found.listsServers
    ? "--server --run 'npm run web' --run 'npm run worker'"
    : "--run 'npm run dev' --run 'npm test'";
  throw new UsageError(
    `this is ${found.kind}, and trackit reads only trackit.toml and codemonitor files; ` +
      `give each command its own --run, as in trackit ${example}`,
  );
}
