import { posix } from 'node:path';
import { foldersAbove } from '../model/file-patterns.js';
import { groupBy } from '../model/lists.js';
import type { Place } from './config.js';
import type { Format, Job, Listing } from './format.js';

/** Makes the names that some jobs state local to a folder, which ends with a slash unless it is the top. */
export function rooted(root: string, jobs: readonly Job[]): Job[] {
  return jobs.map((job) => ({
    ...job,
    context: root + (job.context ?? ''),
    read: (file) => job.read(file.as({ root })),
  }));
}

/** The files within folders of one name, such as `openspec`, by what lies above each of those. */
export function byRoot(paths: readonly string[], folder: string): [string, string[]][] {
  const segment = `/${folder.toLowerCase()}/`;
  const above = (path: string): string | undefined => {
    const at = `/${path.toLowerCase()}`.indexOf(segment);
    return at < 0 ? undefined : path.slice(0, at);
  };
  return [...groupBy(paths, above)].flatMap(([root, members]) =>
    root === undefined ? [] : [[root, members]],
  );
}

/** A format that knows only its configured place, made to read such a folder at any depth as well. */
export function atEveryRoot(format: Format, place: Place): Format {
  const nested = ({ paths, config, ...listing }: Listing, folder: string): Job[] =>
    byRoot(paths, folder)
      .filter(([root]) => root !== '')
      .flatMap(([root, members]) => {
        const moved = { ...config, paths: { ...config.paths, [place]: [posix.join(root, folder)] } };
        return rooted(root, format.jobs({ ...listing, paths: members, config: moved }));
      });
  return {
    ...format,
    jobs: (listing) => [
      ...format.jobs(listing),
      ...listing.config.paths[place].flatMap((folder) => nested(listing, folder)),
    ],
  };
}

/** Keeps other formats from a tool's own files, which say nothing about the plan. */
export function passedOver(paths: readonly string[]): Job[] {
  return paths.map((path) => ({ path, read: () => undefined }));
}

/** The innermost of some roots that holds a path. */
export function rootAround(roots: { has(root: string): boolean }, path: string): string | undefined {
  return foldersAbove(path)
    .map((folder) => folder && `${folder}/`)
    .findLast((root) => roots.has(root));
}

/** The folder of a file, as a root. */
export function rootOf(path: string): string {
  return path.slice(0, path.lastIndexOf('/') + 1);
}

/**
 * For a tool whose ids are unique in each of its projects. One project keeps plain names, wherever its folder is.
 * With several, names are local to each one's folder, or to the package above it if that folder is `docs`.
 */
export function projectRoots(folders: readonly string[]): (path: string) => string {
  const roots = new Set(folders.map((folder) => folder.replace(/(?<=^|\/)docs?\/(source\/)?$/, '')));
  const distinct = roots.size === folders.length ? roots : new Set(folders);
  return (path) => (distinct.size > 1 ? (rootAround(distinct, path) ?? '') : '');
}
