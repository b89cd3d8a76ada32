// Loads the bundle's chunks with the bytecode that the build made of them, which spares a command about a third of its
// start-up. Node has such a cache of its own only from version 22. Another version of V8 declines the bytecode, and
// compiles the source as usual.
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Script } from 'node:vm';
import { packageFile } from '../model/package-file.js';

type Exports = Record<string, unknown>;
type Chunk = (exports: Exports, require: (id: string) => unknown, file: string, folder: string) => void;

const FOLDER = fileURLToPath(packageFile('dist/bundle'));
const loaded = new Map<string, Exports>();

export const bytecodeFileOf = (name: string): string => join(FOLDER, `${name}.bytecode`);

/** A chunk is CommonJS, since V8 takes bytecode only for scripts. */
export function compileChunk(name: string): Script {
  const [filename, bytecode] = [join(FOLDER, name), bytecodeFileOf(name)];
  const source = `(function (exports, require, __filename, __dirname) {${readFileSync(filename, 'utf8')}\n})`;
  return new Script(source, { filename, cachedData: existsSync(bytecode) ? readFileSync(bytecode) : undefined });
}

export function loadChunk(name: string): Exports {
  const known = loaded.get(name);
  if (known) return known;
  const [exports, file] = [{}, join(FOLDER, name)];
  loaded.set(name, exports);
  const requireLibrary = createRequire(file);
  const require = (id: string): unknown => (id.startsWith('./') ? loadChunk(id.slice(2)) : requireLibrary(id));
  (compileChunk(name).runInThisContext() as Chunk)(exports, require, file, dirname(file));
  return exports;
}
