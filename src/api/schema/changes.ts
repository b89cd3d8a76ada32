import type { GraphChanges, ItemChange, LinkChange, Op } from '../../core/analysis/changes.js';
import { prefixOf } from '../../model/keys.js';
import { builder, described, type Context } from '../builder.js';
import { pageOf, type Order } from '../paging.js';
import { connectionOf, pageArgs } from './connections.js';
import { LINK_ORDER } from './link.js';
import { ItemRef, itemView, LinkRef } from './refs.js';
import { RunConnection, runPage } from './status/run.js';

export const ChangeOp = builder.enumType('ChangeOp', {
  description: 'What happened to an item or a link.',
  values: described<Op>({
    CREATED: 'It is new.',
    UPDATED: 'Its content changed, and it has a new version.',
    MOVED: 'Only its place in the files changed. Its version is the same.',
    DELETED: 'It is gone.',
  }),
});

type Between<T> = T & { readonly graphs: Pick<GraphChanges, 'before' | 'after'> };

export const ItemChangeRef = builder.objectRef<Between<ItemChange>>('ItemChange').implement({
  description: 'What happened to one item.',
  fields: (t) => ({
    op: t.expose('op', { type: ChangeOp, description: 'What happened.' }),
    key: t.exposeString('key', { description: "The item's key." }),
    kind: t.string({ description: "The item's kind.", resolve: ({ key }) => prefixOf(key) }),
    item: t.field({
      type: ItemRef,
      nullable: true,
      description: 'The item afterwards. Null when it was deleted.',
      resolve: ({ graphs, after }) => itemView(graphs.after, after),
    }),
    previous: t.field({
      type: ItemRef,
      nullable: true,
      description: 'The item beforehand. Null when there was none.',
      resolve: ({ graphs, before }) => itemView(graphs.before, before),
    }),
  }),
});

const LinkChangeRef = builder.objectRef<Between<LinkChange>>('LinkChange').implement({
  description: 'A link that came or went.',
  fields: (t) => ({
    op: t.expose('op', {
      type: ChangeOp,
      description: 'CREATED, DELETED, or UPDATED when its inlet or metadata changed.',
    }),
    link: t.field({
      type: LinkRef,
      description: 'The link, in the revision in which it held.',
      resolve: ({ graphs, op, link }) => ({ graph: op === 'DELETED' ? graphs.before : graphs.after, link }),
    }),
  }),
});

const ItemChangeConnection = connectionOf<Between<ItemChange>>(ItemChangeRef);
const LinkChangeConnection = connectionOf<Between<LinkChange>>(LinkChangeRef);
const BY_KEY: Order<ItemChange> = { name: 'item changes', position: ({ key }) => [key] };
const BY_LINK: Order<LinkChange> = {
  name: 'link changes',
  position: ({ link }) => LINK_ORDER.position(link),
};

export interface ChangeSetView {
  /** Works the changes out, which a mere list of commits never needs. */
  changes(context: Context): Promise<GraphChanges> | GraphChanges;
}

export const ChangeSetRef = builder.interfaceRef<ChangeSetView>('ChangeSet').implement({
  description: 'What differs between two revisions.',
  fields: (t) => ({
    items: t.field({
      type: ItemChangeConnection,
      description: 'The items that changed, by key.',
      args: { ...pageArgs(t), ops: t.arg({ type: [ChangeOp], description: 'Only changes of these sorts.' }) },
      async resolve(set, args, context) {
        const graphs = await set.changes(context);
        const where = ({ op }: ItemChange): boolean => args.ops?.includes(op) ?? true;
        return pageOf(
          { members: graphs.items, order: BY_KEY, where, view: (change) => ({ graphs, ...change }) },
          args,
        );
      },
    }),
    links: t.field({
      type: LinkChangeConnection,
      description: 'The links that came or went.',
      args: pageArgs(t),
      async resolve(set, args, context) {
        const graphs = await set.changes(context);
        return pageOf(
          { members: graphs.links, order: BY_LINK, view: (change) => ({ graphs, ...change }) },
          args,
        );
      },
    }),
    runs: t.field({
      type: RunConnection,
      description: 'The runs that were recorded, latest first.',
      args: pageArgs(t),
      async resolve(set, args, context) {
        const { after, runs } = await set.changes(context);
        return runPage(after, runs, args);
      },
    }),
  }),
});
