import { paintRow } from '../../source/output/display/paint.js';
import { Output } from '../../source/output/output.js';

export function outputOf(text, { maxBytes = 2 ** 28, size = undefined } = {}) {
  const output = new Output(maxBytes, size);
  for (const chunk of [text].flat()) output.write(Buffer.from(chunk));
  output.finish();
  return output;
}

export function lineNumbers(output) {
  return Array.from({ length: output.lineCount }, (_, index) => output.lineAt(index));
}

export function paint(output, line, left = 0, width = 80) {
  return paintRow(output.line(line), { left, right: left + width, width });
}

export function textsOf(output) {
  return lineNumbers(output).map((line) => output.text(line) ?? '');
}

export function numbered(count, format = (number) => `line ${number}`) {
  return Array.from({ length: count }, (_, index) => `${format(index)}\n`).join('');
}

/** Runs a sliced task to its end. */
export function complete(task) {
  for (;;) {
    const step = task.next();
    if (step.done) return step.value;
  }
}
