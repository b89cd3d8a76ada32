import {
  deliverableReadiness,
  deliverablesOf,
  deliverableSteps,
  findDeliverable,
} from '../../../core/analysis/deliverables.js';
import type { Item } from '../../../model/item.js';
import { kindIn } from '../../../model/references.js';
import { runYielding } from '../../../model/scheduler.js';
import { builder } from '../../builder.js';
import { pageOf, type Order } from '../../paging.js';
import { connectionOf, pageArgs } from '../connections.js';
import { BY_KEY } from '../item-lists.js';
import { ItemRef, itemView, ProjectRef, type ItemView } from '../refs.js';
import { ReadinessRef, readinessView } from './readiness.js';

const DeliverableRef = builder.objectRef<ItemView>('Deliverable').implement({
  description:
    'Something that a team delivers: a spec or feature, a change, a voyage, an epic, a milestone or a use case.',
  fields: (t) => ({
    item: t.field({ type: ItemRef, description: 'What it is.', resolve: (view) => view }),
    readiness: t.field({
      type: ReadinessRef,
      description:
        "Over a use case's needs, or over any other's requirements, tasks, tests that have results, and open questions.",
      resolve: readinessView,
    }),
  }),
});
export const DeliverableConnection = connectionOf<ItemView>(DeliverableRef);

builder.objectFields(ProjectRef, (t) => ({
  deliverable: t.field({
    type: DeliverableRef,
    nullable: true,
    description: 'One deliverable, or null if there is none.',
    args: { key: t.arg.string({ required: true, description: 'Its key, or just its name.' }) },
    resolve: (project, { key }) =>
      project.graph().then((graph) => itemView(graph, findDeliverable(graph, key))),
  }),
  deliverables: t.field({
    type: DeliverableConnection,
    description: 'Its deliverables, by key. Those that were dropped are left out.',
    args: {
      ...pageArgs(t),
      kinds: t.arg.stringList({ description: 'Only those of these kinds. A change is a `ticket`.' }),
      ready: t.arg.boolean({ description: 'Only those that are ready, or only those that are not.' }),
      nearestFirst: t.arg.boolean({ description: 'Order them by readiness, the highest first.' }),
    },
    async resolve(project, args) {
      const graph = await project.graph();
      if (typeof args.ready === 'boolean' || args.nearestFirst) await runYielding(deliverableSteps(graph));
      const kinds = args.kinds?.map((kind) => kindIn(graph, kind));
      const where = (item: Item): boolean =>
        (kinds?.includes(item.kind) ?? true) &&
        (typeof args.ready !== 'boolean' || deliverableReadiness(graph, item).ready === args.ready);
      const nearest: Order<Item> = {
        name: 'nearest to ready',
        position: (item) => [deliverableReadiness(graph, item).percent, item.key],
        descending: [true],
      };
      const order = args.nearestFirst ? nearest : BY_KEY;
      return pageOf(
        { members: deliverablesOf(graph), order, where, view: (item) => ({ graph, item }) },
        args,
      );
    },
  }),
}));
