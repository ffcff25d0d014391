// What a file is for, by its name alone.

/** What lists a project's packages and scripts. */
const MANIFEST =
  /\/(?:package\.json|[^/]*[.-]lock(?:\.json|\.yaml|b)?|pyproject\.toml|requirements[^/]*\.txt|Gemfile|go\.mod|Cargo\.toml|composer\.json|mix\.exs)$/;

export function isManifest(path: string): boolean {
  return MANIFEST.test(path);
}
