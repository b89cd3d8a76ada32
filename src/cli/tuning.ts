// V8's settings for a command and for a server. Once one is changed, V8 declines the bytecode of whatever is loaded later.
import { getHeapStatistics, setFlagsFromString } from 'node:v8';

const ROOMY_BYTES = 500e6;
const CHECK_MILLISECONDS = 200;
const LOADING_MILLISECONDS = 1000;

let tuning: NodeJS.Timeout | undefined;

/** Inlining is half the work of V8's compiler, which takes a core from Postgres or a parser. One command never repays it. */
export function tuneForCommand(): void {
  clearTimeout(tuning);
  tuning = setTimeout(() => {
    setFlagsFromString('--no-turbo-inlining');
    steerHeap(100, 1000);
  }, LOADING_MILLISECONDS).unref();
}

/** Each collection slows requests down, but a server must not hold four times the memory that it uses. */
export function tuneForServer(): void {
  setFlagsFromString('--turbo-inlining');
  steerHeap(10, 300);
}

/** Lets the heap grow to a roomy size before the next collection, within these percentages of what is in use. */
function steerHeap(leastPercent: number, mostPercent: number): void {
  let allowed: number | undefined;
  clearTimeout(tuning);
  tuning = setInterval(() => {
    const tenths = Math.floor((ROOMY_BYTES / getHeapStatistics().used_heap_size - 1) * 10);
    const percent = Math.min(Math.max(tenths * 10, leastPercent), mostPercent);
    if (percent !== allowed) setFlagsFromString(`--heap-growing-percent=${(allowed = percent)}`);
  }, CHECK_MILLISECONDS).unref();
}
