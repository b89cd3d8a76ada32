import { linksWithin, placementAt } from '../../../features/collections/nesting.js';
import { wiringOf } from '../../../model/link.js';
import { builder } from '../../builder.js';
import { pageArgs } from '../connections.js';
import { linkPage } from '../link.js';
import { itemView, KindRefs, LinkConnection, LinkRef } from '../refs.js';
import { placementView } from './placements.js';
import { PlacementRef } from './shapes.js';

builder.objectFields(LinkRef, (t) => {
  const end = (name: 'from' | 'to') =>
    t.field({
      type: PlacementRef,
      nullable: true,
      description: `The first placement of its \`${name}\` end in its collection.`,
      resolve: ({ graph, link }) => placementView(graph, placementAt(graph, link, name)),
    });
  return {
    outlet: t.string({
      nullable: true,
      description: 'The outlet that it was made from.',
      resolve: ({ link }) => wiringOf(link)?.outlet,
    }),
    inlet: t.string({
      nullable: true,
      description: 'The inlet that it ends at.',
      resolve: ({ link }) => wiringOf(link)?.inlet,
    }),
    bidirectional: t.boolean({
      description: 'Whether it holds both ways. A trace still follows it one way.',
      resolve: ({ link }) => wiringOf(link)?.bidirectional ?? false,
    }),
    metadata: t.field({
      type: 'JSONObject',
      description: 'Its other values.',
      resolve: ({ link }) => wiringOf(link)?.metadata ?? {},
    }),
    collection: t.field({
      type: KindRefs.collection,
      nullable: true,
      description: 'The collection that it was made in, where both of its ends lie.',
      resolve: ({ graph, link }) => itemView(graph, graph.item(wiringOf(link)?.collection ?? '')),
    }),
    fromPlacement: end('from'),
    toPlacement: end('to'),
  };
});

builder.objectField(KindRefs.collection, 'innerLinks', (t) =>
  t.field({
    type: LinkConnection,
    description:
      'The links to draw on it: those whose ends both lie in it, but for any made in another collection.',
    args: { ...pageArgs(t), types: t.arg.stringList({ description: 'Only links of these types.' }) },
    resolve: ({ graph, item }, args) => linkPage(graph, linksWithin(graph, item.key), args),
  }),
);
