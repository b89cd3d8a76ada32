// Writes schema.graphql from the code, and the types from which the compiler checks our own operations.
// With --check it changes nothing, and fails when the committed schema is out of date.
import { readFileSync, writeFileSync } from 'node:fs';
import { minifyIntrospection, outputIntrospectionFile } from '@gql.tada/internal';
import { introspectionFromSchema, printSchema } from 'graphql';
import { schema } from '../dist/api/schema/index.js';

const sdlFile = new URL('../schema.graphql', import.meta.url);
const typesFile = new URL('../src/client/schema-types.d.ts', import.meta.url);
const sdl = `${printSchema(schema)}\n`;

if (!process.argv.includes('--check')) {
  writeFileSync(sdlFile, sdl);
} else if (readFileSync(sdlFile, 'utf8') !== sdl) {
  console.error('schema.graphql is out of date. Run `npm run schema`.');
  process.exit(1);
}
const introspection = minifyIntrospection(introspectionFromSchema(schema));
const types = outputIntrospectionFile(introspection, { fileType: '.d.ts', shouldPreprocess: true });
// The rest of the generated file sets up gql.tada's own `graphql` function, which is not used.
writeFileSync(typesFile, types.replace(/import \* as gqlTada[^]*/, ''));
