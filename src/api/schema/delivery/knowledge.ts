import {
  isApplied,
  isPending,
  relevantKnowledge,
  risingPatterns,
  type Pattern,
  type Relevant,
} from '../../../features/delivery/keel/knowledge.js';
import type { Graph } from '../../../model/graph.js';
import { builder } from '../../builder.js';
import { pageArgs } from '../connections.js';
import { BY_KEY, itemPage } from '../item-lists.js';
import { kindConnection, KindRefs, ProjectRef, type InGraph } from '../refs.js';
import { clockArg, timeOf } from './clock.js';

const KnowledgeConnection = kindConnection('knowledge');

export const RelevantKnowledgeRef = builder.objectRef<InGraph<Relevant>>('RelevantKnowledge').implement({
  description: 'A pending lesson that bears on a ticket.',
  fields: (t) => ({
    knowledge: t.field({
      type: KindRefs.knowledge,
      description: 'The lesson.',
      resolve: ({ graph, knowledge }) => ({ graph, item: knowledge }),
    }),
    relevance: t.exposeFloat('relevance', {
      description: 'From 0 to 1: 55% nearness, 30% confidence and 15% recency.',
    }),
  }),
});

builder.objectField(KindRefs.ticket, 'knowledge', (t) =>
  t.field({
    type: [RelevantKnowledgeRef],
    description: 'The five pending lessons that bear most on it, best first.',
    args: clockArg(t),
    resolve: ({ graph, item }, args) =>
      relevantKnowledge(graph, item, timeOf(args)).map((each) => ({ graph, ...each })),
  }),
);

const PatternRef = builder.objectRef<InGraph<Pattern>>('RisingPattern').implement({
  description: 'Three or more lessons of one scope or category within seven days, whose scores are rising.',
  fields: (t) => ({
    theme: t.exposeString('id', { description: '`scope:<scope>` or `category:<category>`.' }),
    rise: t.exposeFloat('rise', {
      description: "How far the later half's mean score is above the earlier's. 0.1 is a tenth.",
    }),
    confidence: t.exposeFloat('confidence', { description: 'The mean confidence, 0.7 or more.' }),
    units: t.field({
      type: KnowledgeConnection,
      description: 'The lessons.',
      args: pageArgs(t),
      resolve: ({ graph, units }, args) => itemPage(graph, units, args, BY_KEY),
    }),
  }),
});

const LearningRef = builder.objectRef<Graph>('Learning').implement({
  description: 'What a project has learned, and how much of it was acted on.',
  fields: (t) => ({
    pending: t.field({
      type: KnowledgeConnection,
      description: 'Not yet acted on, and so a risk of drift.',
      args: pageArgs(t),
      resolve: (graph, args) => itemPage(graph, graph.items('knowledge').filter(isPending), args, BY_KEY),
    }),
    applied: t.field({
      type: KnowledgeConnection,
      description: 'Acted on.',
      args: pageArgs(t),
      resolve: (graph, args) => itemPage(graph, graph.items('knowledge').filter(isApplied), args, BY_KEY),
    }),
    risingPatterns: t.field({
      type: [PatternRef],
      description: 'The steepest first.',
      args: clockArg(t),
      resolve: (graph, args) => risingPatterns(graph, timeOf(args)).map((each) => ({ graph, ...each })),
    }),
  }),
});

builder.objectField(ProjectRef, 'learning', (t) =>
  t.field({
    type: LearningRef,
    description: 'Its knowledge, as a whole.',
    resolve: (project) => project.graph(),
  }),
);
