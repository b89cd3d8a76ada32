import { standingOf, type Outlook, type Standing } from '../../../core/analysis/standing.js';
import { builder, described } from '../../builder.js';
import { ItemRef } from '../refs.js';

const OutlookEnum = builder.enumType('Outlook', {
  description: 'What a standing comes to.',
  values: described<Outlook>({
    GOOD: 'Done, covered, ready, passing or intact.',
    UNDER_WAY: 'Planned, in progress, or partly there.',
    WAITING: 'Not begun, or never run.',
    DOUBTFUL: 'Said to be so, with nothing to prove it.',
    BAD: 'Failing, changed or missing.',
    DROPPED: 'It no longer counts.',
  }),
});

const StandingRef = builder.objectRef<Standing>('Standing').implement({
  description: 'How an item stands, in the same form for every kind.',
  fields: (t) => ({
    label: t.exposeString('label', {
      description: 'A word or two to show, such as `verified` or `87% ready`. Do not parse it.',
    }),
    outlook: t.expose('outlook', { type: OutlookEnum, description: 'What it comes to.' }),
    reason: t.string({
      nullable: true,
      description: 'Why. Null when the label says it all.',
      resolve: ({ reason }) => reason?.(),
    }),
  }),
});

builder.interfaceField(ItemRef, 'standing', (t) =>
  t.field({
    type: StandingRef,
    nullable: true,
    description:
      'Its coverage, readiness, latest result or integrity, as its kind has; otherwise its status. Null when it has none of those.',
    resolve: ({ graph, item }) => standingOf(graph, item),
  }),
);
