import type {
  InputFieldBuilder,
  InputFieldMap,
  InputObjectRef,
  InputShapeFromFields,
  ObjectRef,
} from '@pothos/core';
import { nearMissesOf } from '../../core/analysis/near-misses.js';
import { reversalsOf } from '../../core/analysis/reversed-links.js';
import type { Draft } from '../../core/editing/draft.js';
import { invalid, TrkError } from '../../model/errors.js';
import type { Link } from '../../model/link.js';
import { counted, unique } from '../../model/lists.js';
import type { Run } from '../../model/run.js';
import { commit, type Committed } from '../../store/commit.js';
import { builder, type Context, type SchemaTypes } from '../builder.js';
import { ItemRef, itemView, LinkRef, RunRef, type InGraph, type LinkView } from './refs.js';

const MAX_BATCH_SIZE = 10_000;

/** What one edit did. `verb` and `key` make the summary of its commit. */
export interface EditResult {
  readonly verb: string;
  /** The item concerned: the one edited, the `from` end of a link, or the subject of a run. */
  readonly key: string;
  readonly link?: Link;
  readonly run?: Run;
  /** The id of the placement concerned. */
  readonly placement?: string;
}

export const PayloadRef = builder.interfaceRef<Committed<unknown>>('Payload').implement({
  description: 'What every mutation of a graph answers.',
  fields: (t) => ({
    revision: t.int({
      description: "The project's revision afterwards.",
      resolve: ({ graph }) => graph.revision,
    }),
    changed: t.boolean({
      description: 'False when the graph was already so, and no commit was made.',
      resolve: ({ before, graph }) => graph !== before,
    }),
  }),
});

function linkAfter({ graph, link }: InGraph<EditResult>): LinkView | undefined {
  const current = link && graph.link(link.type, link.from, link.to);
  return current && { graph, link: current };
}

const WARNINGS =
  'What was stored but is probably not what you meant: a misspelled field, or a link the wrong way round. Each is a finding too.';

function warningsOf(edit: InGraph<EditResult>): string[] {
  const { graph, key } = edit;
  const link = linkAfter(edit)?.link;
  const item = edit.link || edit.run || edit.placement ? undefined : graph.item(key);
  const findings = link ? reversalsOf(link) : item ? nearMissesOf(graph, item) : [];
  return unique(findings.map(({ message, fix }) => `${message} ${fix}`));
}

export const ItemPayload = builder.objectRef<Committed<EditResult>>('ItemPayload').implement({
  description: 'The result of changing an item.',
  interfaces: [PayloadRef],
  fields: (t) => ({
    key: t.string({ description: "The item's key.", resolve: ({ result }) => result.key }),
    item: t.field({
      type: ItemRef,
      nullable: true,
      description: 'The item as it now is. Null once it is deleted.',
      resolve: ({ graph, result }) => itemView(graph, graph.item(result.key)),
    }),
    warnings: t.stringList({
      description: WARNINGS,
      resolve: ({ graph, result }) => warningsOf({ graph, ...result }),
    }),
  }),
});

export const LinkPayload = builder.objectRef<Committed<EditResult>>('LinkPayload').implement({
  description: 'The result of changing a link.',
  interfaces: [PayloadRef],
  fields: (t) => ({
    link: t.field({
      type: LinkRef,
      nullable: true,
      description: 'The link as it now is. Null once nothing states it.',
      resolve: ({ graph, result }) => linkAfter({ graph, ...result }),
    }),
    warnings: t.stringList({
      description: WARNINGS,
      resolve: ({ graph, result }) => warningsOf({ graph, ...result }),
    }),
  }),
});

export const RunPayload = builder.objectRef<Committed<EditResult>>('RunPayload').implement({
  description: 'The result of recording a run.',
  interfaces: [PayloadRef],
  fields: (t) => ({
    run: t.field({
      type: RunRef,
      description: 'The run.',
      resolve: ({ graph, result }) => ({ graph, run: result.run as Run }),
    }),
  }),
});

type Inputs = InputFieldBuilder<SchemaTypes, 'InputObject'>;

interface EditDefinition<Fields extends InputFieldMap> {
  readonly description: string;
  readonly payload: ObjectRef<SchemaTypes, Committed<EditResult>>;
  inputs(t: Inputs): Fields;
  apply(draft: Draft, input: InputShapeFromFields<Fields>): EditResult;
}

interface BatchStep {
  readonly description: string;
  readonly type: InputObjectRef<SchemaTypes, object>;
  apply(draft: Draft, input: object): EditResult;
}

const batchSteps = new Map<string, BatchStep>();

export interface CommitInput {
  readonly project: string;
  readonly summary?: string | null;
}

const commitInputs = (t: Inputs): InputFieldMap => ({
  project: t.string({ required: true, description: "The project's slug." }),
  summary: t.string({ description: 'Why, for the history. A plain account of the change, unless given.' }),
});

export function commitEdit<T>(
  { store, actor }: Context,
  { project, summary }: CommitInput,
  edit: (draft: Draft) => T,
  summarise: (result: T) => string,
): Promise<Committed<T>> {
  return commit(store, { project, actor, edit, summarise: (result) => summary ?? summarise(result) });
}

function summaryOf({ verb, key, link }: EditResult): string {
  return link ? `${verb} ${link.from} ${link.type} ${link.to}` : `${verb} ${key}`;
}

/** Makes an edit both a mutation of its own and a step that a batch can take, so that the two cannot differ. */
export function defineEdit<Fields extends InputFieldMap>(name: string, edit: EditDefinition<Fields>): void {
  const { description } = edit;
  const typeName = name.charAt(0).toUpperCase() + name.slice(1);
  const apply = (draft: Draft, input: object): EditResult =>
    edit.apply(draft, input as InputShapeFromFields<Fields>);
  const Input = builder.inputRef<CommitInput>(`${typeName}Input`);
  Input.implement({
    description: `The input of \`${name}\`.`,
    fields: (t) => ({ ...commitInputs(t), ...edit.inputs(t) }) as never,
  });
  const Step = builder.inputRef<object>(`${typeName}Step`);
  Step.implement({ description: `\`${name}\` within a batch.`, fields: (t) => edit.inputs(t) });
  batchSteps.set(name, { description, type: Step, apply });
  builder.mutationField(name, (t) =>
    t.field({
      type: edit.payload,
      description,
      args: {
        input: t.arg({ type: Input, required: true, description: 'What to do, and in which project.' }),
      },
      resolve: (_, { input }, context) =>
        commitEdit(context, input, (draft) => apply(draft, input), summaryOf),
    }),
  );
}

const BatchStepInput = builder.inputType('BatchStep', {
  description: 'One step of a batch. Give exactly one of the fields.',
  isOneOf: true,
  fields: (t) =>
    Object.fromEntries(
      [...batchSteps].map(([name, { type, description }]) => [name, t.field({ type, description })]),
    ),
});

export const BatchInput = builder.inputRef<CommitInput & { steps: Record<string, object>[] }>('BatchInput');
BatchInput.implement({
  description: 'The input of `batch`.',
  fields: (t) =>
    ({
      ...commitInputs(t),
      steps: t.field({
        type: [BatchStepInput],
        required: true,
        description: `In order, ${MAX_BATCH_SIZE} at most.`,
      }),
    }) as never,
});

export const StepResultRef = builder.objectRef<InGraph<EditResult>>('BatchStepResult').implement({
  description: 'What one step of a batch concerned, as it is after the whole batch.',
  fields: (t) => ({
    item: t.field({
      type: ItemRef,
      nullable: true,
      description: 'The item edited, the `from` end of the link, or the subject of the run.',
      resolve: ({ graph, key }) => itemView(graph, graph.item(key)),
    }),
    link: t.field({
      type: LinkRef,
      nullable: true,
      description: 'The link, for a step on one.',
      resolve: linkAfter,
    }),
    run: t.field({
      type: RunRef,
      nullable: true,
      description: 'The run, for a step that records one.',
      resolve: ({ graph, run }) => run && { graph, run },
    }),
    warnings: t.stringList({ description: WARNINGS, resolve: warningsOf }),
  }),
});

const BatchPayload = builder.objectRef<Committed<EditResult[]>>('BatchPayload').implement({
  description: 'The result of a batch.',
  interfaces: [PayloadRef],
  fields: (t) => ({
    results: t.field({
      type: [StepResultRef],
      description: 'One for each step, in order.',
      resolve: ({ graph, result }) => result.map((outcome) => ({ graph, ...outcome })),
    }),
  }),
});

/** Takes the steps one at a time, as their outcomes are asked for. */
export function* applySteps(
  draft: Draft,
  steps: readonly Record<string, object>[],
): Generator<EditResult, undefined> {
  if (steps.length > MAX_BATCH_SIZE)
    throw invalid(`A batch takes ${MAX_BATCH_SIZE} steps at most, not ${steps.length}.`);
  for (const [index, step] of steps.entries()) {
    const [name, input] = Object.entries(step)[0] as [string, object];
    try {
      yield (batchSteps.get(name) as BatchStep).apply(draft, input);
    } catch (error) {
      if (!(error instanceof TrkError)) throw error;
      const message = `Nothing was changed, since steps[${index}] (${name}) failed: ${error.message}`;
      throw new TrkError(error.code, message, { ...error.details, step: index });
    }
  }
}

builder.mutationField('batch', (t) =>
  t.field({
    type: BatchPayload,
    description: 'Makes several edits as one commit. Each sees those before it. If one fails, none is made.',
    args: {
      input: t.arg({ type: BatchInput, required: true, description: 'What to do, and in which project.' }),
    },
    resolve: (_, { input }, context) =>
      commitEdit(
        context,
        input,
        (draft) => [...applySteps(draft, input.steps)],
        (outcomes) => `Batch of ${counted(outcomes.length, 'edit')}`,
      ),
  }),
);
