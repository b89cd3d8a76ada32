import { constraintsOn, type Constraint } from '../../../core/analysis/constitution.js';
import { amendmentsOf, rulesOf, type Amendment, type PrincipleRule } from '../../../model/fields.js';
import { builder, described } from '../../builder.js';
import { ItemRef, itemView, KindRefs, type InGraph } from '../refs.js';
import { inGraph } from '../views.js';

const RuleMode = builder.enumType('RuleMode', {
  description: 'What a rule says of its pattern.',
  values: described({ FORBID: 'No file may have it.', REQUIRE: 'Every file has to have it.' }),
});

const RuleRef = builder.objectRef<PrincipleRule>('PrincipleRule').implement({
  description: 'A part of a principle that each sync checks. A breach is a finding about the principle.',
  fields: (t) => ({
    mode: t.expose('mode', { type: RuleMode, description: 'Whether the pattern is forbidden or required.' }),
    pattern: t.exposeString('pattern', { description: 'A regular expression, in the syntax of RE2.' }),
    paths: t.exposeStringList('paths', { description: 'The files, folders and globs that it covers.' }),
    except: t.exposeStringList('except', { description: 'Those that it does not.' }),
  }),
});

const AmendmentRef = builder.objectRef<Amendment>('Amendment').implement({
  description: 'A recorded reason for a change to a principle.',
  fields: (t) => ({
    date: t.exposeString('date', { nullable: true, description: 'The day, as YYYY-MM-DD.' }),
    reason: t.exposeString('reason', { description: 'Why it changed.' }),
  }),
});

builder.objectFields(KindRefs.principle, (t) => ({
  rules: t.field({
    type: [RuleRef],
    description: 'Its checkable rules.',
    resolve: ({ item }) => rulesOf(item),
  }),
  amendments: t.field({
    type: [AmendmentRef],
    description: 'Why it has changed, as recorded.',
    resolve: ({ item }) => amendmentsOf(item),
  }),
}));

const Tie = builder.enumType('ConstraintTie', {
  description: 'How a principle comes to constrain an item.',
  values: described<Constraint['how']>({
    NAMED: 'The item names it.',
    INHERITED: 'Something upstream of the item names it.',
    RULE: "One of its rules covers the item's file.",
    GENERAL: 'No spec lists it, so it holds for everything.',
  }),
});

const ConstraintRef = builder.objectRef<InGraph<Constraint>>('Constraint').implement({
  description: 'A principle that constrains an item.',
  fields: (t) => ({
    principle: t.field({
      type: KindRefs.principle,
      description: 'The principle.',
      resolve: ({ graph, principle }) => ({ graph, item: principle }),
    }),
    how: t.expose('how', { type: Tie, description: 'Its closest tie to the item.' }),
    through: t.field({
      type: ItemRef,
      nullable: true,
      description: 'The item that names it.',
      resolve: ({ graph, through }) => itemView(graph, through),
    }),
  }),
});

builder.interfaceField(ItemRef, 'constraints', (t) =>
  t.field({
    type: [ConstraintRef],
    description: 'The principles that constrain it, closest first.',
    resolve: ({ graph, item }) => constraintsOn(graph, item).map(inGraph(graph)),
  }),
);
