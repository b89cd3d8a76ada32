import {
  searchTextOf,
  triageOf,
  type Mode,
  type StepName,
  type Triage,
  type TriageStep,
} from '../../../core/analysis/triage.js';
import { invalid } from '../../../model/errors.js';
import { byKey } from '../../../model/lists.js';
import { search } from '../../../store/search.js';
import { builder, described } from '../../builder.js';
import { ItemRef, ProjectRef, type InGraph } from '../refs.js';
import { inGraph, itemViews } from '../views.js';

const MAX_PATHS = 100;
const MAX_TEXT_LENGTH = 10_000;

const ModeEnum = builder.enumType('TriageMode', {
  description: 'How a piece of work is to be handled.',
  values: described<Mode>({
    RESEARCH: 'A question. Read, and create nothing.',
    ARCHAEOLOGY: 'A question of why. Read the decisions and the history.',
    TRIVIAL: 'A small cosmetic fix. Just do it.',
    NON_TRIVIAL: 'Anything else. Take the five steps.',
  }),
});

const StepEnum = builder.enumType('TriageStepName', {
  description: 'The five steps of work that is not trivial.',
  values: described<StepName>({
    INTAKE: 'Find the spec.',
    CONSTRAIN: 'Check the ADRs and principles.',
    SCOPE: 'Find or write the ticket.',
    EXECUTE: 'Change the code.',
    RECONCILE: 'Bring the specs, ADRs and ticket up to date.',
  }),
});

const StepRef = builder.objectRef<InGraph<TriageStep>>('TriageStep').implement({
  description: 'One step, with what the graph has for it.',
  fields: (t) => ({
    name: t.expose('name', { type: StepEnum, description: 'Which step.' }),
    instruction: t.exposeString('instruction', { description: 'What to do, given what was found.' }),
    items: t.field({
      type: [ItemRef],
      description: 'What was found, closest first.',
      resolve: ({ graph, items }) => itemViews(graph, items),
    }),
  }),
});

const TriageRef = builder.objectRef<InGraph<Triage>>('Triage').implement({
  description: 'How a piece of work enters the project.',
  fields: (t) => ({
    mode: t.expose('mode', { type: ModeEnum, description: 'How to handle it.' }),
    reason: t.exposeString('reason', { description: 'The rule that decided that.' }),
    reading: t.field({
      type: [ItemRef],
      description: 'For a question, what to read.',
      resolve: ({ graph, reading }) => itemViews(graph, reading),
    }),
    steps: t.field({
      type: [StepRef],
      description: 'The five steps, for work that is not trivial.',
      resolve: ({ graph, steps }) => steps.map(inGraph(graph)),
    }),
  }),
});

builder.objectField(ProjectRef, 'triage', (t) =>
  t.field({
    type: TriageRef,
    description:
      'Sorts a request by fixed rules on its English wording, and finds what the graph has about it.',
    args: {
      text: t.arg.string({ required: true, description: 'The request.' }),
      paths: t.arg.stringList({ description: 'The files or folders that it would touch.' }),
    },
    async resolve(project, { text, paths }, { store }) {
      if (text.trim() === '' || text.length > MAX_TEXT_LENGTH)
        throw invalid(`The text has to be 1 to ${MAX_TEXT_LENGTH} characters long.`);
      if (paths && paths.length > MAX_PATHS)
        throw invalid(`Give ${MAX_PATHS} paths at most. Name their folders instead.`);
      const graph = await project.graph();
      const hits = (await search(store, graph, searchTextOf(text))).sort(
        (a, b) => b.score - a.score || byKey(a.item, b.item),
      );
      return { graph, ...triageOf(graph, { text, paths: paths ?? [], hits }) };
    },
  }),
);
