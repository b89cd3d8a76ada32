import type { ProjectName } from '../model/graph.js';
import { noSuchProject } from './projects.js';
import type { Store } from './store.js';

/**
 * Every revision of a project after a given one, in order and without end: those already committed, then each
 * new one. It holds only a number, so a reader that falls behind costs no memory.
 */
export async function* revisionsAfter(
  store: Store,
  project: ProjectName,
  after: number,
  signal: AbortSignal,
): AsyncGenerator<number> {
  let cursor = after;
  let woken: Promise<void>;
  let wake = (): void => undefined;
  const stopWatching = store.listener.watch(project.id, () => wake());
  signal.addEventListener('abort', () => wake());
  try {
    while (!signal.aborted) {
      // Armed before the read, so that a commit just after it is not slept through.
      woken = new Promise((resolve) => (wake = resolve));
      const head = await store.loaders.project.load(project.slug);
      if (head?.id !== project.id) throw noSuchProject(project.slug);
      while (cursor < head.revision && !signal.aborted) yield ++cursor;
      await woken;
    }
  } finally {
    stopWatching();
  }
}
