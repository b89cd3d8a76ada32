import { posix } from 'node:path';
import { isIndexPage, MARKDOWN } from '../format.js';

export const USER_TREE = 'kb';
export const FRAMEWORK_TREE = 'commonplace';

/** A folder named `kb` is a knowledge base only if it has one of these. */
export const SIGNS = ['notes', 'sources', 'reference', 'types'].map((name) => `${USER_TREE}/${name}`);

export type Tree = 'user' | 'framework';

/** Which tree a file is in. Later installers put the framework inside `kb/`, and early ones put types at the root. */
export function treeOf(path: string): Tree | undefined {
  if (path.startsWith(`${FRAMEWORK_TREE}/`) || path.startsWith(`${USER_TREE}/${FRAMEWORK_TREE}/`))
    return 'framework';
  return path.startsWith(`${USER_TREE}/`) || (/^types\/[^/]+$/.test(path) && isDefinition(path))
    ? 'user'
    : undefined;
}

/** Hidden folders hold tools' own files, and the copies that an upgrade keeps. */
export function isNote(path: string): boolean {
  return MARKDOWN.test(path) && !path.includes('/.');
}

export function isDefinition(path: string): boolean {
  const isGuide = isIndexPage(path) || posix.basename(path) === 'COLLECTION.md';
  return isNote(path) && posix.basename(posix.dirname(path)) === 'types' && !isGuide;
}

/** The folder that a path such as `kb/types/note.md` starts from: a framework's own root, or the repository's. */
export function rootOf(path: string): string {
  return path.startsWith(`${FRAMEWORK_TREE}/`) ? FRAMEWORK_TREE : '';
}
