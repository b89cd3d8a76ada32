import { realpathSync } from 'node:fs';
import { invalid } from '../model/errors.js';
import type { LinkDecision, WorkingTree } from '../model/link-decisions.js';
import { sourceKinds } from '../readers/code/source-kinds.js';
import {
  DECISIONS_FILE,
  formatDecisions,
  parseDecisions,
  subjectOf,
} from '../readers/native/link-decisions.js';
import { SourceFile } from '../readers/source-file.js';
import { decode } from '../readers/text/decode.js';
import { Unreadable } from '../readers/text/unreadable.js';
import { contentsOf } from './contents.js';
import { openHistoryCache } from './history/cache.js';
import { generatedTest } from './history/generated.js';
import { writeMarkers } from './markers.js';
import { bytesOf } from './repository-files.js';
import { findWorkspace, openWorkspace, type Workspace } from './workspace.js';
import { writeFiles } from './write-files.js';

export function workingTreeOf({ root, config, tree }: Workspace): WorkingTree {
  const contents = contentsOf(tree.files, new Map());
  const kindAt = sourceKinds(config);
  const isSource = (path: string): boolean => tree.files.has(path) && kindAt(path) !== undefined;
  const isGenerated = generatedTest(contents, openHistoryCache(root, undefined));
  return {
    textOf(path) {
      try {
        return isSource(path) ? new SourceFile(path, config, contents).peek() : undefined;
      } catch (error) {
        if (error instanceof Unreadable) return undefined;
        throw error;
      }
    },
    isGenerated: (path) => isSource(path) && isGenerated(path),
    mark: (markers) => writeMarkers(root, markers),
    decisions: () => decisionsIn(root),
    record(decisions) {
      const replaced = new Set(decisions.map(subjectOf));
      const kept = decisionsIn(root).filter((each) => !replaced.has(subjectOf(each)));
      writeFiles(root, [{ path: DECISIONS_FILE, content: formatDecisions([...kept, ...decisions]) }]);
    },
  };
}

function decisionsIn(root: string): LinkDecision[] {
  const bytes = bytesOf(root, DECISIONS_FILE);
  try {
    return bytes ? parseDecisions(decode(bytes).text) : [];
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    throw invalid(`${DECISIONS_FILE}:${error.line} cannot be read: ${error.message}.`);
  }
}

/** The working tree of a project, if that was synced from the repository around a folder. */
export function workingTreeAround(folder: string, directory: string | null): WorkingTree | undefined {
  const workspace =
    findWorkspace(folder) ?? (directory === realpathSync(folder) ? openWorkspace(folder) : undefined);
  return workspace?.root === directory ? workingTreeOf(workspace) : undefined;
}
