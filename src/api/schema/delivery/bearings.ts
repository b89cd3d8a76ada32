import { itemNamed } from '../../../model/references.js';
import { scoreOf, type BearingScore, type ScoringMode } from '../../../features/delivery/keel/bearings.js';
import { promptsFor, PROPS, suggestedProp, type Prompt } from '../../../features/delivery/keel/play.js';
import { builder, described } from '../../builder.js';
import { KindRefs } from '../refs.js';

const ScoringModeEnum = builder.enumType('ScoringMode', {
  description: "How a bearing's impact, confidence, effort and risk are weighed.",
  values: described<ScoringMode>({
    CONSTRAINED: '1, 1.5, 2 and 1.5: effort counts most.',
    GROWTH: '2, 1.5, 1 and 1: impact counts most.',
    PRODUCT: '1.5, 1, 1.5 and 1.',
  }),
});

const ScoreRef = builder.objectRef<BearingScore>('BearingScore').implement({
  description: "A bearing's expected value, and the factors behind it. Each is from 1 to 5.",
  fields: (t) => ({
    value: t.exposeFloat('value', {
      nullable: true,
      description:
        'Impact times confidence, over effort plus a penalty for risk. Null if a factor is missing.',
    }),
    impact: t.exposeFloat('impact', { nullable: true, description: 'How much it would bring.' }),
    confidence: t.exposeFloat('confidence', { nullable: true, description: 'How sure that is.' }),
    effort: t.exposeFloat('effort', { nullable: true, description: 'How much it would take.' }),
    risk: t.exposeFloat('risk', { nullable: true, description: 'How much could go wrong.' }),
    missing: t.exposeStringList('missing', { description: 'The factors that are absent or out of range.' }),
  }),
});

const PromptRef = builder.objectRef<Prompt>('PlayPrompt').implement({
  description: 'A question with which to explore a bearing.',
  fields: (t) => ({
    prop: t.exposeString('prop', { description: 'The way of looking that it comes from.' }),
    question: t.exposeString('question', { description: 'The question.' }),
  }),
});

builder.objectFields(KindRefs.bearing, (t) => ({
  score: t.field({
    type: ScoreRef,
    description: 'From its assessment, or from the fields `impact`, `confidence`, `effort` and `risk`.',
    args: { mode: t.arg({ type: ScoringModeEnum, description: 'CONSTRAINED, unless given.' }) },
    resolve: ({ item }, { mode }) => scoreOf(item, mode ?? 'CONSTRAINED'),
  }),
  suggestedProp: t.string({
    description: 'The prop that presses on its weakest point.',
    resolve: ({ item }) => suggestedProp(item),
  }),
  prompts: t.field({
    type: [PromptRef],
    description: 'Questions with which to explore it.',
    args: {
      prop: t.arg.string({ description: `Only those of one prop: ${Object.keys(PROPS).join(', ')}.` }),
      cross: t.arg.string({ description: 'Another bearing, for questions that set the two side by side.' }),
    },
    resolve: ({ graph, item }, { prop, cross }) =>
      promptsFor(item, prop, cross ? itemNamed(graph, cross, 'bearing') : undefined),
  }),
}));
