import { TrkError } from '../model/errors.js';
import { liesIn } from '../model/file-patterns.js';
import { HISTORY_PATH } from '../model/file-report.js';
import type { FileReading } from '../model/reading.js';
import { lookedFor } from '../readers/formats.js';
import { readChanges } from './changes.js';
import { boundariesOf } from './git-history.js';
import { withExport } from './git-tree.js';
import { commitNamed, GitFailure } from './git.js';
import { openWorkspace, type Workspace } from './workspace.js';

/**
 * What a workspace's files said at a commit. It is empty only if there were no planning files then. A base that
 * cannot be read whole is refused, since nothing can regress from an empty one.
 */
export async function readBase(workspace: Workspace, ref: string): Promise<FileReading[]> {
  const { root } = workspace;
  try {
    const commit = await commitNamed(root, ref);
    if (commit === undefined)
      throw new TrkError(
        'NOT_FOUND',
        `git knows no commit "${ref}" in ${root}. A shallow clone may need to fetch it.`,
      );
    const gitState = { root, commit, staged: [], boundaries: await boundariesOf(root) };
    return await withExport(root, async ({ folder, moveTo }) => {
      refuseIfNeeded(workspace, (await moveTo(commit)).absentSubmodules);
      const base = openExported(folder);
      const files = base ? (await readChanges(base, new Map(), { gitState })).files : [];
      const history = files.find(({ path }) => path === HISTORY_PATH);
      if (history?.unreadable) throw new GitFailure(history.findings[0]?.message);
      return files;
    });
  } catch (error) {
    throw refusalToRead(ref, error);
  }
}

/** What to tell the user when git cannot give a commit. Any other error is given back as it is. */
export function refusalToRead(ref: string, error: unknown): Error {
  if (!(error instanceof GitFailure)) return error as Error;
  const advice =
    'A partial or shallow clone may need to fetch more, as with `git fetch --refetch --no-filter`.';
  const isMissing = /missing|promisor|not a tree/.test(error.message);
  return new TrkError(
    'NOT_FOUND',
    `"${ref}" cannot be read: ${error.message}.${isMissing ? ` ${advice}` : ''}`,
  );
}

/** A submodule that is not checked out is on neither side, which matters only where planning files would be. */
function refuseIfNeeded({ config }: Workspace, absentSubmodules: readonly string[]): void {
  const places = lookedFor(config).flatMap(([, paths]) => paths.filter(Boolean));
  const needed = absentSubmodules.find((path) =>
    places.some((place) => liesIn(place, path) || liesIn(path, place)),
  );
  if (needed !== undefined)
    throw new GitFailure(`the submodule ${needed} is not checked out. Run \`git submodule update --init\``);
}

/** Undefined for a commit that has no planning files. */
export function openExported(folder: string): Workspace | undefined {
  try {
    // All of these files are tracked, so none is ignored, whatever a .gitignore among them says.
    return openWorkspace(folder, new Set());
  } catch (error) {
    if (error instanceof TrkError && error.code === 'UNRECOGNISED_FOLDER') return undefined;
    throw error;
  }
}
