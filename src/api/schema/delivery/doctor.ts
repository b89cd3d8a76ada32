import type { GapClass } from '../../../features/delivery/checks.js';
import { stageCountsOf, type StageCount } from '../../../features/delivery/flow.js';
import { diagnosisOf, gapsOf, type Gap } from '../../../features/delivery/health.js';
import { pagesAround, type GeneratedPage } from '../../../features/delivery/keel/pages.js';
import { auditor } from '../../../features/index.js';
import type { Severity } from '../../../model/finding.js';
import { itemNamed } from '../../../model/references.js';
import { builder, described } from '../../builder.js';
import { pageOf } from '../../paging.js';
import { connectionOf, pageArgs } from '../connections.js';
import { ProjectRef, type InGraph } from '../refs.js';
import { FindingConnection, findingPage } from '../status/finding.js';

const GapClassEnum = builder.enumType('GapClass', {
  description: 'What a gap is in.',
  values: described<GapClass>({
    STRUCTURE: 'Files, front matter, ids and dates.',
    PLANNING: 'What plans say, and their statuses.',
    LINEAGE: 'The links from goals to criteria.',
    PROOF: 'Verification and evidence.',
    KNOWLEDGE: 'Reflections and what came of them.',
  }),
});

const countOf = ({ findings }: Gap, level: Severity): number =>
  findings.filter(({ severity }) => severity === level).length;

const GapRef = builder.objectRef<InGraph<Gap>>('Gap').implement({
  description: "The doctor's findings of one class.",
  fields: (t) => ({
    class: t.expose('class', { type: GapClassEnum, description: 'The class.' }),
    errors: t.int({ description: 'How many are errors.', resolve: (gap) => countOf(gap, 'ERROR') }),
    warnings: t.int({ description: 'How many are warnings.', resolve: (gap) => countOf(gap, 'WARNING') }),
    findings: t.field({
      type: FindingConnection,
      description: 'Worst first.',
      args: pageArgs(t),
      resolve: ({ graph, findings }, args) => findingPage(graph, findings, args),
    }),
  }),
});

const StageCountRef = builder.objectRef<StageCount>('StageCount').implement({
  description: 'How many items of one kind are at one stage.',
  fields: (t) => ({
    kind: t.exposeString('kind', { description: 'The kind.' }),
    stage: t.exposeString('stage', { description: 'The stage.' }),
    count: t.exposeInt('count', { description: 'The number of items.' }),
  }),
});

const GeneratedPageRef = builder.objectRef<GeneratedPage>('GeneratedPage').implement({
  description: 'Markdown that is made from the graph for a Keel board. `trk generate` writes it.',
  fields: (t) => ({
    path: t.exposeString('path', { description: 'Its file in the repository.' }),
    region: t.exposeBoolean('region', {
      description: "True when it goes between the file's GENERATED markers, false when it is the whole file.",
    }),
    text: t.exposeString('text', { description: 'The Markdown.' }),
  }),
});
const GeneratedPageConnection = connectionOf<GeneratedPage>(GeneratedPageRef);

builder.objectFields(ProjectRef, (t) => ({
  doctor: t.field({
    type: FindingConnection,
    description:
      'The findings that bear on the health of its planning files, worst first. It is healthy when there is none.',
    args: pageArgs(t),
    resolve: (project, args) =>
      project.graph().then((graph) => findingPage(graph, diagnosisOf(graph, auditor), args)),
  }),
  gaps: t.field({
    type: [GapRef],
    description: "The doctor's findings by class.",
    resolve: (project) =>
      project.graph().then((graph) => gapsOf(graph, auditor).map((gap) => ({ graph, ...gap }))),
  }),
  stageCounts: t.field({
    type: [StageCountRef],
    description: 'Its bearings, ADRs, epics, voyages and tickets by stage.',
    resolve: (project) => project.graph().then(stageCountsOf),
  }),
  generatedPages: t.field({
    type: GeneratedPageConnection,
    description: "The generated parts of its Keel board's READMEs, and the reports of done voyages.",
    args: {
      ...pageArgs(t),
      around: t.arg.string({ description: 'Only the pages on which this item shows.' }),
    },
    resolve: async (project, args) => {
      const graph = await project.graph();
      const members = pagesAround(graph, args.around ? itemNamed(graph, args.around) : undefined);
      return pageOf(
        { members, order: { name: 'pages', position: ({ path }) => [path] }, view: (page) => page },
        args,
      );
    },
  }),
}));
