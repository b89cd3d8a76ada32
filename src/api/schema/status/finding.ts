import { auditor } from '../../../features/index.js';
import { liesIn } from '../../../model/file-patterns.js';
import { SEVERITIES, type Finding, type Severity } from '../../../model/finding.js';
import type { Graph } from '../../../model/graph.js';
import { kindOf } from '../../../model/keys.js';
import { layerOf } from '../../../model/kinds.js';
import { groupBy } from '../../../model/lists.js';
import { builder } from '../../builder.js';
import { pageOf, sorted, type Order, type Page, type PageArgs } from '../../paging.js';
import { connectionOf, pageArgs } from '../connections.js';
import { ItemRef, itemView, ProjectRef, SourceRef, type InGraph, type ProjectView } from '../refs.js';
import { LayerEnum, SeverityEnum } from '../vocabulary.js';

export const FindingRef = builder.objectRef<InGraph<Finding>>('Finding').implement({
  description: 'Something that is wrong, or worth knowing, and what to do about it.',
  fields: (t) => ({
    check: t.exposeString('check', { description: 'Such as `ORPHAN_CODE`. `server.checks` lists them.' }),
    severity: t.expose('severity', { type: SeverityEnum, description: 'How much it matters.' }),
    message: t.exposeString('message', { description: 'What was found.' }),
    fix: t.exposeString('fix', { nullable: true, description: 'How to put it right.' }),
    item: t.field({
      type: ItemRef,
      nullable: true,
      description: 'The item concerned. Null when the finding is about a file.',
      resolve: ({ graph, key }) => (key === null ? null : itemView(graph, graph.item(key))),
    }),
    source: t.expose('source', {
      type: SourceRef,
      nullable: true,
      description: 'Where to look. Null when no file is concerned.',
    }),
  }),
});

export const FindingConnection = connectionOf<InGraph<Finding>>(FindingRef);

const FindingFilter = builder.inputType('FindingFilter', {
  description: 'A finding has to meet every part that is given. Within a list, any one value will do.',
  fields: (t) => ({
    checks: t.stringList({ description: 'Such as `ORPHAN_CODE`. A check that does not exist is an error.' }),
    severities: t.field({ type: [SeverityEnum], description: 'How much it matters.' }),
    layers: t.field({ type: [LayerEnum], description: 'The layer of the item concerned.' }),
    path: t.string({ description: 'A file or folder that it points into.' }),
  }),
});

const WORST_FIRST: Order<Finding> = {
  name: 'findings',
  position: ({ severity, check, source, key, message }) => [
    SEVERITIES.indexOf(severity),
    check,
    source?.path ?? null,
    source?.line ?? null,
    key,
    message,
  ],
};

export function findingPage(
  graph: Graph,
  members: readonly Finding[],
  args: PageArgs & { filter?: typeof FindingFilter.$inferInput | null },
): Page<InGraph<Finding>> {
  const { severities, layers, path } = args.filter ?? {};
  const inLayer = (key: string | null): boolean => {
    const kind = kindOf(key ?? '');
    return kind !== undefined && (layers ?? []).some((layer) => layer === layerOf(kind));
  };
  const where = ({ severity, source, key }: Finding): boolean =>
    (severities?.includes(severity) ?? true) &&
    (!layers || inLayer(key)) &&
    (!path || (source !== null && liesIn(source.path, path)));
  return pageOf({ members, order: WORST_FIRST, where, view: (finding) => ({ graph, ...finding }) }, args);
}

interface FindingCount {
  readonly check: string;
  readonly severity: Severity;
  readonly count: number;
}

const FindingCountRef = builder.objectRef<FindingCount>('FindingCount').implement({
  description: 'How many findings one check has at one severity.',
  fields: (t) => ({
    check: t.exposeString('check', { description: 'The check.' }),
    severity: t.expose('severity', { type: SeverityEnum, description: 'The severity.' }),
    count: t.exposeInt('count', { description: 'The number of findings.' }),
  }),
});

function countsOf(graph: Graph): FindingCount[] {
  const groups = [...groupBy(auditor.findingsOf(graph), ({ severity }) => severity).values()].flatMap(
    (group) => [...groupBy(group, ({ check }) => check).values()],
  );
  const counts = groups.map((group) => ({ ...(group[0] as Finding), count: group.length }));
  return [...sorted<Finding & FindingCount>(counts, WORST_FIRST)];
}

async function auditedGraph(project: ProjectView): Promise<Graph> {
  const graph = await project.graph();
  await auditor.audited(graph);
  return graph;
}

builder.objectFields(ProjectRef, (t) => ({
  findings: t.field({
    type: FindingConnection,
    description: 'What reading its files and auditing its graph found, worst first.',
    args: { ...pageArgs(t), filter: t.arg({ type: FindingFilter, description: 'Which findings.' }) },
    resolve: (project, args) =>
      (args.filter?.checks ? project.graph() : auditedGraph(project)).then((graph) =>
        findingPage(graph, auditor.findingsOf(graph, args.filter?.checks), args),
      ),
  }),
  findingCounts: t.field({
    type: [FindingCountRef],
    description: 'Each check that found something, worst first.',
    resolve: (project) => auditedGraph(project).then(countsOf),
  }),
}));

builder.interfaceField(ItemRef, 'findings', (t) =>
  t.field({
    type: FindingConnection,
    description: 'The findings about it, worst first.',
    args: pageArgs(t),
    resolve: ({ graph, item }, args) =>
      auditor.audited(graph).then(() => findingPage(graph, auditor.findingsAbout(graph, item), args)),
  }),
);
