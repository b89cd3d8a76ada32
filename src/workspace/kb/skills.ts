import { existsSync, lstatSync, mkdirSync, realpathSync, symlinkSync } from 'node:fs';
import { join, relative } from 'node:path';
import { TrkError } from '../../model/errors.js';
import { FRAMEWORK_TREE } from '../../readers/kb/trees.js';
import { causeOf } from '../walk.js';
import { pathInside } from '../write-files.js';

const DISCOVERY_FOLDERS = ['.claude/skills', '.agents/skills'];

export interface Skipped {
  readonly path: string;
  readonly reason: string;
}

/** Links skills into the folders where agents look for them. Whatever is there already stays. */
export function linkSkills(root: string, names: readonly string[]): { linked: string[]; skipped: Skipped[] } {
  const linked: string[] = [];
  const skipped: Skipped[] = [];
  for (const discovery of DISCOVERY_FOLDERS) {
    for (const name of names) {
      const path = `${discovery}/${name}`;
      try {
        const folder = pathInside(root, discovery);
        const [link, skill] = [join(folder, name), pathInside(root, `${FRAMEWORK_TREE}/skills/${name}`)];
        if (lstatSync(link, { throwIfNoEntry: false })) {
          if (!existsSync(link) || realpathSync(link) !== skill)
            skipped.push({ path, reason: 'something else has that name' });
          continue;
        }
        mkdirSync(folder, { recursive: true });
        // Relative, so that it works in every clone. Only Windows heeds the type, and needs no privilege for this one.
        symlinkSync(relative(folder, skill), link, 'junction');
        linked.push(path);
      } catch (error) {
        const reason = error instanceof TrkError ? 'its folder lies outside the repository' : causeOf(error);
        skipped.push({ path, reason });
      }
    }
  }
  return { linked, skipped };
}
