import type { InputFieldBuilder } from '@pothos/core';
import { basisOf, isSuspect } from '../../core/analysis/suspects.js';
import { confirmLink, createLink, deleteLink } from '../../core/editing/links.js';
import { type Graph } from '../../model/graph.js';
import {
  labelsOf,
  linkTypeNamed,
  originKindOf,
  sourcesOf,
  upstreamKeyOf,
  wiringOf,
  type Link,
  type OriginKind,
} from '../../model/link.js';
import { unique } from '../../model/lists.js';
import { perGraph } from '../../model/per-graph.js';
import { linkedSymbols } from '../../model/symbols.js';
import { builder, described, type SchemaTypes } from '../builder.js';
import { pageOf, type Order, type Page, type PageArgs } from '../paging.js';
import { pageArgs } from './connections.js';
import { defineEdit, LinkPayload } from './edits.js';
import type { ItemView, LinkView } from './refs.js';
import { ItemRef, itemView, LinkConnection, LinkRef, ProjectRef, SourceRef } from './refs.js';
import { SymbolRef, symbolViews } from './status/symbols.js';

export const LinkOriginEnum = builder.enumType('LinkOrigin', {
  description: 'How a link is known, strongest first.',
  values: described<OriginKind>({
    STATED: "A marker, a format's own link, front matter, a commit message or the API says so.",
    INFERRED: 'A path or an id stands in the text of a task, a table, a comment or a commit message.',
    HISTORY:
      'The file changed in the commit that finished the work. That makes a requirement IMPLEMENTED at most.',
  }),
});

LinkRef.implement({
  description:
    'A relation between two keys, which reads as a sentence: from, type, to. Either item may be missing.',
  fields: (t) => ({
    type: t.string({
      description: 'Such as `implements`. `server.linkTypes` lists them.',
      resolve: ({ link }) => link.type,
    }),
    fromKey: t.string({ description: 'The key at the `from` end.', resolve: ({ link }) => link.from }),
    toKey: t.string({ description: 'The key at the `to` end.', resolve: ({ link }) => link.to }),
    from: t.field({
      type: ItemRef,
      nullable: true,
      description: 'The item at the `from` end. Null while there is none.',
      resolve: ({ graph, link }) => itemView(graph, graph.item(link.from)),
    }),
    to: t.field({
      type: ItemRef,
      nullable: true,
      description: 'The item at the `to` end. Null while there is none.',
      resolve: ({ graph, link }) => itemView(graph, graph.item(link.to)),
    }),
    upstreamKey: t.string({
      nullable: true,
      description: 'The key at the end that is upstream. Null when the link is not lineage.',
      resolve: ({ link }) => upstreamKeyOf(link),
    }),
    dangling: t.boolean({
      description: 'Whether an end has no item. The link resolves when that item arrives.',
      resolve: ({ graph, link }) => isDangling(graph, link),
    }),
    suspect: t.boolean({
      description:
        "Whether its upstream item's meaning has changed since the link was made or last confirmed.",
      resolve: ({ graph, link }) => isSuspect(graph, link),
    }),
    basis: t.string({
      nullable: true,
      description:
        'The `meaning` that its upstream item had when it was last known to be sound. Null when that is not watched.',
      resolve: ({ graph, link }) => basisOf(graph, link),
    }),
    inferred: t.boolean({
      description: 'Whether its format has no such link, and trk worked it out from what the text says.',
      resolve: ({ link }) => link.origins.every((origin) => origin.inferred),
    }),
    origin: t.field({
      type: LinkOriginEnum,
      description: 'The strongest way in which it is known.',
      resolve: ({ link }) => originKindOf(link),
    }),
    symbols: t.field({
      type: [SymbolRef],
      description:
        'The functions or test cases that it is about. Empty when it is about the whole item at its `from` end.',
      resolve: ({ graph, link }) => symbolViews(graph, linkedSymbols(graph, link)),
    }),
    labels: t.stringList({
      description: "Its authors' own words for the relation, such as `extends` between two notes.",
      resolve: ({ link }) => labelsOf(link),
    }),
    sources: t.field({
      type: [SourceRef],
      description: 'Where files state it. Empty when only the API does.',
      resolve: ({ link }) => sourcesOf(link),
    }),
  }),
});

function isDangling(graph: Graph, { from, to }: Link): boolean {
  return !graph.item(from) || !graph.item(to);
}

export const LINK_ORDER: Order<Link> = { name: 'links', position: ({ type, from, to }) => [from, type, to] };

interface LinkArgs extends PageArgs {
  readonly types?: readonly string[] | null;
  readonly labels?: readonly string[] | null;
  readonly dangling?: boolean | null;
  readonly suspect?: boolean | null;
  readonly origins?: readonly OriginKind[] | null;
}

export function linkPage(graph: Graph, members: readonly Link[], args: LinkArgs): Page<LinkView> {
  const types = args.types?.map(linkTypeNamed);
  const where = (link: Link): boolean =>
    (!types || types.includes(link.type)) &&
    (args.origins?.includes(originKindOf(link)) ?? true) &&
    (!args.labels || labelsOf(link).some((label) => args.labels?.includes(label))) &&
    (typeof args.suspect !== 'boolean' || isSuspect(graph, link) === args.suspect) &&
    (typeof args.dangling !== 'boolean' || isDangling(graph, link) === args.dangling);
  return pageOf({ members, order: LINK_ORDER, where, view: (link) => ({ graph, link }) }, args);
}

const LinkDirection = builder.enumType('LinkDirection', {
  description: 'Which links of an item. A bidirectional link counts for both.',
  values: described({ OUT: 'Those whose `from` end it is.', IN: 'Those whose `to` end it is.' }),
});

function linksOf({ graph, item }: ItemView, direction: 'OUT' | 'IN' | null | undefined): readonly Link[] {
  const [outgoing, incoming] = [graph.linksFrom(item.key), graph.linksTo(item.key)];
  const [ahead, behind] = direction === 'IN' ? [incoming, outgoing] : [outgoing, incoming];
  const others = direction ? behind.filter((link) => wiringOf(link)?.bidirectional) : behind;
  return others.length === 0 ? ahead : unique([...ahead, ...others]);
}

const allLinks = perGraph((graph) => graph.links());

builder.interfaceField(ItemRef, 'links', (t) =>
  t.field({
    type: LinkConnection,
    description: 'Its links.',
    args: {
      ...pageArgs(t),
      direction: t.arg({ type: LinkDirection, description: 'Both ways, unless given.' }),
      labels: t.arg.stringList({ description: 'Only links with one of these labels.' }),
      types: t.arg.stringList({ description: 'Only links of these types.' }),
    },
    resolve: (view, args) => linkPage(view.graph, linksOf(view, args.direction), args),
  }),
);

builder.objectField(ProjectRef, 'links', (t) =>
  t.field({
    type: LinkConnection,
    description: 'Its links.',
    args: {
      ...pageArgs(t),
      types: t.arg.stringList({ description: 'Only links of these types.' }),
      labels: t.arg.stringList({ description: 'Only links with one of these labels.' }),
      origins: t.arg({ type: [LinkOriginEnum], description: 'Only links that are known in these ways.' }),
      suspect: t.arg.boolean({ description: 'Only links that are suspect, or only those that are not.' }),
      dangling: t.arg.boolean({
        description: 'Only links that lack an item at one end, or only those that do not.',
      }),
    },
    resolve: (project, args) => project.graph().then((graph) => linkPage(graph, allLinks(graph), args)),
  }),
);

const linkInputs = (t: InputFieldBuilder<SchemaTypes, 'InputObject'>) => ({
  from: t.string({ required: true, description: 'The subject of the sentence "from type to".' }),
  type: t.string({ required: true, description: 'Such as `implements`. `server.linkTypes` lists them.' }),
  to: t.string({ required: true, description: 'The object of that sentence.' }),
});

defineEdit('createLink', {
  description: "Links two items, which may be files' items. One end may be a whole key that has no item yet.",
  payload: LinkPayload,
  inputs: (t) => ({
    ...linkInputs(t),
    outlet: t.string({ description: "The outlet of the `from` end's type." }),
    inlet: t.string({ description: "An inlet of the `to` end's type, whose rules then apply." }),
    collection: t.string({
      description: 'A collection in which both ends lie. The link goes when either leaves it.',
    }),
    bidirectional: t.boolean({ description: 'Whether it holds both ways.' }),
    metadata: t.field({
      type: 'JSONObject',
      description: 'Any other values. They replace those that it has.',
    }),
  }),
  apply(draft, input) {
    const link = createLink(draft, input);
    return { verb: 'Link', key: link.from, link };
  },
});

defineEdit('deleteLink', {
  description: 'Takes back a link that the API made. SOURCE_OWNED if only files state it.',
  payload: LinkPayload,
  inputs: linkInputs,
  apply(draft, input) {
    const link = deleteLink(draft, input);
    return { verb: 'Unlink', key: link.from, link };
  },
});

defineEdit('confirmLink', {
  description:
    'Says that one link still holds, given what its upstream item says now, so that it is no longer suspect.',
  payload: LinkPayload,
  inputs: linkInputs,
  apply(draft, input) {
    const link = confirmLink(draft, input);
    return { verb: 'Confirm', key: link.from, link };
  },
});
