// Makes a checkout runnable: installs, generates and builds whatever is missing or out of date.
// It runs before the dependencies exist, so it may import only Node's own modules.
import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const at = (path) => join(root, path);

async function run(command, args, options = {}) {
  // Standard output is left to the caller: `npm pack --json` and `npm start -- --json` print their results there.
  const [status] = await once(
    spawn(command, args, { cwd: root, stdio: ['ignore', 2, 2], ...options }),
    'exit',
  );
  if (status !== 0) process.exit(status ?? 1);
}

const node = (script, args = [], options = {}) => run(process.execPath, [at(script), ...args], options);

function digestOf(paths) {
  // The bundle's bytecode serves only the Node that made it.
  const hash = createHash('sha256').update(process.version);
  const files = paths.flatMap((path) =>
    statSync(at(path)).isFile()
      ? path
      : readdirSync(at(path), { recursive: true }).map((name) => join(path, name)),
  );
  for (const file of files.sort())
    // The schema's types are generated from the build, and are no input to it.
    if (statSync(at(file)).isFile() && !file.endsWith('schema-types.d.ts'))
      hash.update(file).update(readFileSync(at(file)));
  return hash.digest('hex');
}

/** Does `work` unless `stamp` says that it was done for these very inputs. */
async function step(title, stamp, inputs, work) {
  const digest = digestOf(inputs);
  if (existsSync(at(stamp)) && readFileSync(at(stamp), 'utf8') === digest) return;
  console.error(title);
  await work();
  writeFileSync(at(stamp), digest);
}

/** Compares with the lock file itself, since `npm install` may have just put everything in place. */
function isInstalled() {
  const { packages } = JSON.parse(readFileSync(at('package-lock.json'), 'utf8'));
  const { dependencies, devDependencies } = packages[''];
  return Object.keys({ ...dependencies, ...devDependencies }).every((name) => {
    const manifest = at(`node_modules/${name}/package.json`);
    const wanted = packages[`node_modules/${name}`].version;
    return existsSync(manifest) && JSON.parse(readFileSync(manifest, 'utf8')).version === wanted;
  });
}

if (!isInstalled()) {
  console.error('Installing dependencies');
  // The flags undo what a global install from a git URL passes down. No dependency needs its install script.
  const flags = ['--global=false', '--prefix', '.', '--include=dev', '--ignore-scripts', '--dry-run=false'];
  await run('npm', ['ci', ...flags, '--no-audit', '--no-fund', '--loglevel=error'], {
    shell: process.platform === 'win32',
  });
}

const explorer = step('Building the explorer', 'dist/web/.stamp', ['src/web', 'package-lock.json'], () =>
  // Whatever the caller's NODE_ENV, what is shipped is React's production build.
  node('node_modules/vite/bin/vite.js', ['build', 'src/web'], {
    env: { ...process.env, NODE_ENV: 'production' },
  }),
);

await step(
  'Generating the database client',
  'src/store/prisma/.stamp',
  ['prisma', 'package-lock.json'],
  () => {
    // Generating does not use the schema engine, but Prisma would download it unless this names some file.
    const env = { ...process.env, PRISMA_SCHEMA_ENGINE_BINARY: process.execPath, CHECKPOINT_DISABLE: '1' };
    return node('node_modules/prisma/build/index.js', ['generate', '--no-hints'], { env });
  },
);

/** What a folder holds besides the explorer, which is built apart so that neither build repeats the other. */
const besidesWeb = (folder) =>
  (existsSync(at(folder)) ? readdirSync(at(folder)) : [])
    .filter((name) => name !== 'web')
    .map((name) => join(folder, name));

await step(
  'Building',
  'dist/.stamp',
  [...besidesWeb('src'), 'scripts', 'tsconfig.json', 'package-lock.json'],
  async () => {
    for (const path of besidesWeb('dist')) rmSync(at(path), { recursive: true, force: true });
    await Promise.all([
      node('scripts/compile.js').then(() => node('scripts/bundle.js')),
      // The one part that others import comes with its declarations.
      node('node_modules/typescript/bin/tsc', ['--noCheck', '--emitDeclarationOnly', '-p', 'src/front-end']),
    ]);
    chmodSync(at('dist/cli/main.js'), 0o755);
  },
);

await explorer;
