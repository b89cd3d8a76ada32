// What a client says on standard error, apart from its answer.
import { printable, shortened } from './wording.js';

const { stderr } = process;
const QUIET_MILLISECONDS = 400;
const LOG_INTERVAL = 5000;
let lastProgress = 0;
let progressShown = false;

/** Says what a long command is doing: in place on a terminal, and now and then in a log. Quick ones say nothing. */
export function showProgress(step: string): void {
  const now = performance.now();
  if (stderr.isTTY && now > QUIET_MILLISECONDS) {
    stderr.write(`\r\x1B[K${shortened(step, Math.max(stderr.columns - 1, 20))}`);
    progressShown = true;
  } else if (!stderr.isTTY && now - lastProgress > LOG_INTERVAL) {
    stderr.write(`${printable(step)}\n`);
    lastProgress = now;
  }
}

export function clearProgress(): void {
  if (progressShown) stderr.write('\r\x1B[K');
  progressShown = false;
}

/** A remark for the person, kept apart from the command's output. */
export function remark(text: string): void {
  clearProgress();
  stderr.write(`${printable(text)}\n`);
}
