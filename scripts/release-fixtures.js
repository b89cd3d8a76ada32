// Records what a release promises: its schema, and if it has new migrations, a stored project in its format.
import { execFileSync } from 'node:child_process';
import {
  copyFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { diff } from '@graphql-inspector/core';
import { buildSchema, parse, print, visit } from 'graphql';
import { shippedMigrations } from '../dist/store/migrations.js';

const at = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const FIXTURES = at('test/compatibility');

const [sdl, released] = [readFileSync(at('schema.graphql'), 'utf8'), join(FIXTURES, 'released.graphql')];
const changes = existsSync(released)
  ? await diff(buildSchema(readFileSync(released, 'utf8')), buildSchema(sdl))
  : [];
const broken = changes.filter(({ criticality }) => criticality.level === 'BREAKING');
if (broken.length > 0) throw new Error(broken.map(({ message }) => message).join('\n'));
const withoutDescriptions = visit(parse(sdl), {
  leave: (node) => (node.description ? { ...node, description: undefined } : undefined),
});
writeFileSync(released, `${print(withoutDescriptions)}\n`);

const shipped = await shippedMigrations();
const [migrations, checksums] = [shipped.map(({ name }) => name), shipped.map(({ checksum }) => checksum)];
const formats = readdirSync(FIXTURES).filter((name) => name.startsWith('format-'));
const recorded = (format) =>
  JSON.parse(readFileSync(join(FIXTURES, format, 'expected.json'), 'utf8')).migrations;
if (!formats.some((format) => recorded(format).join() === migrations.join()))
  record(join(FIXTURES, `format-${formats.length + 1}`));

/** The example, taken through enough edits to leave rows in the tables, and some history behind them. */
function record(target) {
  const scratch = mkdtempSync(join(tmpdir(), 'trk-fixture-'));
  const repo = join(scratch, 'stored');
  const env = { PATH: process.env.PATH, TRK_HOME: join(scratch, 'home'), TRK_ACTOR: 'fixture' };
  const trk = (...args) =>
    execFileSync(process.execPath, [at('dist/cli/main.js'), ...args], { cwd: repo, env, encoding: 'utf8' });
  cpSync(at('examples/atlas'), repo, { recursive: true });
  try {
    trk('baseline', 'create', 'start');
    const spec = join(repo, 'docs/specs/layer-spec.md');
    writeFileSync(spec, readFileSync(spec, 'utf8').replace('is transparent', 'is grey'));
    writeFileSync(join(repo, 'docs/tickets/T-018.md'), '---\nbroken: [\n---\n');
    trk('sync');
    trk('query', join(FIXTURES, 'edits.graphql'));
    const answerAt = (revision) =>
      JSON.parse(
        trk('query', join(FIXTURES, 'answers.graphql'), '--variables', JSON.stringify({ at: revision })),
      ).data;
    trk('backup', join(scratch, 'project.trk'));
    const answers = [answerAt(1), answerAt(null)];
    mkdirSync(target);
    copyFileSync(join(scratch, 'project.trk'), join(target, 'project.trk'));
    writeFileSync(
      join(target, 'expected.json'),
      `${JSON.stringify({ migrations, checksums, query: readFileSync(join(FIXTURES, 'answers.graphql'), 'utf8'), answers })}\n`,
    );
  } finally {
    trk('db', 'stop');
    rmSync(scratch, { recursive: true });
  }
}
