import DataLoader from 'dataloader';
import { LRUCache } from 'lru-cache';
import type pg from 'pg';
import { Graph } from '../model/graph.js';
import { horizonOf, pruned } from './horizon.js';
import type { Lineage } from './inheritance.js';
import { deriveGraphs } from './load.js';

/** The keys that may be in memory across all projects. The project used last stays, however large it is. */
const MAX_KEYS = 1_000_000;
const MAX_PROJECTS = 200;
const REVISIONS_KEPT = 8;

export interface Pools {
  readonly readers: pg.Pool;
  /** For a project's first load, which holds its connections for seconds. Other reads would wait for those. */
  readonly firstLoads: pg.Pool;
}

/** The revisions of one project that are in memory. They share most of their nodes. */
class Timeline {
  latest: Graph;
  readonly #recent = new LRUCache<number, Graph>({ max: REVISIONS_KEPT });
  readonly #loader: DataLoader<number, Graph>;
  #loading: Promise<unknown> = Promise.resolve();

  constructor(pools: Pools, project: Lineage) {
    this.latest = Graph.empty(project);
    // One load at a time: requests that arrive during a slow first load then find its result.
    const load = (revisions: readonly number[]): Promise<(Graph | Error)[]> => {
      const graphs = this.#loading.then(() => this.#load(pools, revisions));
      this.#loading = graphs.then(ignore, ignore);
      return graphs;
    };
    this.#loader = new DataLoader(load, { cache: false });
  }

  held(revision: number): Graph | undefined {
    return revision === this.latest.revision ? this.latest : this.#recent.get(revision);
  }

  load(revision: number): Promise<Graph> {
    return this.#loader.load(revision);
  }

  keep(graph: Graph): void {
    const older = graph.revision > this.latest.revision ? this.latest : graph;
    if (older !== graph) this.latest = graph;
    this.#recent.set(older.revision, older);
  }

  async #load(pools: Pools, revisions: readonly number[]): Promise<(Graph | Error)[]> {
    const found = new Map<number, Graph | Error | undefined>(
      revisions.map((revision) => [revision, this.held(revision)]),
    );
    const missing = [...found.keys()].filter((revision) => !found.get(revision));
    const [wanted] = missing;
    if (wanted !== undefined) {
      const distance = (graph: Graph): number =>
        graph.revision === 0 ? Infinity : Math.abs(graph.revision - wanted);
      const nearest = [...this.#recent.values()].reduce(
        (a, b) => (distance(b) < distance(a) ? b : a),
        this.latest,
      );
      const pool = nearest.revision === 0 ? pools.firstLoads : pools.readers;
      const derived = await deriveGraphs(pool, nearest, missing);
      // Read after the rows, so that a pruning that took some of them cannot go unnoticed.
      const horizon = await horizonOf(pools.readers, nearest.project);
      const isKept = (revision: number): boolean => revision === 0 || revision >= horizon;
      if (!isKept(nearest.revision)) {
        this.#recent.clear();
        this.latest = Graph.empty(nearest.project);
        return this.#load(pools, revisions);
      }
      for (const graph of derived) {
        found.set(graph.revision, isKept(graph.revision) ? graph : pruned(graph.project.slug, horizon));
        if (isKept(graph.revision)) this.keep(graph);
      }
    }
    return revisions.map((revision) => found.get(revision) as Graph | Error);
  }
}

const ignore = (): void => undefined;

/** The in-memory index. Callers name only revisions that are committed, and those never change. */
export class Graphs {
  readonly #timelines = new LRUCache<number, Timeline>({ max: MAX_PROJECTS });

  constructor(private readonly pools: Pools) {}

  async at(project: Lineage, revision: number): Promise<Graph> {
    const timeline = this.#timelineOf(project);
    const held = timeline.held(revision);
    if (held) return held;
    const graph = await timeline.load(revision);
    this.#evict();
    return graph;
  }

  /** Takes in a graph that this process has just committed, so that it need not be read back. */
  keep(graph: Graph): void {
    this.#timelineOf(graph.project).keep(graph);
    this.#evict();
  }

  forget(projectId: number): void {
    this.#timelines.delete(projectId);
  }

  #timelineOf({ id, slug, parentId, horizon }: Lineage): Timeline {
    let timeline = this.#timelines.get(id);
    if (!timeline) {
      // Only a view's horizon never moves.
      const project = typeof parentId === 'number' ? { id, slug, parentId, horizon } : { id, slug };
      this.#timelines.set(id, (timeline = new Timeline(this.pools, project)));
    }
    return timeline;
  }

  #evict(): void {
    let keys = 0;
    for (const timeline of this.#timelines.values()) keys += timeline.latest.catalog.size;
    while (keys > MAX_KEYS && this.#timelines.size > 1)
      keys -= this.#timelines.pop()?.latest.catalog.size ?? 0;
  }
}
