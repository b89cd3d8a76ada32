// Prints the SQL that would create the models in prisma/ from nothing: what the migrations have to add up to.
// It uses Prisma's WebAssembly engine, which needs no download, but wants the URL of any database to look at.
import { readdirSync, readFileSync } from 'node:fs';
import { PrismaPg } from '@prisma/adapter-pg';
import { bindMigrationAwareSqlAdapterFactory } from '@prisma/driver-adapter-utils';
import * as engine from '@prisma/schema-engine-wasm/schema_engine_bg';

const [url] = process.argv.slice(2);
if (!url) throw new Error('Give the URL of a Postgres database.');

const wasm = new URL('schema_engine_bg.wasm', import.meta.resolve('@prisma/schema-engine-wasm'));
const { instance } = await WebAssembly.instantiate(readFileSync(wasm), { './schema_engine_bg.js': engine });
engine.__wbg_set_wasm(instance.exports);
instance.exports.__wbindgen_start?.();

const folder = new URL('../prisma/', import.meta.url);
const files = readdirSync(folder)
  .filter((path) => path.endsWith('.prisma'))
  .map((path) => ({ path, content: readFileSync(new URL(path, folder), 'utf8') }));
const adapter = bindMigrationAwareSqlAdapterFactory(new PrismaPg({ connectionString: url }));
const schemaEngine = await engine.SchemaEngine.new(
  { datamodels: files.map(({ path, content }) => [path, content]) },
  () => {},
  adapter,
);
const { stdout } = await schemaEngine.diff({
  from: { tag: 'empty' },
  to: { tag: 'schemaDatamodel', files },
  script: true,
  exitCode: null,
  filters: { externalTables: [], externalEnums: [] },
});
process.stdout.write(stdout ?? '', () => process.exit());
