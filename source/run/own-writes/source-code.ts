const SOURCE_CODE =
  /\.(?:[cm]?[jt]sx?|py|rb|go|rs|java|kt|scala|[ch](?:pp)?|cc|cs|php|sh|lua|exs?|hs|ml|swift|vue|svelte|html|s?css|md|toml|ya?ml)$/;

/** By its name alone, since outside a repository nothing is tracked. */
export function looksLikeSource(path: string): boolean {
  return SOURCE_CODE.test(path);
}
