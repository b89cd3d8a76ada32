import {
  conflictsOf,
  type Assertion,
  type Authority,
  type Conflict,
} from '../../../core/analysis/authority.js';
import { builder, described } from '../../builder.js';
import { pageOf, type Order } from '../../paging.js';
import { connectionOf, pageArgs } from '../connections.js';
import { ItemRef, ProjectRef, type InGraph } from '../refs.js';
import { inGraph } from '../views.js';

const AuthorityEnum = builder.enumType('Authority', {
  description: 'Who is right when sources disagree, highest first.',
  values: described<Authority>({
    TEST: 'A test that did not last fail.',
    CODE: 'The code as it is.',
    CURRENT_DOC: 'A document that is in force.',
    OLD_DOC: 'One that was superseded, deprecated or dropped.',
    FAILING_TEST: 'A test that last failed, which proves nothing.',
  }),
});

const ConflictType = builder.enumType('ConflictType', {
  description: 'What sort of disagreement it is.',
  values: described<Conflict['type']>({
    CLAIM: 'Claims on one subject have different values.',
    DONE_BUT_FAILING: 'A ticket, which is the subject, is done, but a test of it last failed.',
    OLD_DECISION: 'Live work rests on an ADR, which is the subject, that is no longer in force.',
  }),
});

const AssertionRef = builder.objectRef<InGraph<Assertion>>('Assertion').implement({
  description: 'One side of a conflict.',
  fields: (t) => ({
    item: t.field({ type: ItemRef, description: 'Who says so.', resolve: (assertion) => assertion }),
    value: t.exposeString('value', { description: 'What it says.' }),
    authority: t.expose('authority', { type: AuthorityEnum, description: 'How much that counts.' }),
    fix: t.exposeString('fix', { nullable: true, description: 'What to do about it. Null for the winner.' }),
  }),
});

const ConflictRef = builder.objectRef<InGraph<Conflict>>('Conflict').implement({
  description:
    'A disagreement, settled by authority: tests, then code, then current documents, then old ones.',
  fields: (t) => ({
    type: t.expose('type', { type: ConflictType, description: 'Its sort.' }),
    subject: t.exposeString('subject', { description: 'What it is about.' }),
    winner: t.field({
      type: AssertionRef,
      nullable: true,
      description:
        'Null when those with the most authority disagree among themselves. All sides are losers then.',
      resolve: ({ graph, winner }) => winner && { graph, ...winner },
    }),
    losers: t.field({
      type: [AssertionRef],
      description: 'Those that say otherwise, most authority first.',
      resolve: ({ graph, losers }) => losers.map(inGraph(graph)),
    }),
  }),
});
const ConflictConnection = connectionOf<InGraph<Conflict>>(ConflictRef);
const BY_SUBJECT: Order<Conflict> = { name: 'conflicts', position: ({ type, subject }) => [type, subject] };

builder.objectField(ProjectRef, 'conflicts', (t) =>
  t.field({
    type: ConflictConnection,
    description: 'Where do sources disagree, and who is right?',
    args: {
      ...pageArgs(t),
      types: t.arg({ type: [ConflictType], description: 'Only conflicts of these sorts.' }),
    },
    async resolve(project, args) {
      const graph = await project.graph();
      const where = ({ type }: Conflict): boolean => args.types?.includes(type) ?? true;
      return pageOf(
        { members: conflictsOf(graph), order: BY_SUBJECT, where, view: inGraph<Conflict>(graph) },
        args,
      );
    },
  }),
);
