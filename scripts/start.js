// `npm start` serves the example, and `npm start -- DIR` serves DIR. Any other option is one of `trk serve`.
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import './prepare.js';

const args = process.argv.slice(2);
const text = { type: 'string' };
const options = {
  port: text,
  host: text,
  url: text,
  project: { ...text, short: 'p' },
  dir: { ...text, short: 'C' },
};
const { positionals, values } = parseArgs({ args, options, strict: false, allowPositionals: true });
const example = fileURLToPath(new URL('../examples/atlas', import.meta.url));

// npm runs scripts at the top of the package, but a relative DIR is meant from where the user stands.
process.chdir(process.env.INIT_CWD ?? '.');
process.argv.splice(
  2,
  Infinity,
  'serve',
  ...(positionals.length > 0 || values.dir ? [] : [example]),
  ...args,
);
await import('../dist/cli/main.js');
