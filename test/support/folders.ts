import { execFileSync } from 'node:child_process';
import {
  chmodSync,
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const EXAMPLE = join(ROOT, 'examples/atlas');

/** Real repositories, which are not part of this one. Their tests are skipped without TRK_CORPORA. */
export const corpus = (name) => join(process.env.TRK_CORPORA ?? '', name);
export const describeCorpora = process.env.TRK_CORPORA ? describe : describe.skip;

/** Takes the common indent off a template literal, so that a file can be written in line with its test. */
export function dedent(text) {
  if (!text.startsWith('\n')) return text;
  const lines = text.slice(1).replace(/ +$/, '').split('\n');
  const indent = Math.min(...lines.filter((line) => line.trim()).map((line) => line.search(/[^ ]/)));
  return lines.map((line) => line.slice(indent)).join('\n');
}

/** A scratch folder with some files, or with a writable copy of another folder. */
export function folder(contents = {}, name = 'repo') {
  const root = join(mkdtempSync(join(process.env.TRK_TEST_SCRATCH, 'folder-')), name);
  const path = (inner) => join(root, inner);
  const made = {
    root,
    path,
    /** A null removes a file. */
    write(files) {
      for (const [inner, content] of Object.entries(files)) {
        mkdirSync(dirname(path(inner)), { recursive: true });
        if (content === null) rmSync(path(inner), { force: true, recursive: true });
        else writeFileSync(path(inner), typeof content === 'string' ? dedent(content) : content);
      }
    },
    read: (inner) => readFileSync(path(inner), 'utf8'),
    replace(inner, from, to) {
      expect(made.read(inner)).toContain(from);
      writeFileSync(path(inner), made.read(inner).replace(from, to));
    },
    move(from, to) {
      mkdirSync(dirname(path(to)), { recursive: true });
      renameSync(path(from), path(to));
    },
  };
  mkdirSync(root);
  if (typeof contents === 'string') {
    cpSync(contents, root, { recursive: true });
    for (const inner of ['', ...readdirSync(root, { recursive: true })])
      chmodSync(path(inner), statSync(path(inner)).mode | 0o200);
  } else {
    made.write(contents);
  }
  return made;
}

/** Makes a folder a git checkout, and gives a way to run git in it. */
export function gitIn({ root }, ...options) {
  const settings = [
    'user.name=Test',
    'user.email=test@example.invalid',
    'commit.gpgsign=false',
    'maintenance.auto=false',
  ].flatMap((each) => ['-c', each]);
  const git = (...args) =>
    execFileSync('git', [...settings, ...args], { cwd: root, encoding: 'utf8', stdio: 'pipe' });
  git('init', ...options);
  return Object.assign(git, { commit: (message) => git('add', '-A') + git('commit', '-m', message) });
}

/** One of the small repositories in test/cases. */
export function caseFolder(name) {
  return join(ROOT, 'test/cases', name);
}
