import { basename } from 'node:path';
import { invalid } from '../model/errors.js';
import { foldersAbove, liesIn } from '../model/file-patterns.js';
import { compareText, counted, groupBy } from '../model/lists.js';
import type { StatedFinding, StatedItem } from '../model/reading.js';
import type { PlannedJob } from '../readers/format.js';
import { runJob } from '../readers/formats.js';
import { contentsOf } from './contents.js';
import { isIgnored, patternRule } from './ignored.js';
import { NEVER_READ } from './walk.js';
import type { Workspace } from './workspace.js';

/** What a sync makes of one file, or of a folder that it leaves out whole. */
export interface Explanation {
  /** That of a folder ends with a slash. */
  readonly path: string;
  /** The format that read it, if any did. */
  readonly reader: string | null;
  /** Why it gives no item, when it gives none. */
  readonly reason: string | null;
  /** Whether it lies among the planning files, as opposed to code and the rest. */
  readonly isPlanning: boolean;
  readonly items: readonly Pick<StatedItem, 'key' | 'line'>[];
  readonly links: number;
  readonly findings: readonly StatedFinding[];
}

const NOTHING = { reader: null, isPlanning: false, items: [], links: 0, findings: [] };

/** Reads the files at or below a path, which is empty for them all, and stores nothing. */
export function explain(workspace: Workspace, place: string): Explanation[] {
  const { tree, config, foreign, root } = workspace;
  const isWanted = (path: string): boolean => place === '' || liesIn(path, place);
  const jobs = new Map(workspace.jobs.map((job) => [job.path, job]));
  const contents = contentsOf(tree.files, new Map());
  const paths = [...tree.files.keys()].filter(isWanted);

  const own = paths
    .filter((path) => !foreign.has(path))
    .map((path): Explanation => {
      const job = jobs.get(path);
      if (!job) return { ...NOTHING, path, reason: NOT_A_PLAN };
      const { items, links, findings, unreadable } = runJob(job, config, contents);
      const isTaken = workspace.formats.includes(job.format);
      const saysSomething = items.length + links.length > 0;
      return {
        path,
        reader: isTaken || saysSomething ? job.format : null,
        reason: unreadable ? 'it cannot be read' : saysSomething ? null : whyEmpty(job, isTaken),
        isPlanning: isTaken || job.leftBy !== undefined || (saysSomething && !items.some(isSource)),
        items: items.map(({ key, line }) => ({ key, line })),
        links: links.length,
        findings,
      };
    });
  const setAside = [
    ...groupBy(
      paths.filter((path) => foreign.has(path)),
      (path) => foreign.get(path),
    ),
  ].map(([verdict, members]) => ({
    path: members.includes(place) ? place : `${verdict?.folder}/`,
    reason: `taken for ${verdict?.reason} (${counted(members.length, 'file')}); \`include\` in trk.yaml claims it back`,
  }));
  const excluded = [patternRule('', config.exclude.join('\n'))];
  const ignored = [
    ...tree.ignoredFolders.map((onDisk) => `${onDisk.slice(root.length + 1).replaceAll('\\', '/')}/`),
    ...tree.ignoredFiles,
  ]
    .filter((path) => isWanted(path) || liesIn(place, path))
    .map((path) => ({
      path,
      reason: isIgnored(excluded, path)
        ? '`exclude` in trk.yaml names it'
        : 'git ignores it, or it is another repository',
    }));
  const closed = [...tree.closedFolders]
    .filter(([path]) => isWanted(path) || liesIn(place, path))
    .map(([path, cause]) => ({ path: `${path}/`, reason: `it cannot be listed: ${cause}` }));
  const never = foldersAbove(`${place}/`)
    .filter((folder) => NEVER_READ.has(basename(folder)))
    .slice(0, 1)
    .map((folder) => ({ path: `${folder}/`, reason: 'no folder of this name is read' }));

  const all = [
    ...own,
    ...[...setAside, ...ignored, ...closed, ...never].map((each) => ({ ...NOTHING, ...each })),
  ];
  if (all.length === 0)
    throw invalid(
      `${root} has no file at ${place}. A symbolic link counts only if it leads to a file in the repository.`,
    );
  return all.sort((a, b) => compareText(a.path, b.path));
}

const NOT_A_PLAN = 'it is in no planning format, and has no marker';

function isSource({ key }: StatedItem): boolean {
  return /^(code|test):/.test(key);
}

function whyEmpty({ format, leftBy }: PlannedJob, isTaken: boolean): string {
  if (isTaken) return `${format} knows it, and it states no item`;
  return leftBy ? `it lies among the files of ${leftBy}, but is not one that holds items` : NOT_A_PLAN;
}
