import { recordProof } from '../../../features/delivery/edits.js';
import {
  awaitingPerson,
  chainsOf,
  proofStateOf,
  type Chain,
  type ProofState,
} from '../../../features/delivery/proofs.js';
import { builder, described } from '../../builder.js';
import { pageOf } from '../../paging.js';
import { connectionOf, pageArgs } from '../connections.js';
import { defineEdit, ItemPayload } from '../edits.js';
import { AS_WRITTEN, itemPage } from '../item-lists.js';
import { kindFields } from '../kinds/define.js';
import { kindConnection, KindRefs, type InGraph } from '../refs.js';

const ProofStateEnum = builder.enumType('ProofState', {
  description: "How a criterion's proof stands.",
  values: described<ProofState>({
    PASSED: 'Intact evidence records that its present method passed.',
    RECORDED: 'It has intact evidence, which states no outcome.',
    FAILED: 'Intact evidence records that its present method failed.',
    TAMPERED: 'Some of its evidence is missing or changed.',
    WAITING: 'It waits for a person: it is manual, or no judge has ruled on it.',
    NOT_RUN: 'Its command has not been run in its present form.',
    UNSPECIFIED: 'It does not say how it is proved.',
  }),
});

const CriterionConnection = kindConnection('criterion');

const ChainRef = builder.objectRef<InGraph<Chain>>('ProofChain').implement({
  description: "The way from one of a voyage's requirements to its proofs.",
  fields: (t) => ({
    requirement: t.field({
      type: KindRefs.requirement,
      description: 'The requirement.',
      resolve: ({ graph, requirement }) => ({ graph, item: requirement }),
    }),
    criteria: t.field({
      type: CriterionConnection,
      description: 'Those that cite it or mark a phase of it.',
      args: pageArgs(t),
      resolve: ({ graph, criteria }, args) => itemPage(graph, criteria, args),
    }),
    phases: t.exposeStringList('phases', {
      description: 'Those of `start`, `continues` and `end` that are marked.',
    }),
    complete: t.exposeBoolean('complete', { description: 'Whether it has both a start and an end.' }),
  }),
});
const ChainConnection = connectionOf<InGraph<Chain>>(ChainRef);

builder.objectField(KindRefs.voyage, 'chains', (t) =>
  t.field({
    type: ChainConnection,
    description: 'One for each of its requirements, functional or not, in order.',
    args: pageArgs(t),
    resolve: ({ graph, item }, args) =>
      pageOf(
        {
          members: chainsOf(graph, item),
          order: { name: 'chains', position: ({ requirement }) => AS_WRITTEN.position(requirement) },
          view: (chain) => ({ graph, ...chain }),
        },
        args,
      ),
  }),
);

builder.objectField(KindRefs.criterion, 'proofState', (t) =>
  t.field({
    type: ProofStateEnum,
    description: 'How its proof stands.',
    resolve: ({ graph, item }) => proofStateOf(graph, item),
  }),
);

builder.objectFields(KindRefs.ticket, (t) => ({
  manualCriteria: kindFields(t).many(
    'criterion',
    awaitingPerson,
    'The criteria that only a person can vouch for.',
  ),
}));

defineEdit('recordProof', {
  description: "Records the outcome of a criterion's method as evidence. The server runs nothing itself.",
  payload: ItemPayload,
  inputs: (t) => ({
    criterion: t.string({ required: true, description: 'Which criterion.' }),
    passed: t.boolean({ required: true, description: 'Whether the proof held.' }),
    output: t.string({ description: 'What it printed.' }),
  }),
  apply: (draft, input) => ({ verb: 'Record', key: recordProof(draft, input).key }),
});
