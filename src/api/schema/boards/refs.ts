// The types that the files of this folder share. Each is given its fields in its own file.
import type { GenericFieldRef, ObjectFieldBuilder } from '@pothos/core';
import type { BoardEvent, Card, Message, Question } from '../../../features/boards/events.js';
import { boardNamed, type Board } from '../../../features/boards/ownership.js';
import type { ProjectName } from '../../../model/graph.js';
import type { Appended } from '../../../store/boards.js';
import type { Committed } from '../../../store/commit.js';
import { builder, type SchemaTypes } from '../../builder.js';

/** Something with the revision to which it belongs, whose graph is loaded only if it is asked about. */
export type AtRevision<T> = T & { readonly project: ProjectName; readonly revision: number };

export type CardView = AtRevision<{ readonly card: Card }>;
export type EventView = AtRevision<{ readonly event: BoardEvent }>;

export function cardView({ project, revision }: AtRevision<object>, card: Card): CardView {
  return { project, revision, card };
}

export const BoardRef = builder.objectRef<Board>('Board');
export const BoardCardRef = builder.objectRef<CardView>('BoardCard');
export const BoardEventRef = builder.objectRef<EventView>('BoardEvent');
export const MessageRef = builder.objectRef<Message>('TranscriptMessage');
export const QuestionRef = builder.interfaceRef<Question>('BoardQuestion');

/** The field `board` of a mutation's result. */
export function boardAfter<Result extends Appended>(
  t: ObjectFieldBuilder<SchemaTypes, Committed<Result>>,
): GenericFieldRef<unknown> {
  return t.field({
    type: BoardRef,
    description: 'The board as it now is.',
    resolve: ({ graph, result }) => boardNamed(graph, result.boardId),
  });
}

export const NAMING_A_BOARD = "The board's id, the key of its spec, or its title.";

/** The texts of a core: the name in the API, the name in a log, and what each is for. */
export const CORE_TEXTS = [
  ['title', 'title', 'The name of the spec.'],
  ['oneLiner', 'one_liner', 'What it is, in a sentence.'],
  ['goal', 'goal', 'What it should achieve.'],
  ['description', 'description', 'A longer account.'],
  [
    'constraints',
    'constraints',
    'What it has to keep to. Lines here also switch phases of the DOT pipeline.',
  ],
  ['successCriteria', 'success_criteria', 'How to tell that it worked.'],
  ['risks', 'risks', 'What could go wrong.'],
  ['notes', 'notes', 'Anything else.'],
] as const;
