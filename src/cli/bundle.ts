// Loads the bundle's chunks with the bytecode that the build made of them, which spares a command about a third of its
// start-up. Node has such a cache of its own only from version 22. Another build of Node compiles the source as usual.
import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Script } from 'node:vm';
import { packageFile } from '../model/package-file.js';

type Exports = Record<string, unknown>;
type Chunk = (exports: Exports, require: (id: string) => unknown, file: string, folder: string) => void;

const FOLDER = fileURLToPath(packageFile('dist/bundle'));
const loaded = new Map<string, { readonly exports: Exports; readonly script: Script }>();

/** V8 checks only its own version, which releases of Node share. It takes another's bytecode, and crashes on it. */
const NODE_BUILD = [process.version, process.platform, process.arch, statSync(process.execPath).size].join(
  '-',
);

const bytecodeFileOf = (name: string): string => join(FOLDER, `${name}.${NODE_BUILD}.bytecode`);

/** A chunk is CommonJS, since V8 takes bytecode only for scripts. */
export function loadChunk(name: string): Exports {
  const known = loaded.get(name);
  if (known) return known.exports;
  const [filename, bytecode] = [join(FOLDER, name), bytecodeFileOf(name)];
  const source = `(function (exports, require, __filename, __dirname) {${readFileSync(filename, 'utf8')}\n})`;
  const script = new Script(source, {
    filename,
    cachedData: existsSync(bytecode) ? readFileSync(bytecode) : undefined,
  });
  const exports = {};
  loaded.set(name, { exports, script });
  const requireLibrary = createRequire(filename);
  const require = (id: string): unknown =>
    id.startsWith('./') ? loadChunk(id.slice(2)) : requireLibrary(id);
  (script.runInThisContext() as Chunk)(exports, require, filename, FOLDER);
  return exports;
}

/** For the build. It keeps the functions that have run so far, and the others are compiled when they are first called. */
export function saveBytecode(): void {
  for (const [name, { script }] of loaded) writeFileSync(bytecodeFileOf(name), script.createCachedData());
}
