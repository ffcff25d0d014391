/** Puts off loading a part of Ink that compiles Unicode tables, until Ink calls it. With `debug` it never does. */
export default function lineUpdate(...args: unknown[]): string {
  return (require('original:./line-update.js') as { default: typeof lineUpdate }).default(...args);
}
