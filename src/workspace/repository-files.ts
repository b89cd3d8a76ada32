import { existsSync, readFileSync } from 'node:fs';
import type { RepositoryFiles } from '../features/delivery/files/repository.js';
import { contentsOf } from './contents.js';
import { commitNamed } from './git.js';
import { settingIn } from './walk.js';
import type { Workspace } from './workspace.js';
import { pathInside } from './write-files.js';

/** Without a tree, the repository has no planning files yet. */
export function repositoryFiles({
  root,
  config,
  tree,
}: Pick<Workspace, 'root' | 'config'> & Partial<Workspace>): RepositoryFiles {
  const files = tree?.files ?? new Map<string, string>();
  return {
    config,
    paths: [...files.keys()],
    contents: contentsOf(files, new Map()),
    bytesOf: (path) => bytesOf(root, path),
    setting: (name) => settingIn(root, name),
    headCommit: () => commitNamed(root, 'HEAD').catch(() => undefined),
  };
}

/** A file's bytes, if it is there. */
export function bytesOf(root: string, path: string): Buffer | undefined {
  const onDisk = pathInside(root, path);
  return existsSync(onDisk) ? readFileSync(onDisk) : undefined;
}
