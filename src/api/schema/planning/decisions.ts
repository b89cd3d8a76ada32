import {
  chainOf,
  currentDecisions,
  decisionsBinding,
  decisionsBindingPath,
  isInForce,
  pathsOf,
} from '../../../core/analysis/decisions.js';
import { builder } from '../../builder.js';
import { pageArgs } from '../connections.js';
import { BY_KEY, itemPage } from '../item-lists.js';
import { ItemRef, kindConnection, KindRefs, ProjectRef } from '../refs.js';
import { itemViews } from '../views.js';

const AdrConnection = kindConnection('adr');

builder.objectFields(KindRefs.adr, (t) => ({
  inForce: t.boolean({
    description: 'Whether it is accepted, or has no status, and nothing has replaced it.',
    resolve: ({ graph, item }) => isInForce(graph, item),
  }),
  chain: t.field({
    type: [KindRefs.adr],
    description: 'This ADR, then each that replaced it, up to the current decision.',
    resolve: ({ graph, item }) => itemViews(graph, chainOf(graph, item)),
  }),
  current: t.field({
    type: [KindRefs.adr],
    description: 'What holds today in its place: itself, its last successors, or nothing.',
    resolve: ({ graph, item }) => itemViews(graph, currentDecisions(graph, item)),
  }),
  paths: t.stringList({
    description: 'The files, folders and globs that it binds.',
    resolve: ({ item }) => pathsOf(item),
  }),
}));

builder.interfaceField(ItemRef, 'bindingDecisions', (t) =>
  t.field({
    type: AdrConnection,
    description:
      'The ADRs in force that decide, or are mentioned by, it or anything upstream of it. A replaced one is followed to its successor.',
    args: pageArgs(t),
    resolve: ({ graph, item }, args) => itemPage(graph, decisionsBinding(graph, item), args, BY_KEY),
  }),
);

builder.objectField(ProjectRef, 'bindingDecisions', (t) =>
  t.field({
    type: AdrConnection,
    description: 'The ADRs in force that bind a file or folder, which need not exist yet.',
    args: {
      ...pageArgs(t),
      path: t.arg.string({ required: true, description: 'Relative to the root of the repository.' }),
    },
    resolve: (project, args) =>
      project.graph().then((graph) => itemPage(graph, decisionsBindingPath(graph, args.path), args, BY_KEY)),
  }),
);
