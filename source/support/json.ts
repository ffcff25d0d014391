import { readSmallFile } from './paths.js';

/** Undefined if the text is not JSON. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

/** The keys of a file such as package.json. A file that is missing or broken has none. */
export function readJsonObject(path: string): Partial<Record<string, unknown>> {
  const value = parseJson(readSmallFile(path) ?? '');
  return typeof value === 'object' && value !== null ? value : {};
}
