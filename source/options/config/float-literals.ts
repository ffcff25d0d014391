const FLOAT = /(?<==[ \t]*)[+-]?\d[\d_]*(?:\.[\d_]+(?:e[+-]?\d+)?|e[+-]?\d+)(?=[ \t]*(?:[,}#\n]|$))/gi;

/**
 * A parser gives 3.1 for `3.10`. To learn how a number was written, the document is parsed again with each such number
 * replaced by its rank and a half.
 */
export function findFloatLiterals(
  text: string,
  parse: (text: string) => unknown,
): (keys: readonly string[]) => string | undefined {
  const literals: string[] = [];
  const ranked = text.replace(FLOAT, (literal) => `${literals.push(literal) - 1}.5`);
  const document = literals.length > 0 ? parse(ranked) : undefined;
  return (keys) => {
    const rank = keys.reduce((table, key) => (table as Partial<Record<string, unknown>> | undefined)?.[key], document);
    return typeof rank === 'number' ? literals[rank - 0.5] : undefined;
  };
}
