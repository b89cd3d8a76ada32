import { proposeAdr, transitionItem } from '../../../features/delivery/edits.js';
import { guidanceFor, recoveryFrom } from '../../../features/delivery/guidance.js';
import { hasLifecycle, stageOf } from '../../../features/delivery/stages.js';
import { actionsOf, evaluate, type GateResult, type Move } from '../../../features/delivery/transitions.js';
import { itemNamed } from '../../../model/references.js';
import { builder } from '../../builder.js';
import { defineEdit, ItemPayload } from '../edits.js';
import { ItemRef, type InGraph } from '../refs.js';
import { FindingRef } from '../status/finding.js';
import { clockArg, timeOf } from './clock.js';
import { GuidanceRef } from './guidance.js';

const ACTION = 'Such as `start`, `submit` or `accept`. `Item.actions` lists them.';
const REASON = 'Why. Rejecting, declining and deprecating need it.';
const HUMAN = 'A person vouches for the criteria that no command proves.';
const SUCCESSOR = 'For `supersede`, the accepted ADR that replaces this one.';

const MoveRef = builder.objectRef<InGraph<Move>>('StageMove').implement({
  description: "One item's change of stage.",
  fields: (t) => ({
    item: t.field({ type: ItemRef, description: 'The item, as it is beforehand.', resolve: (move) => move }),
    from: t.exposeString('from', { description: 'The stage that it leaves.' }),
    to: t.exposeString('to', { description: 'The stage that it reaches.' }),
    fields: t.expose('fields', {
      type: 'JSONObject',
      description: 'The times and reasons that are recorded on it.',
    }),
  }),
});

const ActionRef = builder.objectRef<InGraph<GateResult>>('LifecycleAction').implement({
  description: "An action of an item's lifecycle, as its gate judges it now.",
  fields: (t) => ({
    name: t.exposeString('action', { description: 'Such as `start`.' }),
    to: t.exposeString('to', { description: 'The stage that it leads to.' }),
    open: t.boolean({
      description: 'Whether it would succeed.',
      resolve: ({ reasons }) => reasons.length === 0,
    }),
    reasons: t.field({
      type: [FindingRef],
      description: 'Every reason why it is closed.',
      resolve: ({ graph, reasons }) => reasons.map((reason) => ({ graph, ...reason })),
    }),
    moves: t.field({
      type: [MoveRef],
      description:
        "What it would change: the item's own stage, then those that follow. Empty when it is closed.",
      resolve: ({ graph, moves }) => moves.map((move) => ({ graph, ...move })),
    }),
    guidance: t.field({
      type: GuidanceRef,
      nullable: true,
      description: 'How to recover. Null when it is open.',
      resolve: (verdict) => recoveryFrom(verdict.graph, verdict),
    }),
  }),
});

builder.interfaceFields(ItemRef, (t) => ({
  stage: t.string({
    nullable: true,
    description:
      'Where a ticket, voyage, epic, bearing or ADR is in its lifecycle, however its status is spelled.',
    resolve: ({ item }) => (hasLifecycle(item.kind) ? stageOf(item) : null),
  }),
  actions: t.field({
    type: [ActionRef],
    description:
      'Each action of its lifecycle, judged with no input. Empty for a kind that has no lifecycle.',
    resolve: ({ graph, item }) =>
      actionsOf(item).map((action) => ({ graph, ...evaluate(graph, item, action, {}, Date.now()) })),
  }),
  action: t.field({
    type: ActionRef,
    description: 'What one action would do with some input. Nothing is changed.',
    args: {
      name: t.arg.string({ required: true, description: ACTION }),
      reason: t.arg.string({ description: REASON }),
      human: t.arg.boolean({ description: HUMAN }),
      successor: t.arg.string({ description: SUCCESSOR }),
      ...clockArg(t),
    },
    resolve: ({ graph, item }, args) => {
      const successor = args.successor ? itemNamed(graph, args.successor, 'adr') : undefined;
      return { graph, ...evaluate(graph, item, args.name, { ...args, successor }, timeOf(args)) };
    },
  }),
  guidance: t.field({
    type: GuidanceRef,
    nullable: true,
    description: 'The step that takes it onward. Null once it has come to its end.',
    resolve: ({ graph, item }) => guidanceFor(graph, item),
  }),
}));

defineEdit('transitionItem', {
  description:
    "Takes an action of an API-owned item's lifecycle. A refusal is `GATE_FAILED`, with `reasons` and `guidance` in its extensions.",
  payload: ItemPayload,
  inputs: (t) => ({
    key: t.string({ description: 'Which item.' }),
    id: t.id({ description: 'Its id, in place of `key`.' }),
    action: t.string({ required: true, description: ACTION }),
    reason: t.string({ description: REASON }),
    human: t.boolean({ description: HUMAN }),
    successor: t.string({ description: SUCCESSOR }),
    expectedVersion: t.int({ description: 'Refuse unless the item is at this version.' }),
  }),
  apply: (draft, input) => ({
    verb: input.action.replace(/^./, (letter) => letter.toUpperCase()),
    key: transitionItem(draft, input).key,
  }),
});

defineEdit('proposeAdr', {
  description: 'Creates a proposed ADR, with the next free number.',
  payload: ItemPayload,
  inputs: (t) => ({
    title: t.string({ required: true, description: 'The decision, in one line.' }),
    body: t.string({ description: 'Its context, decision and consequences, in Markdown.' }),
    decides: t.stringList({ description: 'The items that it settles.' }),
  }),
  apply: (draft, input) => ({ verb: 'Propose', key: proposeAdr(draft, input).key }),
});
