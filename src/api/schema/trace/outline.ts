import {
  outlineOf,
  type Outline,
  type OutlineGroup,
  type OutlineTie,
} from '../../../core/analysis/outline.js';
import { invalid } from '../../../model/errors.js';
import { kindIn } from '../../../model/references.js';
import { builder } from '../../builder.js';
import { ItemRef, type InGraph } from '../refs.js';
import { TraceRef } from './trace.js';

const MOST_SHOWN = 50;

const GroupRef = builder.objectRef<InGraph<OutlineGroup>>('TraceGroup').implement({
  description: 'The items of one kind in a trace.',
  fields: (t) => ({
    kind: t.exposeString('kind', { description: 'The kind.' }),
    totalCount: t.exposeInt('totalCount', { description: 'How many the trace has, shown or folded.' }),
    items: t.field({
      type: [ItemRef],
      description:
        'Those shown: first any that are failing, then those linked to something shown, each by key.',
      resolve: ({ graph, items }) => items.map((item) => ({ graph, item })),
    }),
  }),
});

const END =
  'The key of the root or of an item shown, or the name of a kind, which stands for its folded items.';

const TieRef = builder.objectRef<OutlineTie>('TraceTie').implement({
  description: 'The links between two parts of an outline.',
  fields: (t) => ({
    upstream: t.exposeString('upstream', { description: END }),
    downstream: t.exposeString('downstream', { description: END }),
    count: t.exposeInt('count', { description: 'How many links it stands for.' }),
  }),
});

const OutlineRef = builder.objectRef<InGraph<Outline>>('TraceOutline').implement({
  description: 'A trace folded to a size that can be drawn.',
  fields: (t) => ({
    groups: t.field({
      type: [GroupRef],
      description: 'One for each kind reached, nearest first.',
      resolve: ({ graph, groups }) => groups.map((group) => ({ graph, ...group })),
    }),
    ties: t.field({ type: [TieRef], description: 'What joins them.', resolve: ({ ties }) => ties }),
  }),
});

builder.objectField(TraceRef, 'outline', (t) =>
  t.field({
    type: OutlineRef,
    description:
      'A few items of each kind, with the rest folded into counts. It stays small however large the trace is.',
    args: {
      perKind: t.arg.int({
        required: true,
        defaultValue: 6,
        description: `How many of each kind to show, up to ${MOST_SHOWN}. One more is shown when it is the last.`,
      }),
      unfold: t.arg.stringList({ description: `Kinds of which to show ${MOST_SHOWN}.` }),
    },
    resolve(trace, { perKind, unfold }) {
      if (perKind < 0 || perKind > MOST_SHOWN)
        throw invalid(`\`perKind\` must be from 0 to ${MOST_SHOWN}, but is ${perKind}.`);
      const unfolded = new Set(unfold?.map((kind) => kindIn(trace.graph, kind)));
      return {
        graph: trace.graph,
        ...outlineOf(trace.graph, trace, (kind) => (unfolded.has(kind) ? MOST_SHOWN : perKind)),
      };
    },
  }),
);
