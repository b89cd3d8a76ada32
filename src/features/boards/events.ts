// A board's events, in the names and shapes of events.jsonl. Other tools read that file too, and delete any
// line that they cannot decode, so no type may be added here.
import { z } from 'zod';

const ULID = /^[0-7][0-9A-HJKMNP-TV-Z]{25}$/i;
export const MAX_EVENT_ID = 2 ** 31 - 1;

export function isUlid(text: string): boolean {
  return ULID.test(text);
}

/** Logs write null and leave a key out to the same effect, but for a card's body in an update. */
function or<T, Fallback>(rule: z.ZodType<T>, fallback: Fallback) {
  return rule.nullish().transform((value) => value ?? fallback);
}

const optional = <T>(rule: z.ZodType<T>) => or(rule, undefined).optional();
const string = z.string('text');
const text = or(string, '');
const strings = z.array(string, 'a list of texts');
const order = or(z.number('a finite number'), 0);
const count = or(z.int('a whole number').min(0).max(MAX_EVENT_ID), 0);
const flag = z.boolean('true or false');
const id = z.string('a ULID').regex(ULID).toUpperCase();
const instant = z.iso.datetime({ offset: true, error: 'a time such as 2026-03-31T14:00:00Z' });
const time = or(instant, '0001-01-01T00:00:00Z');

const record = <Shape extends z.ZodRawShape>(shape: Shape) => z.object(shape, 'an object');
const tagged = <Type extends string, Shape extends z.ZodRawShape>(type: Type, shape: Shape) =>
  z.object({ type: z.literal(type), ...shape });

const card = record({
  card_id: id,
  card_type: text,
  title: text,
  body: optional(string),
  lane: text,
  order,
  refs: or(strings, [] as string[]),
  created_at: time,
  updated_at: time,
  created_by: text,
  updated_by: text,
});

const message = record({
  message_id: id,
  sender: text,
  content: text,
  kind: or(
    z.enum(['Chat', 'StepStarted', 'StepFinished'], 'Chat, StepStarted or StepFinished'),
    'Chat' as const,
  ),
  timestamp: time,
});

const asked = { question_id: id, question: text };
const question = z.discriminatedUnion(
  'type',
  [
    tagged('Boolean', { ...asked, default: optional(flag) }),
    tagged('MultipleChoice', {
      ...asked,
      choices: or(strings, [] as string[]),
      allow_multi: or(flag, false),
    }),
    tagged('Freeform', { ...asked, placeholder: optional(string), validation_hint: optional(string) }),
  ],
  'a Boolean, MultipleChoice or Freeform question',
);

const coreTexts = {
  title: optional(string),
  one_liner: optional(string),
  goal: optional(string),
  description: optional(string),
  constraints: optional(string),
  success_criteria: optional(string),
  risks: optional(string),
  notes: optional(string),
};

const byCard = { card_id: id, updated_by: optional(string) };
const cardPayloads = [
  tagged('CardCreated', { card }),
  tagged('CardUpdated', {
    ...byCard,
    title: optional(string),
    body: string.nullish(),
    card_type: optional(string),
    refs: optional(strings),
  }),
  tagged('CardMoved', { ...byCard, lane: text, order }),
  tagged('CardDeleted', byCard),
] as const;
const cardPayload = z.discriminatedUnion('type', cardPayloads, 'one of the four events of a card');

const payload = z.discriminatedUnion(
  'type',
  [
    tagged('SpecCreated', { title: text, one_liner: text, goal: text }),
    tagged('SpecCoreUpdated', coreTexts),
    ...cardPayloads,
    tagged('TranscriptAppended', { message }),
    tagged('QuestionAsked', { question }),
    tagged('QuestionAnswered', { question_id: id, answer: text }),
    tagged('AgentStepStarted', { agent_id: text, description: text }),
    tagged('AgentStepFinished', { agent_id: text, diff_summary: text }),
    tagged('UndoApplied', {
      target_event_id: count,
      inverse_events: or(z.array(cardPayload, 'a list of events'), [] as CardPayload[]),
    }),
    tagged('SnapshotWritten', { snapshot_id: count }),
  ],
  'one of the 13 events of a board',
);

/** Each rule's message says what it expects. */
export const EVENT = record({
  event_id: z.int(`a whole number from 1 to ${MAX_EVENT_ID}`).min(1).max(MAX_EVENT_ID),
  spec_id: id,
  timestamp: instant,
  payload,
});

export type BoardEvent = z.infer<typeof EVENT>;
export type Payload = z.infer<typeof payload>;
export type PayloadOf<Type extends Payload['type']> = Extract<Payload, { type: Type }>;
export type CardPayload = z.infer<typeof cardPayload>;
export type Card = Readonly<z.infer<typeof card>>;
export type Message = Readonly<z.infer<typeof message>>;
export type Question = z.infer<typeof question>;
export type CoreText = keyof typeof coreTexts;

/** The card that an event concerns, if it concerns one. */
export function cardIdIn(payload: Payload): string | undefined {
  if (payload.type === 'UndoApplied') return payload.inverse_events.map(cardIdIn)[0];
  if (payload.type === 'CardCreated') return payload.card.card_id;
  return 'card_id' in payload ? payload.card_id : undefined;
}
