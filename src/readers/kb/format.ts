import { liesIn } from '../../model/file-patterns.js';
import { unique } from '../../model/lists.js';
import type { Format, Job, Listing } from '../format.js';
import { libraryOf } from './library.js';
import { possibleTargets } from './links.js';
import { readFrameworkNote, readNote } from './note.js';
import { FRAMEWORK_TREE, isDefinition, isNote, SIGNS, treeOf, USER_TREE } from './trees.js';

/**
 * A two-tree knowledge base. Its notes link by path, to any file, so it asks the other formats what item such a
 * file is. `formats` gives them all, this one included, in the order in which they claim files.
 */
export function knowledgeBase(formats: () => readonly Format[]): Format {
  const format: Format = {
    name: 'a knowledge base',
    lookedFor: () => SIGNS,
    jobs(listing) {
      const { paths } = listing;
      if (!paths.some((path) => SIGNS.some((sign) => liesIn(path, sign)))) return [];
      // Any other folder of the framework's name is the project's own.
      const hasFramework = paths.some((path) => path.startsWith(`${FRAMEWORK_TREE}/${USER_TREE}/`));
      const own = paths.filter((path) => isClaimed(path) && (hasFramework || !liesIn(path, FRAMEWORK_TREE)));
      const notes = own.filter(isNote);
      const definitions = notes.filter(isDefinition);

      let foreign: Map<string, Job | undefined> | undefined;
      const library = libraryOf(paths, (path) =>
        (foreign ??= foreignJobs(listing, formats(), format, own)).get(path),
      );
      // A link's key depends on what its target says, and on whether that is there at all.
      const targetsOf = (path: string): readonly string[] => {
        const text = listing.setting(path);
        if (text === undefined) return notes;
        return possibleTargets(text, path).flatMap((target) => library.witnessOf(target) ?? []);
      };
      return own.map((path): Job => {
        if (!isNote(path)) return { path, read: () => undefined };
        const read = treeOf(path) === 'framework' ? readFrameworkNote : readNote;
        const consults = unique([...definitions, ...targetsOf(path)]);
        return { path, consults, read: (file) => read(file, library) };
      });
    },
  };
  return format;
}

/** The framework's scripts and an upgrade's copies are claimed too, so that they do not pass for the project's. */
function isClaimed(path: string): boolean {
  const tree = treeOf(path);
  return tree === 'framework' || (tree === 'user' && (isNote(path) || path.includes('/.')));
}

function foreignJobs(
  listing: Listing,
  formats: readonly Format[],
  own: Format,
  paths: readonly string[],
): Map<string, Job | undefined> {
  const claims = formats.flatMap((format): [string, Job | undefined][] =>
    format === own
      ? paths.map((path) => [path, undefined])
      : format.jobs(listing).map((job) => [job.path, job]),
  );
  // The first claim has to win, and a Map keeps the last.
  return new Map(claims.reverse());
}
