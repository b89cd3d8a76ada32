import { deliverableReadiness, findDeliverable, sameReadiness } from '../../../core/analysis/deliverables.js';
import { percentOf } from '../../../core/analysis/percent.js';
import {
  readinessOf,
  readinessSteps,
  type Category,
  type Need,
  type Readiness,
} from '../../../core/analysis/readiness.js';
import type { Item } from '../../../model/item.js';
import { findItem, itemNamed } from '../../../model/references.js';
import { runYielding } from '../../../model/scheduler.js';
import { graphOf } from '../../../store/history.js';
import { projectNamed } from '../../../store/projects.js';
import { builder } from '../../builder.js';
import { following } from '../../follow.js';
import { pageOf } from '../../paging.js';
import { pageArgs } from '../connections.js';
import { BY_KEY } from '../item-lists.js';
import {
  ItemRef,
  itemView,
  kindConnection,
  KindRefs,
  ProjectRef,
  type InGraph,
  type ItemView,
} from '../refs.js';

export const NeedRef = builder.objectRef<InGraph<Need>>('Need').implement({
  description: 'One thing that a use case requires.',
  fields: (t) => ({
    name: t.exposeString('name', {
      description: 'Its name within its category, such as `admin-boundaries`.',
    }),
    category: t.exposeString('category', { description: 'The category that it counts in.' }),
    key: t.exposeString('key', { description: 'The key of the item required, which may not exist yet.' }),
    item: t.field({
      type: ItemRef,
      nullable: true,
      description: 'That item, if it exists.',
      resolve: ({ graph, key }) => itemView(graph, graph.item(key)),
    }),
    met: t.boolean({ description: 'Whether it is in place.', resolve: ({ reason }) => reason === null }),
    reason: t.exposeString('reason', {
      nullable: true,
      description: 'Why it is unmet, such as "agreement 78%, need 85%". Null when it is met.',
    }),
  }),
});

const inGraphOf = <T>({ graph }: InGraph<object>, values: readonly T[]): InGraph<T>[] =>
  values.map((value) => ({ graph, ...value }));

const CategoryRef = builder.objectRef<InGraph<Category>>('ReadinessCategory').implement({
  description: 'What a use case requires of one sort.',
  fields: (t) => ({
    name: t.exposeString('name', { description: 'Such as `ops`, `benchmarks`, `specs` or `use_cases`.' }),
    met: t.exposeInt('met', { description: 'How many of its needs are met.' }),
    total: t.exposeInt('total', { description: 'How many it has. Never 0.' }),
    percent: t.int({
      nullable: true,
      description: 'Rounded down.',
      resolve: ({ met, total }) => percentOf(met, total),
    }),
    needs: t.field({
      type: [NeedRef],
      description: 'All of its needs.',
      resolve: (category) => inGraphOf(category, category.needs),
    }),
    missing: t.field({
      type: [NeedRef],
      description: 'Those that are unmet.',
      resolve: (category) => inGraphOf(category, category.missing),
    }),
  }),
});

export const ReadinessRef = builder.objectRef<InGraph<Readiness>>('Readiness').implement({
  description: 'How much of what a use case or another deliverable requires is in place.',
  fields: (t) => ({
    percent: t.exposeInt('percent', {
      nullable: true,
      description: "The mean of the categories' ratios, rounded down. Null when nothing is required.",
    }),
    ready: t.exposeBoolean('ready', {
      description: 'Whether something is required, and none of it is unmet.',
    }),
    categories: t.field({
      type: [CategoryRef],
      description: 'In the order in which they are written.',
      resolve: (readiness) => inGraphOf(readiness, readiness.categories),
    }),
    missing: t.field({
      type: [NeedRef],
      description: 'The unmet needs of all categories.',
      resolve: (readiness) =>
        inGraphOf(
          readiness,
          readiness.categories.flatMap(({ missing }) => missing),
        ),
    }),
  }),
});

export const readinessView = ({ graph, item }: ItemView): InGraph<Readiness> => {
  const { categories, percent, ready } = deliverableReadiness(graph, item);
  return { graph, categories, percent, ready };
};

builder.objectField(KindRefs.use_case, 'readiness', (t) =>
  t.field({
    type: ReadinessRef,
    description: 'How much of what this use case requires is in place, and what is missing.',
    resolve: readinessView,
  }),
);

const UseCaseConnection = kindConnection('use_case');

builder.objectFields(ProjectRef, (t) => ({
  useCase: t.field({
    type: KindRefs.use_case,
    nullable: true,
    description: 'One use case, or null if there is none.',
    args: { key: t.arg.string({ required: true, description: 'Its key, or just its name.' }) },
    resolve: (project, { key }) =>
      project.graph().then((graph) => itemView(graph, findItem(graph, key, 'use_case'))),
  }),
  useCases: t.field({
    type: UseCaseConnection,
    description: 'Its use cases, by key.',
    args: {
      ...pageArgs(t),
      ready: t.arg.boolean({ description: 'Only those that are ready, or only those that are not.' }),
    },
    async resolve(project, args) {
      const graph = await project.graph();
      if (typeof args.ready === 'boolean') await runYielding(readinessSteps(graph));
      const where = (item: Item): boolean =>
        typeof args.ready !== 'boolean' || readinessOf(graph, item).ready === args.ready;
      return pageOf(
        { members: graph.items('use_case'), order: BY_KEY, where, view: (item) => ({ graph, item }) },
        args,
      );
    },
  }),
}));

type ReadinessEvent = InGraph<{ readonly item: Item | undefined }>;

const ReadinessEventRef = builder.objectRef<ReadinessEvent>('ReadinessEvent').implement({
  description: "A use case's readiness at one revision.",
  fields: (t) => ({
    revision: t.int({ description: 'The revision.', resolve: ({ graph }) => graph.revision }),
    useCase: t.field({
      type: KindRefs.use_case,
      nullable: true,
      description: 'The use case then. Null while it is deleted, and for any other deliverable.',
      resolve: ({ graph, item }) => itemView(graph, item?.kind === 'use_case' ? item : undefined),
    }),
    item: t.field({
      type: ItemRef,
      nullable: true,
      description: 'The deliverable then. Null while it is deleted.',
      resolve: ({ graph, item }) => itemView(graph, item),
    }),
    readiness: t.field({
      type: ReadinessRef,
      nullable: true,
      description: 'Its readiness then. Null while it is deleted.',
      resolve: ({ graph, item }) => item && readinessView({ graph, item }),
    }),
  }),
});

builder.subscriptionField('readinessChanged', (t) =>
  t.field({
    type: ReadinessEventRef,
    description:
      'The readiness of a use case or another deliverable at once, then whenever it, or the reason for any part of it, differs.',
    args: {
      project: t.arg.string({ required: true, description: "The project's slug." }),
      key: t.arg.string({ required: true, description: 'Its key, or just its name.' }),
    },
    async subscribe(_, args, { store }) {
      const first = await graphOf(store, await projectNamed(store, args.project));
      const { key } =
        findItem(first, args.key, 'use_case') ??
        findDeliverable(first, args.key) ??
        itemNamed(first, args.key, 'use_case');
      return following(
        store,
        first,
        (before, after) => sameReadiness(before, after, key),
        (graph) => ({ graph, item: graph.item(key) }),
      );
    },
    resolve: (event: ReadinessEvent) => event,
  }),
);
