// Prints the SQL that would create prisma/schema.prisma from nothing: what the migrations have to add up to.
// It uses Prisma's WebAssembly engine, which needs no download, but wants the URL of any database to look at.
import { readFileSync } from 'node:fs';
import { PrismaPg } from '@prisma/adapter-pg';
import { bindMigrationAwareSqlAdapterFactory } from '@prisma/driver-adapter-utils';
import * as engine from '@prisma/schema-engine-wasm/schema_engine_bg';

const [url] = process.argv.slice(2);
if (!url) throw new Error('Give the URL of a Postgres database.');

const wasm = new URL('schema_engine_bg.wasm', import.meta.resolve('@prisma/schema-engine-wasm'));
const { instance } = await WebAssembly.instantiate(readFileSync(wasm), { './schema_engine_bg.js': engine });
engine.__wbg_set_wasm(instance.exports);
instance.exports.__wbindgen_start?.();

const content = readFileSync(new URL('../prisma/schema.prisma', import.meta.url), 'utf8');
const files = [{ path: 'schema.prisma', content }];
const adapter = bindMigrationAwareSqlAdapterFactory(new PrismaPg({ connectionString: url }));
const schemaEngine = await engine.SchemaEngine.new(
  { datamodels: [['schema.prisma', content]] },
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
