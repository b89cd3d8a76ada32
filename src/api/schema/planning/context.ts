import { contextOf, type ContextPacket, type LooseEnd } from '../../../core/analysis/context.js';
import { relevantKnowledge } from '../../../features/delivery/keel/knowledge.js';
import { auditor } from '../../../features/index.js';
import type { BuiltInKind } from '../../../model/kinds.js';
import { builder } from '../../builder.js';
import { clockArg, timeOf } from '../delivery/clock.js';
import { RelevantKnowledgeRef } from '../delivery/knowledge.js';
import { ItemRef, KindRefs, type InGraph } from '../refs.js';
import { inGraph, itemViews } from '../views.js';

const LooseEndRef = builder.objectRef<InGraph<LooseEnd>>('LooseEnd').implement({
  description: 'One thing that is left to reconcile.',
  fields: (t) => ({
    item: t.field({ type: ItemRef, description: 'What it concerns.', resolve: (end) => end }),
    message: t.exposeString('message', { description: 'What is wrong or missing.' }),
    fix: t.exposeString('fix', { nullable: true, description: 'What to do.' }),
  }),
});

type ItemList = Exclude<keyof ContextPacket, 'ticket' | 'toReconcile'>;

export const ContextPacketRef = builder.objectRef<InGraph<ContextPacket>>('ContextPacket').implement({
  description:
    'All that someone needs to know to work on a ticket. Its lists are whole, so one call is enough.',
  fields(t) {
    const list = (name: ItemList, kind: BuiltInKind | undefined, description: string) =>
      t.field({
        type: [kind ? KindRefs[kind] : ItemRef],
        description,
        resolve: (packet) => itemViews(packet.graph, packet[name]),
      });
    return {
      requirements: list(
        'requirements',
        'requirement',
        'What it cites, itself, through its criteria or by citing a whole spec.',
      ),
      criteria: list('criteria', 'criterion', 'Its acceptance criteria.'),
      decisions: list('decisions', 'adr', 'The ADRs in force that bind it or its code.'),
      principles: list('principles', 'principle', 'The principles that constrain it or its code.'),
      code: list('code', 'code', 'Its code, and the code that is already behind its requirements.'),
      tests: list('tests', 'test', 'The same for tests.'),
      waitingFor: list('waitingFor', undefined, 'What it depends on that is not done.'),
      knowledge: t.field({
        type: [RelevantKnowledgeRef],
        description: 'The pending lessons that bear most on it, best first.',
        args: clockArg(t),
        resolve: ({ graph, ticket }, args) =>
          relevantKnowledge(graph, ticket, timeOf(args)).map(inGraph(graph)),
      }),
      toReconcile: t.field({
        type: [LooseEndRef],
        description: 'Unticked criteria, missing or failing proof, and the findings about any of the above.',
        resolve: ({ graph, toReconcile }) => toReconcile.map(inGraph(graph)),
      }),
    };
  },
});

builder.objectField(KindRefs.ticket, 'context', (t) =>
  t.field({
    type: ContextPacketRef,
    description: 'All that someone needs to know to work on it.',
    resolve: ({ graph, item }) => ({ graph, ...contextOf(graph, item, auditor) }),
  }),
);
