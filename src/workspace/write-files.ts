import { randomUUID } from 'node:crypto';
import {
  existsSync,
  linkSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { invalid, systemCodeOf, TrkError } from '../model/errors.js';
import { type FileWrite } from '../model/file-write.js';
import { causeOf } from './walk.js';

/** Where a path of the repository is on disk. One that leads outside it, by `..` or a link, is refused. */
export function pathInside(root: string, path: string): string {
  let existing = resolve(root, path);
  const missing: string[] = [];
  for (; !existsSync(existing); existing = dirname(existing)) missing.unshift(basename(existing));
  const real = join(realpathSync(existing), ...missing);
  if (real !== root && !real.startsWith(root + sep)) throw invalid(`${path} lies outside the repository.`);
  return real;
}

/**
 * Writes files into a repository: all of them or, as far as a file system allows, none. Each is written aside
 * and renamed into place, so that nobody ever reads half of one.
 */
export function writeFiles(root: string, writes: readonly FileWrite[]): void {
  const staged = writes.map((write) => {
    const target = pathInside(root, write.path);
    if (write.isNew && lstatSync(target, { throwIfNoEntry: false })) throw alreadyThere(write.path);
    return { ...write, target, aside: join(dirname(target), `.trk-${randomUUID()}.tmp`) };
  });
  const undo: (() => void)[] = [];
  let current = '';
  try {
    for (const { path, target, aside, content } of staged) {
      current = path;
      const made = mkdirSync(dirname(target), { recursive: true });
      if (made !== undefined) undo.push(() => rmSync(made, { recursive: true, force: true }));
      writeFileSync(aside, content, { mode: statSync(target, { throwIfNoEntry: false })?.mode, flush: true });
    }
    for (const { path, target, aside, isNew } of staged) {
      current = path;
      const before = existsSync(target) ? readFileSync(target) : undefined;
      // Unlike a rename, a link fails if someone has made the file meanwhile.
      if (isNew) linkSync(aside, target);
      else renameSync(aside, target);
      undo.push(() => (before ? writeFileSync(target, before) : rmSync(target)));
    }
  } catch (error) {
    for (const step of undo.reverse()) step();
    if (systemCodeOf(error) === 'EEXIST') throw alreadyThere(current);
    throw invalid(`${current} cannot be written, so nothing was: ${causeOf(error)}.`);
  } finally {
    for (const { aside } of staged) if (existsSync(aside)) rmSync(aside);
  }
}

function alreadyThere(path: string): TrkError {
  return new TrkError('ALREADY_EXISTS', `${path} exists already, so nothing was written.`, { path });
}
