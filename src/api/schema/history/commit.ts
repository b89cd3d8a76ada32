import { LRUCache } from 'lru-cache';
import { concerning, type GraphChanges } from '../../../core/analysis/changes.js';
import { TrkError } from '../../../model/errors.js';
import type { Graph, ProjectName } from '../../../model/graph.js';
import type { Item } from '../../../model/item.js';
import { prefixOf } from '../../../model/keys.js';
import { layerOf } from '../../../model/kinds.js';
import { entryOf } from '../../../model/lists.js';
import { digestOf } from '../../../model/meaning.js';
import { findItem, kindIn, plainReference } from '../../../model/references.js';
import { projectOnBranch } from '../../../store/branches.js';
import { revisionsAfter } from '../../../store/feed.js';
import { changesOf, commitAt, graphOf, versionsOf } from '../../../store/history.js';
import { pruned } from '../../../store/horizon.js';
import { projectNamed } from '../../../store/projects.js';
import type { Store } from '../../../store/store.js';
import { builder, type Context } from '../../builder.js';
import { pageOf, type Order, type Page, type PageArgs } from '../../paging.js';
import { isResumed, startOfFeed } from '../../resumption.js';
import { streamOf } from '../../stream.js';
import { ChangeSetRef, type ChangeSetView } from '../changes.js';
import { connectionOf, pageArgs } from '../connections.js';
import { PayloadRef } from '../edits.js';
import { ItemRef, ProjectRef, projectView, type ProjectView } from '../refs.js';
import { LayerEnum } from '../vocabulary.js';

interface AtRevision {
  readonly project: ProjectName;
  readonly revision: number;
}

export interface CommitView extends AtRevision, ChangeSetView {
  /** For an event: it was history when its subscriber first asked, so it must not move a cache's present back. */
  readonly isReplayed?: boolean;
  /** For an event that lists only what a filter lets through. */
  readonly filterDigest?: string;
}

export function commitView(project: ProjectName, revision: number): CommitView {
  return { project, revision, changes: ({ store }) => changesOf(store, project, revision) };
}

async function projectAt({ store }: Context, { project, revision }: AtRevision): Promise<ProjectView> {
  return projectView(store, await projectNamed(store, project.slug), revision);
}

export const CommitRef = builder.objectRef<CommitView>('Commit').implement({
  description:
    'One change to a project. In a filtered subscription it lists only what the filter lets through.',
  interfaces: [ChangeSetRef],
  fields: (t) => ({
    revision: t.exposeInt('revision', { description: 'The revision that it made.' }),
    actor: t.string({
      description: 'Who made it.',
      resolve: async (at, _, { store }) => (await commitAt(store, at)).actor,
    }),
    at: t.field({
      type: 'DateTime',
      description: 'When.',
      resolve: async (at, _, { store }) => (await commitAt(store, at)).at,
    }),
    summary: t.string({
      description: 'What or why.',
      resolve: async (at, _, { store }) => (await commitAt(store, at)).summary,
    }),
    gitCommit: t.string({
      nullable: true,
      description:
        'For a sync, the git commit that the checkout was on. Its files may have had uncommitted edits.',
      resolve: async (at, _, { store }) => (await commitAt(store, at)).gitCommit,
    }),
    project: t.field({
      type: ProjectRef,
      description: 'The project as this commit left it.',
      resolve: (at, _, context) => projectAt(context, at),
    }),
  }),
});

const CommitConnection = connectionOf<CommitView>(CommitRef);
const LATEST_FIRST: Order<number> = {
  name: 'revisions',
  position: (revision) => [revision],
  descending: [true],
  compare: (a, b) => b - a,
};

export function revisionPage<View>(
  members: readonly number[],
  args: PageArgs,
  view: (revision: number) => View,
): Page<View> {
  return pageOf({ members, order: LATEST_FIRST, view }, args);
}

builder.objectFields(ProjectRef, (t) => ({
  commits: t.field({
    type: CommitConnection,
    description: 'Its history up to this revision, latest first.',
    args: pageArgs(t),
    resolve({ project, revision }, args) {
      const revisions = Array.from(
        { length: Math.max(revision - project.horizon, 0) },
        (_, back) => revision - back,
      );
      return revisionPage(revisions, args, (each) => commitView(project, each));
    },
  }),
  commit: t.field({
    type: CommitRef,
    nullable: true,
    description: 'The commit that made this revision. Null at revision 0.',
    resolve: ({ project, revision }) => (revision === 0 ? null : commitView(project, revision)),
  }),
}));

builder.interfaceFields(PayloadRef, (t) => ({
  commit: t.field({
    type: CommitRef,
    nullable: true,
    description: 'The commit, if one was made.',
    resolve: ({ before, graph }) => (graph === before ? null : commitView(graph.project, graph.revision)),
  }),
  project: t.field({
    type: ProjectRef,
    description: 'The project afterwards.',
    resolve: ({ graph }, _, context) => projectAt(context, graph),
  }),
}));

type VersionView = AtRevision & { readonly key: string };

const ItemVersionRef = builder.objectRef<VersionView>('ItemVersion').implement({
  description: 'One version of an item.',
  fields: (t) => ({
    commit: t.field({
      type: CommitRef,
      description: 'The commit that made it.',
      resolve: (at) => commitView(at.project, at.revision),
    }),
    item: t.field({
      type: ItemRef,
      description: 'The item as that commit left it.',
      resolve: ({ project, revision, key }, _, { store }) =>
        store.graphs.at(project, revision).then((graph) => ({ graph, item: graph.item(key) as Item })),
    }),
  }),
});
const ItemVersionConnection = connectionOf<VersionView>(ItemVersionRef);

builder.interfaceField(ItemRef, 'versions', (t) =>
  t.field({
    type: ItemVersionConnection,
    description: 'Its versions up to this one, latest first.',
    args: pageArgs(t),
    resolve: async ({ graph, item }, args, { store }) =>
      revisionPage(await versionsOf(store, graph, item), args, (revision) => ({
        project: graph.project,
        revision,
        key: item.key,
      })),
  }),
);

const ChangeFilter = builder.inputType('ChangeFilter', {
  description: 'Which items to hear of. A link counts if either end does, and a run if its subject does.',
  fields: (t) => ({
    kinds: t.stringList({ description: 'Items of any of these kinds.' }),
    layers: t.field({ type: [LayerEnum], description: 'Items in any of these layers.' }),
    keys: t.stringList({
      description: 'Any of these items. Give the whole key of one that does not exist yet.',
    }),
  }),
});

function keyTest(graph: Graph, filter: typeof ChangeFilter.$inferInput): (key: string) => boolean {
  const kinds = filter.kinds?.map((kind) => kindIn(graph, kind));
  const keys =
    filter.keys && new Set(filter.keys.map((key) => findItem(graph, key)?.key ?? plainReference(key)));
  return (key) => {
    const kind = prefixOf(key);
    return (
      (kinds?.includes(kind) ?? true) &&
      (filter.layers?.some((layer) => layer === layerOf(kind)) ?? true) &&
      (keys?.has(key) ?? true)
    );
  };
}

function isEmpty({ items, links, placements, runs }: GraphChanges): boolean {
  return items.length + links.length + placements.length + runs.length === 0;
}

/** Subscribers who are given the very same event share the work of answering it. */
const announced = new LRUCache<string, CommitView>({ max: 1000 });

function commitsAfter(
  store: Store,
  project: ProjectName,
  after: number,
  newsFrom: number,
  test: ((key: string) => boolean) | undefined,
  filterDigest: string,
): AsyncIterableIterator<CommitView> {
  return streamOf(async function* (signal) {
    for await (const revision of revisionsAfter(store, project, after, signal)) {
      const changes = test && concerning(await changesOf(store, project, revision), test);
      const isReplayed = revision < newsFrom;
      if (!changes && isReplayed) yield { ...commitView(project, revision), isReplayed };
      else if (!changes)
        yield entryOf(announced, `${project.id} ${project.slug} ${revision}`, () =>
          commitView(project, revision),
        );
      else if (!isEmpty(changes))
        yield { project, revision, changes: () => changes, isReplayed, filterDigest };
    }
  });
}

builder.subscriptionField('changes', (t) =>
  t.field({
    type: CommitRef,
    description: 'One event for each commit, in order, whichever server or command made it.',
    args: {
      project: t.arg.string({ required: true, description: "The project's slug." }),
      branch: t.arg.string({ description: 'The view of this git branch, unless it is the tracked one.' }),
      after: t.arg.int({ description: 'The last revision that you saw. The commits since then come first.' }),
      filter: t.arg({ type: ChangeFilter, description: 'Skips the commits that touch nothing in it.' }),
    },
    async subscribe(_, { project: named, branch, after, filter }, context) {
      const { store } = context;
      const project = await projectOnBranch(store, named, branch);
      const { slug } = project;
      const start = startOfFeed(context, after ?? project.revision);
      if (start < 0 || start > project.revision) {
        throw new TrkError(
          'BAD_CURSOR',
          `\`after\` is ${start}, but "${slug}" has revisions 0 to ${project.revision}.`,
        );
      }
      if (start < project.horizon) throw pruned(slug, project.horizon);
      return commitsAfter(
        store,
        project,
        start,
        isResumed(context) ? start : project.revision,
        filter ? keyTest(await graphOf(store, project), filter) : undefined,
        digestOf(JSON.stringify(filter ?? null)),
      );
    },
    resolve: (commit: CommitView) => commit,
  }),
);
