// Graphs that are made from files in memory, by the same edits as a stored one. They belong to no project.
import { randomUUID } from 'node:crypto';
import { supposed } from './what-if.js';
import { Graph } from '../../model/graph.js';
import type { FileReading } from '../../model/reading.js';
import { runSync } from '../../model/scheduler.js';
import { Draft } from './draft.js';
import { checkFileChanges, syncFilesSteps, type FileChanges } from './sync.js';

function synced(graph: Graph, changes: FileChanges): Graph {
  checkFileChanges(changes);
  const draft = new Draft(graph, Date.now());
  runSync(syncFilesSteps(draft, changes));
  return supposed(draft.graph.with({}, draft.graph.revision), randomUUID());
}

export function graphOfFiles(files: readonly FileReading[], slug = '(files)'): Graph {
  return synced(Graph.empty({ id: 0, slug }), { files, removed: [] });
}

/** The graphs that some files make, before and after some changes. */
export function supposeFiles(
  files: readonly FileReading[],
  changes: FileChanges,
  slug?: string,
): { before: Graph; after: Graph } {
  const before = graphOfFiles(files, slug);
  return { before, after: synced(before, changes) };
}
