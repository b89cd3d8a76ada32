// What the commands that write files share.
import { existsSync, realpathSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { Command } from 'commander';
import { invalid, TrkError } from '../../../model/errors.js';
import type { Workspace } from '../../../workspace/workspace.js';
import type { FileWrite } from '../../../workspace/write-files.js';
import { globalsOf } from '../../arguments.js';
import { graphql } from '../../client.js';
import { resync, workspaceAround, workspaceOf, type Session } from '../../session.js';
import { printable, style } from '../../terminal.js';

/** The repository that a command runs in, which need not have any planning files yet. */
export async function repositoryAround(command: Command): Promise<{ root: string; workspace?: Workspace }> {
  const options = globalsOf(command);
  const start = resolve(options.dir ?? '.');
  try {
    const workspace = await workspaceAround(options);
    if (workspace) return { root: workspace.root, workspace };
  } catch (error) {
    if (!(error instanceof TrkError && error.code === 'UNRECOGNISED_FOLDER' && existsSync(start)))
      throw error;
  }
  for (let folder = start; dirname(folder) !== folder; folder = dirname(folder)) {
    if (['.git', 'trk.yaml', 'trk.yml'].some((sign) => existsSync(join(folder, sign))))
      return { root: realpathSync(folder) };
  }
  return { root: realpathSync(start) };
}

export interface Written {
  readonly session: Session;
  readonly paths: readonly string[];
}

/** Writes files, all or none, and syncs them. Of two writes to one path the later counts. */
export async function write(session: Session, writes: readonly FileWrite[]): Promise<Written> {
  if (writes.length === 0) return { session, paths: [] };
  const { root } = workspaceOf(session);
  const { writeFiles } = await import('../../../workspace/write-files.js');
  const byPath = new Map(writes.map((each) => [each.path, each]));
  writeFiles(root, [...byPath.values()]);
  const after = await resync(session);
  const ignored = [...byPath.keys()].find((path) => !after.workspace?.tree.files.has(path));
  if (ignored !== undefined) {
    throw invalid(
      `${ignored} was written, but a .gitignore or \`exclude\` hides it. Exempt it, as with !**/EVIDENCE/*.log in .gitignore.`,
    );
  }
  return { session: after, paths: [...byPath.keys()] };
}

const PAGES = graphql(`
  query GeneratedPages($project: String!, $at: Int, $after: String, $around: String) {
    project(slug: $project, at: $at) {
      generatedPages(around: $around, first: 1000, after: $after) {
        pageInfo { hasNextPage endCursor }
        nodes { path region text }
      }
    }
  }
`);

/** Brings up to date the generated pages on which an item shows, or with none given all of them. */
export async function regenerate({ session, paths }: Written, around?: string): Promise<Written> {
  const { writesOfPages } = await import('../../../workspace/generated.js');
  const pages = await session.all(PAGES, { around }, (project) => project.generatedPages);
  const more = await write(session, writesOfPages(workspaceOf(session).root, pages, around === undefined));
  return { session: more.session, paths: [...new Set([...paths, ...more.paths])] };
}

export function pathLines(paths: readonly string[]): string[] {
  return paths.map((path) => style.faint(`  wrote ${printable(path)}`));
}
