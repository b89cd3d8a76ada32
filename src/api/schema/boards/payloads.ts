// The 13 events. GraphQL lets one query select a name from several members of a union only if it has one type in
// all of them, so a name that is optional in one event is nullable in each.
import type { FieldMap, ObjectFieldBuilder, ObjectRef } from '@pothos/core';
import type { Payload, PayloadOf } from '../../../features/boards/events.js';
import { builder, type SchemaTypes } from '../../builder.js';
import { BoardCardRef, cardView, CORE_TEXTS, MessageRef, QuestionRef, type AtRevision } from './refs.js';

type PayloadView = AtRevision<Payload>;
type Fields<Type extends Payload['type']> = ObjectFieldBuilder<SchemaTypes, AtRevision<PayloadOf<Type>>>;

const members: ObjectRef<SchemaTypes, PayloadView>[] = [];

function defineEvent<Type extends Payload['type']>(
  type: Type,
  description: string,
  fields: (t: Fields<Type>) => FieldMap,
): void {
  const ref = builder.objectRef<AtRevision<PayloadOf<Type>>>(type);
  ref.implement({ description, fields });
  members.push(ref);
}

function cardTarget(fields: unknown): FieldMap {
  const t = fields as Fields<'CardDeleted'>;
  return {
    cardId: t.exposeID('card_id', { description: 'Which card.' }),
    updatedBy: t.exposeString('updated_by', {
      nullable: true,
      description: 'Who did it, if the event says.',
    }),
  };
}

defineEvent('SpecCreated', 'The spec was started, or its core was replaced whole.', (t) => ({
  title: t.exposeString('title', { nullable: true, description: 'The name of the spec.' }),
  oneLiner: t.exposeString('one_liner', { nullable: true, description: 'What it is, in a sentence.' }),
  goal: t.exposeString('goal', { nullable: true, description: 'What it should achieve.' }),
}));

defineEvent('SpecCoreUpdated', 'Parts of the core were set. The others are null here.', (t) =>
  Object.fromEntries(
    CORE_TEXTS.map(([name, key, description]) => [
      name,
      t.exposeString(key, { nullable: true, description }),
    ]),
  ),
);

defineEvent('CardCreated', 'A card was added.', (t) => ({
  card: t.field({
    type: BoardCardRef,
    description: 'The card as it then was.',
    resolve: (view) => cardView(view, view.card),
  }),
}));

defineEvent('CardUpdated', 'Parts of a card were set. The others are null here.', (t) => ({
  ...cardTarget(t),
  title: t.exposeString('title', { nullable: true, description: 'Its new title.' }),
  body: t.exposeString('body', {
    nullable: true,
    description: 'Its new body. See `bodyChanged` for what null means.',
  }),
  bodyChanged: t.boolean({
    description: 'False when the body was kept. When true, a null `body` means that it was cleared.',
    resolve: ({ body }) => body !== undefined,
  }),
  cardType: t.exposeString('card_type', { nullable: true, description: 'Its new type.' }),
  refs: t.exposeStringList('refs', { nullable: true, description: 'Its new refs.' }),
}));

defineEvent('CardMoved', 'A card was given a place.', (t) => ({
  ...cardTarget(t),
  lane: t.exposeString('lane', { description: 'Its new lane.' }),
  order: t.exposeFloat('order', { description: 'Its place in that lane.' }),
}));

defineEvent('CardDeleted', 'A card was removed.', cardTarget);

defineEvent('TranscriptAppended', 'Someone said something.', (t) => ({
  message: t.expose('message', { type: MessageRef, description: 'The message.' }),
}));

defineEvent('QuestionAsked', 'A question began to wait for its answer.', (t) => ({
  question: t.expose('question', { type: QuestionRef, description: 'The question.' }),
}));

defineEvent('QuestionAnswered', 'The waiting question was answered.', (t) => ({
  questionId: t.exposeID('question_id', { description: 'Which question.' }),
  answer: t.exposeString('answer', { description: 'The answer.' }),
}));

defineEvent('AgentStepStarted', 'An agent began a step.', (t) => ({
  agentId: t.exposeString('agent_id', { description: 'Which agent.' }),
  description: t.exposeString('description', { nullable: true, description: 'What it set out to do.' }),
}));

defineEvent('AgentStepFinished', 'An agent ended a step.', (t) => ({
  agentId: t.exposeString('agent_id', { description: 'Which agent.' }),
  diffSummary: t.exposeString('diff_summary', { description: 'What it changed.' }),
}));

defineEvent('UndoApplied', 'The latest change to a card was taken back.', (t) => ({
  targetEventId: t.exposeInt('target_event_id', { description: 'The event that was undone.' }),
  inverseEvents: t.field({
    type: [PayloadUnion],
    description: 'The changes that undid it.',
    resolve: ({ project, revision, inverse_events }) =>
      inverse_events.map((inverse) => ({ ...inverse, project, revision })),
  }),
}));

defineEvent(
  'SnapshotWritten',
  'Another tool noted a snapshot in an imported log. It changes nothing.',
  (t) => ({
    snapshotId: t.exposeInt('snapshot_id', { description: "That tool's number for it." }),
  }),
);

export const PayloadUnion = builder.unionType('BoardEventPayload', {
  description: 'What happened on a board.',
  types: members,
  resolveType: ({ type }) => type,
});
