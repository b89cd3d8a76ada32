// Bundles the command, which dist/cli/main.js then loads. Node takes longer to find and link a thousand modules than a
// command takes to run. The chunks lie two folders deep, like the modules, so paths relative to them hold in both.
//
// A library that is bundled need not be installed with the package, so the large ones are devDependencies.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { basename, join } from 'node:path';
import { build } from 'rolldown';
import { loadChunk, saveBytecode } from '../dist/cli/bundle.js';
import { HASHED_FOLDERS, sourceHash } from '../dist/workspace/source-hash.js';
import { REWRITES } from './rewrites.js';

/** Libraries that look for files of their own, and those that few commands load. */
const APART = [
  '@graphql-yoga/render-graphiql',
  '@jitl/quickjs-wasmfile-release-sync',
  '@parcel/watcher',
  'jszip',
  'pino',
  'prom-client',
  'ws',
];

/** Native addons that some libraries would take if they were there. */
const NEVER_USED = ['node-libcurl', 'pg-native'];

/** What runs in a thread or a process of its own. Each becomes a file of the same name in dist/bundle. */
const PROGRAMS = [
  'features/collections/sandbox-thread',
  'features/exports/tables/xlsx-thread',
  'store/embedded/idle-stop',
  'workspace/parsing-thread',
];

const CONSTANTS = {
  // Outside production, graphql checks at each step whether it has been loaded twice.
  'process.env.NODE_ENV': '"production"',
  BUILT_HASHES: JSON.stringify(Object.fromEntries(HASHED_FOLDERS.map((each) => [each, sourceHash(each)]))),
};

function bundle(input, output) {
  return build({
    input,
    platform: 'node',
    plugins: REWRITES,
    external: (id) => [...APART, ...NEVER_USED].some((each) => `${id}/`.startsWith(`${each}/`)),
    transform: { target: 'node20.19', define: CONSTANTS },
    output: { dir: 'dist', chunkFileNames: 'bundle/[name]-[hash].js', comments: false, ...output },
  });
}

const builds = await Promise.all([
  bundle({ 'cli/main': 'src/cli/main.ts' }),
  bundle(
    { program: 'src/cli/program.ts' },
    {
      format: 'cjs',
      strict: true,
      dynamicImportInCjs: false,
      entryFileNames: 'bundle/[name].cjs',
      chunkFileNames: 'bundle/[name]-[hash].cjs',
      // All that every command needs is one file.
      codeSplitting: { groups: [{ name: 'start', tags: ['$initial'] }] },
    },
  ),
  ...PROGRAMS.map((source) => bundle({ [`bundle/${basename(source)}`]: `src/${source}.ts` })),
]);
const chunks = builds.flatMap(({ output }) => output);

loadChunk('program.cjs').createProgram();
// Prisma's WebAssembly is one long string, which bytecode would only repeat.
for (const { fileName } of chunks)
  if (fileName.endsWith('.cjs') && !fileName.includes('wasm-base64')) loadChunk(basename(fileName));
saveBytecode();

const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const emitted = new Set(chunks.map(({ fileName }) => fileName));
const isInstalled = (id) =>
  [...Object.keys(dependencies), ...NEVER_USED].some((name) => `${id}/`.startsWith(`${name}/`));
const missing = chunks
  .flatMap(({ imports = [], dynamicImports = [] }) => [...imports, ...dynamicImports])
  .filter((id) => !emitted.has(id) && !isBuiltin(id) && !isInstalled(id));
if (missing.length > 0) throw new Error(`These are neither bundled nor dependencies: ${missing.join(', ')}`);

const LIBRARY = /^.*node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/]+)/;
const found = chunks.flatMap(({ moduleIds = [] }) => moduleIds.map((id) => LIBRARY.exec(id)).filter(Boolean));
const notices = [...new Map(found)].sort().map(([folder, name]) => {
  const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
  const { license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  return `## ${name}\n\n${file ? readFileSync(join(folder, file), 'utf8').trim() : license}\n`;
});
writeFileSync('dist/bundle/licenses.md', `# Libraries in this bundle\n\n${notices.join('\n')}`);
