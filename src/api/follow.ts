import type { Graph } from '../model/graph.js';
import { revisionsAfter } from '../store/feed.js';
import type { Store } from '../store/store.js';
import { streamOf } from './stream.js';

/** An event at once, and then one for each later revision in which the thing being followed differs. */
export function following<Event>(
  store: Store,
  first: Graph,
  same: (before: Graph, after: Graph) => boolean,
  eventOf: (graph: Graph) => Event,
): AsyncIterableIterator<Event> {
  let shown = first;
  const { project, revision: start } = first;
  return streamOf(async function* (signal) {
    yield eventOf(shown);
    for await (const revision of revisionsAfter(store, project, start, signal)) {
      const graph = await store.graphs.at(project, revision);
      const differs = !same(shown, graph);
      shown = graph;
      if (differs) yield eventOf(graph);
    }
  });
}
