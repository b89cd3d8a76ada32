import { register } from 'node:module';
import { setFlagsFromString } from 'node:v8';

process.env.NODE_OPTIONS = process.env.TRK_TEST_NODE_OPTIONS;
// The tests keep every core busy, and run little code often enough to repay an eager compiler.
setFlagsFromString('--no-turbo-inlining');
setFlagsFromString('--interrupt-budget=200000');
setFlagsFromString('--no-flush-bytecode');

// graphql is loaded as in the bundle. Outside production it checks at each step whether it has been loaded twice.
const { NODE_ENV } = process.env;
process.env.NODE_ENV = 'production';
await import('graphql');
process.env.NODE_ENV = NODE_ENV;

process.setSourceMapsEnabled(true);
register('./typescript-hooks.js', import.meta.url);

/** A limit for hangs only: no test is about speed. The runner has none of its own. */
const HANG_SECONDS = 300;

let last;
setInterval(() => {
  const { testPath, currentTestName } = expect.getState();
  const now = `${testPath}: ${currentTestName}`;
  if (now === last) throw new Error(`No test has started for ${HANG_SECONDS} seconds since ${now}`);
  last = now;
}, HANG_SECONDS * 1000).unref();
