// Turns each module of src into one of dist. Types are checked by `npm run typecheck`, and without that tsc would
// still take several times as long.
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { transformFile } from '@swc/core';

const sources = readdirSync('src', { recursive: true }).filter((path) =>
  /^(?!web[\\/]).*(?<!\.d)\.ts$/.test(path),
);

await Promise.all(
  sources.map(async (path) => {
    const { code } = await transformFile(join('src', path), {
      jsc: { target: 'es2023', parser: { syntax: 'typescript' }, transform: { verbatimModuleSyntax: true } },
    });
    const output = join('dist', path.replace(/ts$/, 'js'));
    mkdirSync(dirname(output), { recursive: true });
    writeFileSync(output, code);
  }),
);
