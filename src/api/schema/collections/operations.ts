import { percentOf } from '../../../core/analysis/percent.js';
import type { JsonObject } from '../../../model/json.js';
import { counted } from '../../../model/lists.js';
import {
  cancelOperation,
  estimatedEnd,
  operationNamed,
  startOperation,
  type Operation,
  type OperationRequest,
  type OperationStatus,
} from '../../../store/operations.js';
import { builder, described, type Context } from '../../builder.js';
import { presentError } from '../../errors.js';
import { applySteps, BatchInput } from '../edits.js';
import { ProjectRef } from '../refs.js';

const OperationStatusEnum = builder.enumType('OperationStatus', {
  description: 'Where an operation stands.',
  values: described<OperationStatus>({
    PENDING: "It is waiting for the project's other writes.",
    IN_PROGRESS: 'It is under way. Nothing of it can be seen yet.',
    COMPLETED: 'Its commit was made.',
    FAILED: 'It changed nothing.',
    CANCELLED: 'It was stopped, and changed nothing.',
  }),
});

export const OperationRef = builder.objectRef<Operation>('Operation').implement({
  description: 'A long commit that is made in the background. Its record is kept for a week.',
  fields: (t) => ({
    id: t.exposeID('id', { description: 'Pass it to `Project.operation` or `cancelOperation`.' }),
    status: t.expose('status', { type: OperationStatusEnum, description: 'Where it stands.' }),
    progressPercent: t.int({
      description: 'The share of its steps that are done.',
      resolve: ({ done, total, status }) => percentOf(done, total) ?? (status === 'COMPLETED' ? 100 : 0),
    }),
    message: t.exposeString('message', { description: 'What it is doing, or how it ended.' }),
    startedAt: t.expose('startedAt', { type: 'DateTime', description: 'When it was asked for.' }),
    estimatedCompletion: t.field({
      type: 'DateTime',
      nullable: true,
      description: 'When its steps should be done, by its pace so far.',
      resolve: estimatedEnd,
    }),
    revision: t.int({
      nullable: true,
      description: "The project's revision, once it is completed.",
      resolve: ({ outcome }) => outcome?.revision,
    }),
    result: t.field({
      type: 'JSONObject',
      nullable: true,
      description: 'For a completed import, what came of its rows.',
      resolve: ({ outcome }) => outcome?.result,
    }),
    error: t.field({
      type: 'JSONObject',
      nullable: true,
      description: 'Why it failed: a `message`, and the `code` and details that a mutation would give.',
      resolve: ({ outcome }) => outcome?.error,
    }),
  }),
});

export function inBackground(
  { store, actor, onFault }: Context,
  request: Omit<OperationRequest, 'actor' | 'present'>,
): Promise<Operation> {
  const present: OperationRequest['present'] = (fault) => {
    const { message, extensions } = presentError(fault, onFault);
    return { ...(extensions as JsonObject), message };
  };
  return startOperation(store, { ...request, actor, present });
}

builder.objectField(ProjectRef, 'operation', (t) =>
  t.field({
    type: OperationRef,
    nullable: true,
    description: 'An operation as it stands now, or null if there is none.',
    args: { id: t.arg.id({ required: true, description: 'Which one.' }) },
    resolve: ({ project }, { id }, { store }) => operationNamed(store, project.id, id),
  }),
);

const CancelOperationInput = builder.inputType('CancelOperationInput', {
  description: 'The input of `cancelOperation`.',
  fields: (t) => ({
    project: t.string({ required: true, description: "The project's slug." }),
    id: t.id({ required: true, description: 'Which operation.' }),
  }),
});

builder.mutationFields((t) => ({
  startBatch: t.field({
    type: OperationRef,
    description: 'Like `batch`, but it answers at once and works in the background.',
    args: {
      input: t.arg({ type: BatchInput, required: true, description: 'What to do, and in which project.' }),
    },
    resolve: (_, { input: { project, summary, steps } }, context) =>
      inBackground(context, {
        project,
        summary: summary ?? `Batch of ${counted(steps.length, 'edit')}`,
        total: steps.length,
        edit: (draft) => applySteps(draft, steps),
      }),
  }),
  cancelOperation: t.field({
    type: OperationRef,
    description: 'Stops an operation, so that it changes nothing. One that has already ended stays as it is.',
    args: {
      input: t.arg({
        type: CancelOperationInput,
        required: true,
        description: 'Which, and in which project.',
      }),
    },
    resolve: (_, { input }, { store }) => cancelOperation(store, input.project, input.id),
  }),
}));
