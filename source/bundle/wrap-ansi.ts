/** Puts off loading `wrap-ansi`, which compiles Unicode tables, until Ink calls it. For pre-painted rows it never does. */
export default function wrapAnsi(...args: unknown[]): string {
  return (require('original:wrap-ansi') as { default: typeof wrapAnsi }).default(...args);
}
