import { posix } from 'node:path';
import { type LinkType } from '../model/link.js';
import { entryOf } from '../model/lists.js';
import type { Config } from './config.js';
import type { SourceFile } from './source-file.js';

/** A repository as a format sees it before any file is read. */
export interface Listing {
  /** Every file that is the project's own and is not ignored, in order. */
  readonly paths: readonly string[];
  /** The fixtures and others' code that were left out of `paths`. Nothing reads them, but they do exist. */
  readonly foreign?: readonly string[];
  readonly config: Config;
  /** The text of a small settings file, if it is there. */
  setting(path: string): string | undefined;
}

/** The reading of one file. It is done again only when that file, or one that it consults, changes. */
export interface Job {
  readonly path: string;
  /** Other files that the result depends on. */
  readonly consults?: readonly string[];
  /** Stands for whatever else it depends on, such as which other files there are. */
  readonly context?: string;
  readonly read: (file: SourceFile) => void;
  /**
   * For a file of tasks that is not Markdown: the keys of those that are done in some version of its text. History uses
   * it to find the commit that finished each. In Markdown, check boxes and status lines are found without it.
   */
  readonly doneIn?: (text: string) => readonly string[];
}

export interface PlannedJob extends Job {
  /** The name of the format that took the file. */
  readonly format: string;
  /** For a file that a planning format left, though it lies in one of its folders: the name of that format. */
  readonly leftBy?: string;
}

/** Reads one format's markers in a source file. Which symbol each marker is about is worked out afterwards. */
export interface MarkerReader {
  /** As in `Job`, for the source file at a path. */
  readonly contextOf?: (path: string) => string;
  /** States links of `type` from `key`, the file's item. It may give the types of artifact that the file supplies. */
  readonly read: (
    file: SourceFile,
    key: string,
    type: LinkType,
  ) => Record<string, string[]> | undefined | void;
}

/** One tool's way of keeping plans in files. A new one is a folder here, and an entry in `formats.ts`. */
export interface Format {
  readonly name: string;
  /** Where its files would be. Empty for a format that is not enough to make a folder a project. */
  lookedFor(config: Config): readonly string[];
  jobs(listing: Listing): Job[];
  /** For a format that has markers of its own in source files. */
  markers?(listing: Listing): MarkerReader | undefined;
  /** For a format that only the text of files gives away. That is slow, so it is asked when no other was found. */
  isPresent?(listing: Listing): boolean;
}

export const MARKDOWN = /\.(md|markdown)$/i;
export const YAML = /\.ya?ml$/i;

export interface Found {
  readonly path: string;
  /** The path below the folder in which the file was found. */
  readonly inner: string;
}

const foldings = new WeakMap<readonly string[], readonly string[]>();

/** Each path in lower case and with a closing slash. Formats look through a listing dozens of times. */
function foldedPaths(paths: readonly string[]): readonly string[] {
  return entryOf(foldings, paths, () => paths.map((path) => `${path}/`.toLowerCase()));
}

/** The files at or below some places, whatever the letter case of those. */
export function filesIn({ paths }: Listing, places: readonly string[], extension: RegExp): Found[] {
  const prefixes = places.map((place) => (place === '' ? '' : `${place.toLowerCase()}/`));
  const found: Found[] = [];
  foldedPaths(paths).forEach((folded, at) => {
    const prefix = prefixes.find((each) => folded.startsWith(each));
    const path = paths[at] as string;
    if (prefix !== undefined && extension.test(path)) {
      found.push({ path, inner: path.slice(prefix.length) || posix.basename(path) });
    }
  });
  return found;
}

export function stemOf(path: string): string {
  return posix.parse(path).name;
}

export function isIndexPage(path: string): boolean {
  return /^_?(readme|index)$/i.test(stemOf(path));
}

/** A form to be copied, such as `template.md` or `adr-template.md`. `email-template.md` may be a real spec. */
export function isTemplate(path: string): boolean {
  const named = /^_?((0+|x+|n+|m?adr|spec|ticket|decision|use[-_]case)[-_])*template([-_](bare|minimal))*$/i;
  return named.test(stemOf(path));
}
