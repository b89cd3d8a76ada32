import { type ObjectFieldBuilder } from '@pothos/core';
import { changesBetween } from '../../../core/analysis/changes.js';
import type { Pair, StateChange } from '../../../core/analysis/comparison.js';
import {
  deliverableChanges,
  findingsOnlyIn,
  readinessChanges,
  regressionsOf,
  stateChanges,
} from '../../../core/analysis/comparison.js';
import { casesAffected } from '../../../core/analysis/reruns.js';
import { supposeFiles } from '../../../core/editing/unstored.js';
import { auditor } from '../../../features/index.js';
import type { Graph } from '../../../model/graph.js';
import { graphOf } from '../../../store/history.js';
import { builder, type SchemaTypes } from '../../builder.js';
import { pageOf, type Order } from '../../paging.js';
import { ChangeSetRef, type ChangeSetView } from '../changes.js';
import { connectionOf, pageArgs } from '../connections.js';
import { FileReading } from '../file-reading.js';
import { ItemRef, KindRefs, ProjectRef, type ItemView } from '../refs.js';
import { CoverageRef, CoverageStateEnum, coverageView } from '../status/coverage.js';
import { FindingConnection, findingPage } from '../status/finding.js';
import { ReadinessRef, readinessView } from '../status/readiness.js';
import { SymbolConnection, symbolPage } from '../status/symbols.js';

type Keyed = Pair & { readonly key: string };

/** The item as it is afterwards, or as it last was. */
function latestOf({ before, after, key }: Keyed): ItemView {
  return [after, before].flatMap((graph) =>
    graph.itemsAt([key]).map((item) => ({ graph, item })),
  )[0] as ItemView;
}

const StateChangeRef = builder.objectRef<Pair & StateChange>('CoverageChange').implement({
  description: 'A requirement whose state differs.',
  fields: (t) => ({
    requirement: t.field({
      type: KindRefs.requirement,
      description: 'As it is afterwards, or as it last was.',
      resolve: latestOf,
    }),
    before: t.expose('from', {
      type: CoverageStateEnum,
      nullable: true,
      description: 'Null when it did not count.',
    }),
    after: t.expose('to', {
      type: CoverageStateEnum,
      nullable: true,
      description: 'Null when it no longer counts.',
    }),
  }),
});

const readinessIn = (graph: Graph, key: string): ReturnType<typeof readinessView> | undefined =>
  graph.itemsAt([key]).map((item) => readinessView({ graph, item }))[0];

const sideFields = (t: ObjectFieldBuilder<SchemaTypes, Keyed>) => ({
  before: t.field({
    type: ReadinessRef,
    nullable: true,
    description: 'Null when it did not exist.',
    resolve: ({ before, key }) => readinessIn(before, key),
  }),
  after: t.field({
    type: ReadinessRef,
    nullable: true,
    description: 'Null when it is gone.',
    resolve: ({ after, key }) => readinessIn(after, key),
  }),
});

const ReadinessChangeRef = builder.objectRef<Keyed>('ReadinessChange').implement({
  description: 'A use case whose readiness, or the reason for part of it, differs.',
  fields: (t) => ({
    useCase: t.field({
      type: KindRefs.use_case,
      description: 'As it is afterwards, or as it last was.',
      resolve: latestOf,
    }),
    ...sideFields(t),
  }),
});

const DeliverableChangeRef = builder.objectRef<Keyed>('DeliverableChange').implement({
  description: 'A deliverable whose readiness, or the reason for part of it, differs.',
  fields: (t) => ({
    item: t.field({
      type: ItemRef,
      description: 'As it is afterwards, or as it last was.',
      resolve: latestOf,
    }),
    ...sideFields(t),
  }),
});

const DeliverableChangeConnection = connectionOf<Keyed>(DeliverableChangeRef);
const StateChangeConnection = connectionOf<Pair & StateChange>(StateChangeRef);
const ReadinessChangeConnection = connectionOf<Keyed>(ReadinessChangeRef);
const BY_REQUIREMENT: Order<StateChange> = { name: 'state changes', position: ({ key }) => [key] };
const BY_USE_CASE: Order<string> = { name: 'readiness changes', position: (key) => [key] };

export function diffView({ before, after }: Pair): Pair & ChangeSetView {
  return { before, after, changes: () => changesBetween(before, after) };
}

export const DiffRef = builder.objectRef<Pair & ChangeSetView>('Diff').implement({
  description: 'What differs between two graphs, and what that does to coverage and readiness.',
  interfaces: [ChangeSetRef],
  fields: (t) => ({
    coverageBefore: t.field({
      type: CoverageRef,
      description: 'The coverage of the first.',
      resolve: ({ before }) => coverageView(before),
    }),
    coverageAfter: t.field({
      type: CoverageRef,
      description: 'The coverage of the second.',
      resolve: ({ after }) => coverageView(after),
    }),
    requirements: t.field({
      type: StateChangeConnection,
      description: 'The requirements whose state differs, by key.',
      args: pageArgs(t),
      resolve: (pair, args) =>
        pageOf(
          { members: stateChanges(pair), order: BY_REQUIREMENT, view: (change) => ({ ...pair, ...change }) },
          args,
        ),
    }),
    useCases: t.field({
      type: ReadinessChangeConnection,
      description: 'The use cases whose readiness differs, by key.',
      args: pageArgs(t),
      resolve: (pair, args) =>
        pageOf(
          { members: readinessChanges(pair), order: BY_USE_CASE, view: (key) => ({ ...pair, key }) },
          args,
        ),
    }),
    deliverables: t.field({
      type: DeliverableChangeConnection,
      description: 'The deliverables whose readiness differs, by key.',
      args: pageArgs(t),
      resolve: (pair, args) =>
        pageOf(
          { members: deliverableChanges(pair), order: BY_USE_CASE, view: (key) => ({ ...pair, key }) },
          args,
        ),
    }),
    casesToRun: t.field({
      type: SymbolConnection,
      description: 'The test cases that are new or edited, or behind a requirement whose code differs.',
      args: pageArgs(t),
      resolve: ({ before, after }, args) => symbolPage(after, casesAffected(before, after), args),
    }),
    newFindings: t.field({
      type: FindingConnection,
      description: 'The findings that only the second has.',
      args: pageArgs(t),
      resolve: ({ before, after }, args) => findingPage(after, findingsOnlyIn(after, before, auditor), args),
    }),
    resolvedFindings: t.field({
      type: FindingConnection,
      description: 'The findings that only the first has.',
      args: pageArgs(t),
      resolve: ({ before, after }, args) => findingPage(before, findingsOnlyIn(before, after, auditor), args),
    }),
    regressions: t.stringList({
      description:
        'What got worse: a requirement that lost its cover or began to fail, a fall in readiness, a new error among the findings.',
      resolve: (pair) => regressionsOf(pair, auditor),
    }),
  }),
});

builder.objectField(ProjectRef, 'diff', (t) =>
  t.field({
    type: DiffRef,
    description: 'What differs between another revision and this one.',
    args: { from: t.arg.int({ required: true, description: 'The revision to compare with.' }) },
    async resolve({ project, graph }, { from }, { store }) {
      const [before, after] = await Promise.all([graphOf(store, project, from), graph()]);
      return diffView({ before, after });
    },
  }),
);

builder.queryField('diffFiles', (t) =>
  t.field({
    type: DiffRef,
    description:
      'What some changes do to the graph of some files, as `trk diff` asks. Nothing is stored, so items have no bodies or history.',
    args: {
      before: t.arg({ type: [FileReading], required: true, description: 'All of the files beforehand.' }),
      changed: t.arg({
        type: [FileReading],
        required: true,
        description: 'Those that are new or changed afterwards.',
      }),
      removed: t.arg.stringList({
        required: true,
        defaultValue: [],
        description: 'The paths of those that are gone.',
      }),
    },
    resolve: (_, { before, changed, removed }) => diffView(supposeFiles(before, { files: changed, removed })),
  }),
);
