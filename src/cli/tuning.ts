// V8's settings for a command and for a server. Once one is changed, V8 declines the bytecode of whatever is loaded later.
import { getHeapStatistics, setFlagsFromString } from 'node:v8';

const ROOMY_BYTES = 500e6;
const [LEAST_PERCENT, MOST_PERCENT] = [10, 300];
const CHECK_MILLISECONDS = 200;
const LOADING_MILLISECONDS = 1000;

let tuning: NodeJS.Timeout | undefined;

/** Inlining is half the work of V8's compiler, which takes a core from Postgres or a parser. One command never repays it. */
export function tuneForCommand(): void {
  tuning = setTimeout(() => setFlagsFromString('--no-turbo-inlining'), LOADING_MILLISECONDS).unref();
}

/**
 * Left to itself, V8 lets a heap grow to four times what is in use before it collects. That is the quickest way, and
 * each collection slows requests down. So a heap may grow as it likes up to a roomy size, and then by a tenth.
 */
export function tuneForServer(): void {
  clearTimeout(tuning);
  setFlagsFromString('--turbo-inlining');
  let allowed = MOST_PERCENT;
  setInterval(() => {
    const tenths = Math.floor((ROOMY_BYTES / getHeapStatistics().used_heap_size - 1) * 10);
    const percent = Math.min(Math.max(tenths * 10, LEAST_PERCENT), MOST_PERCENT);
    if (percent !== allowed) setFlagsFromString(`--heap-growing-percent=${(allowed = percent)}`);
  }, CHECK_MILLISECONDS).unref();
}
