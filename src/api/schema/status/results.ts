import { recordTestCases, type RecordedCases, type UnmatchedCase } from '../../../core/editing/runs.js';
import { counted } from '../../../model/lists.js';
import type { TestCase } from '../../../model/test-cases.js';
import type { Committed } from '../../../store/commit.js';
import { builder, described } from '../../builder.js';
import { commitEdit, PayloadRef } from '../edits.js';
import { RunRef } from '../refs.js';
import { inThePast } from './run.js';

const Outcome = builder.enumType('TestOutcome', {
  description: 'How a test case ended.',
  values: described<TestCase['outcome']>({
    PASSED: 'It passed.',
    FAILED: 'It failed, or ended in an error.',
    SKIPPED: 'It did not run.',
  }),
});

const TestCaseInput = builder.inputType('TestCaseInput', {
  description:
    'One case, as a JUnit report gives it. Its file is found from `file`, else `classname`, else `suite`.',
  fields: (t) => ({
    name: t.string({ required: true, description: 'Its name.' }),
    outcome: t.field({ type: Outcome, required: true, description: 'How it ended.' }),
    file: t.string({ description: 'A path, from any folder above or within the repository.' }),
    classname: t.string({
      description: 'A path, or a module or class such as `tests.test_queue.TestRetry`.',
    }),
    suite: t.string({ description: 'The name of its suite.' }),
  }),
});

const RecordTestResultsInput = builder.inputType('RecordTestResultsInput', {
  description: 'The input of `recordTestResults`.',
  fields: (t) => ({
    project: t.string({ required: true, description: "The project's slug." }),
    cases: t.field({ type: [TestCaseInput], required: true, description: 'All the cases of one test run.' }),
    at: t.field({ type: 'DateTime', description: 'When they ran. Now, unless given.' }),
    summary: t.string({ description: 'Why, for the history.' }),
  }),
});

const UnmatchedRef = builder.objectRef<UnmatchedCase>('UnmatchedCase').implement({
  description: 'A case that was not recorded, since it leads to no one test file.',
  fields: (t) => ({
    name: t.exposeString('name', { description: 'Its name.' }),
    outcome: t.expose('outcome', { type: Outcome, description: 'How it ended.' }),
    place: t.string({
      nullable: true,
      description: 'Where its report says that it is.',
      resolve: (each) => each.file ?? each.classname ?? each.suite,
    }),
    reason: t.exposeString('reason', { description: 'Why it was not matched.' }),
  }),
});

const ResultsPayload = builder.objectRef<Committed<RecordedCases>>('TestResultsPayload').implement({
  description: 'The result of recording a test run.',
  interfaces: [PayloadRef],
  fields: (t) => ({
    runs: t.field({
      type: [RunRef],
      description: 'One for each test file.',
      resolve: ({ graph, result }) => result.runs.map((run) => ({ graph, run })),
    }),
    unmatched: t.field({
      type: [UnmatchedRef],
      description: 'The cases that were left out.',
      resolve: ({ result }) => result.unmatched,
    }),
  }),
});

builder.mutationField('recordTestResults', (t) =>
  t.field({
    type: ResultsPayload,
    description:
      'Records a run of each test file that has cases here. A file fails when any of its cases does.',
    args: {
      input: t.arg({
        type: RecordTestResultsInput,
        required: true,
        description: 'The cases, and their project.',
      }),
    },
    resolve: (_, { input }, context) =>
      commitEdit(
        context,
        input,
        (draft) => recordTestCases(draft, input.cases, inThePast(input).at),
        ({ runs }) => `Record the results of ${counted(runs.length, 'test')}`,
      ),
  }),
);
