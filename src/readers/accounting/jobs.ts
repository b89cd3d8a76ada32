// Adds the accounting to every format's jobs: what looks like an item is either read or named in a finding.
import { posix } from 'node:path';
import { baseOf } from '../../model/file-patterns.js';
import { isIndexPage, isTemplate, MARKDOWN, type Listing, type PlannedJob } from '../format.js';
import { rootAround, rootOf } from '../roots.js';
import type { SourceFile } from '../source-file.js';
import { parseMarkdown } from '../text/markdown.js';
import { Unreadable } from '../text/unreadable.js';
import { reportLeft, reportSkipped } from './unread.js';
import { unsupportedTools } from './unsupported.js';

const TEXT = /\.(md|markdown|mdx|mdown|mkd|txt|text|rst|adoc|asciidoc|org)$/i;
const OFFICE = /\.(docx?|odt|rtf)$/i;
/** Nobody will correct history. */
const ARCHIVE = /(^|\/)(_?archived?|completed)\//i;

/** A planning format's job, which then reports what it skipped. */
export function accounted(job: PlannedJob): PlannedJob {
  if (ARCHIVE.test(job.path)) return job;
  return {
    ...job,
    read(file) {
      job.read(file);
      const markdown = file.parsed();
      if (!markdown) return;
      if (markdown.wrappedAt !== undefined) {
        const message = `${file.path} lies wholly in a code fence, and was read as if it did not.`;
        file.report('WRAPPED_IN_FENCE', markdown.wrappedAt, message, 'Remove the first and the last fence.');
      }
      reportSkipped(file, markdown, job.format, job.consults?.filter((path) => MARKDOWN.test(path)) ?? []);
    },
  };
}

/**
 * Jobs, new or in place of those planned, for the documents that a format left in its folders, and for the tools
 * that have no format. `places` says where each planning format looks.
 */
export function accountForFolders(
  { paths }: Listing,
  places: ReadonlyMap<string, readonly string[]>,
  jobs: ReadonlyMap<string, PlannedJob>,
): PlannedJob[] {
  const isLeft = (path: string): boolean => !places.has(jobs.get(path)?.format ?? '');
  const extended = (path: string, context: string, read: PlannedJob['read']): PlannedJob => {
    const job = jobs.get(path);
    return {
      ...job,
      path,
      format: job?.format ?? '',
      context: `${job?.context ?? ''}\n${context}`,
      read(file) {
        job?.read(file);
        read(file);
      },
    };
  };
  const folders = foldersOf(places, jobs.values());
  const documents = paths.filter((path) => (TEXT.test(path) || OFFICE.test(path)) && isLeft(path));
  const left = documents.flatMap((path) => {
    const folder = rootAround(folders, path.toLowerCase());
    if (folder === undefined) return [];
    const [format, inner] = [folders.get(folder) as string, path.slice(folder.length)];
    if (ARCHIVE.test(inner) || isTemplate(path) || isIndexPage(path)) return [];
    return { ...extended(path, format + inner, (file) => readLeft(file, format, inner)), leftBy: format };
  });
  const unsupported = unsupportedTools(paths.filter(isLeft)).map(({ tool, place, path }) =>
    extended(path, tool, (file) =>
      file.report(
        'UNSUPPORTED_TOOL',
        1,
        `${place} holds plans of ${tool}, which trk has no reader for, so no figure counts them.`,
        'Export them to a sheet for `trk import`, or add them to `exclude` in trk.yaml.',
      ),
    ),
  );
  return [...left, ...unsupported];
}

/** The formats' folders, in lower case and with a closing slash: where each looks, and where it found something. */
function foldersOf(
  places: ReadonlyMap<string, readonly string[]>,
  jobs: Iterable<PlannedJob>,
): Map<string, string> {
  const folders = new Map<string, string>();
  const names = new Map<string, string[]>();
  for (const [format, patterns] of places) {
    const usable = patterns.filter((pattern) => baseOf(pattern) !== '');
    names.set(
      format,
      usable.map((pattern) => `/${baseOf(pattern).toLowerCase()}/`),
    );
    // Any project may have a folder of specs, so a pattern counts only where it matched.
    for (const place of usable) if (baseOf(place) === place) folders.set(`${place.toLowerCase()}/`, format);
  }
  const seen = new Set<string>();
  for (const { path, format } of jobs) {
    if (!names.has(format) || seen.has(rootOf(path))) continue;
    seen.add(rootOf(path));
    const folded = `/${path.toLowerCase()}`;
    for (const name of names.get(format) ?? []) {
      const at = folded.indexOf(name);
      if (at >= 0) folders.set(folded.slice(1, at + name.length), format);
    }
  }
  return folders;
}

function readLeft(file: SourceFile, format: string, inner: string): void {
  const name = posix.basename(inner);
  const { length } = file.reading().findings;
  try {
    if (TEXT.test(name)) reportLeft(file, file.parsed() ?? parseMarkdown(file.peek()), format, inner);
  } catch (error) {
    // Nothing rests on the file, so its faults are no concern of the plan.
    if (!(error instanceof Unreadable)) throw error;
  }
  const { findings, items } = file.reading();
  const isNamedAsItem = /^(spec|tasks?|proposal)\.|^requirements\.(?!txt)|^(\p{L}+-)?\d+[-_ .]/iu.test(name);
  const isDocument = !inner.includes('/') && !/\.te?xt$/i.test(name);
  if (findings.length > length || items.length > 0 || MARKDOWN.test(name) || !(isNamedAsItem || isDocument))
    return;
  const message = `${file.path} lies among the files of ${format}, but its extension is not one that is read.`;
  file.report(
    isNamedAsItem ? 'UNREAD_ITEM' : 'UNREAD_PATH',
    1,
    message,
    'Save it as Markdown, or add it to `exclude` in trk.yaml.',
  );
}
