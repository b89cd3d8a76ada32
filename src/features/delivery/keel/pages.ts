// The generated parts of a Keel board. They hold no time, so generating twice changes nothing.
import { posix } from 'node:path';
import { stateOf } from '../../../core/analysis/coverage.js';
import type { Graph } from '../../../model/graph.js';
import { textField, type Item } from '../../../model/item.js';
import { nameOf } from '../../../model/keys.js';
import { unique } from '../../../model/lists.js';
import { keelIdFrom } from '../ids.js';
import { chainsOf, evidenceOf, methodOf, proofStateOf } from '../proofs.js';
import { isAt, isKeel, stageOf } from '../stages.js';
import {
  allOf,
  criteriaOf,
  epicOf,
  folderOf,
  localIdOf,
  storiesOf,
  storyOf,
  voyageOf,
  voyagesOf,
} from '../hierarchy.js';
import { inlineText, markdownTable, unitText } from '../markdown.js';

export interface GeneratedPage {
  readonly path: string;
  /** True when the text goes between the file's GENERATED markers, false when it is the whole file. */
  readonly region: boolean;
  readonly text: string;
}

function linkTo(item: Item, folder: string, label = item.title): string {
  if (!item.source) return inlineText(label);
  const href = encodeURI(posix.relative(`/${folder}`, `/${item.source.path}`)).replace(
    /[()#?]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16)}`,
  );
  return `[${inlineText(label)}](${href})`;
}

function progressOf(items: readonly Item[]): string {
  return `${items.filter((item) => isAt(item, 'done')).length}/${items.length}`;
}

function boardPage(graph: Graph, board: string): GeneratedPage {
  const kinds = { Bearings: 'bearing', Decisions: 'adr', Epics: 'epic', Voyages: 'voyage' } as const;
  const sections = Object.entries(kinds).flatMap(([title, kind]) => {
    const rows = allOf(graph, kind)
      .filter((item) => isKeel(item) && item.source?.path.startsWith(`${board}/`))
      .map((item) => [
        linkTo(item, board),
        stageOf(item),
        ...(kind === 'epic' || kind === 'voyage' ? [progressOf(storiesOf(graph, item))] : []),
      ]);
    return rows[0]
      ? `## ${title}\n\n${markdownTable(['Title', 'Status', 'Stories done'].slice(0, rows[0].length), rows)}`
      : [];
  });
  return { path: `${board}/README.md`, region: true, text: sections.join('\n\n') || 'The board is empty.' };
}

function readmeOf(graph: Graph, plan: Item): GeneratedPage {
  const [folder, stories] = [folderOf(plan), storiesOf(graph, plan)];
  const table =
    plan.kind === 'epic'
      ? markdownTable(
          ['Voyage', 'Status', 'Stories'],
          voyagesOf(graph, plan).map((voyage) => [
            linkTo(voyage, folder),
            stageOf(voyage),
            progressOf(storiesOf(graph, voyage)),
          ]),
        )
      : markdownTable(
          ['Title', 'Type', 'Status'],
          stories.map((story) => [
            linkTo(story, folder),
            inlineText(textField(story, 'type') ?? ''),
            stageOf(story),
          ]),
        );
  return {
    path: plan.source?.path ?? '',
    region: true,
    text: `**Progress:** ${progressOf(stories)} stories done\n\n${table}`,
  };
}

/** A requirement's status is its coverage, so a marker with no evidence behind it is not called verified. */
function complianceOf(graph: Graph, voyage: Item): string {
  const links = (items: readonly Item[], label: (item: Item) => string): string =>
    unique(items)
      .map((item) => linkTo(item, folderOf(voyage), label(item)))
      .join(', ');
  const rows = chainsOf(graph, voyage).map(({ requirement, criteria, phases }) => [
    inlineText(localIdOf(requirement)),
    stateOf(graph, requirement),
    phases.join(', '),
    links(
      criteria.flatMap((criterion) => storyOf(graph, criterion) ?? []),
      ({ key }) => nameOf(key),
    ),
    links(
      criteria.flatMap((criterion) => evidenceOf(graph, criterion)),
      ({ title }) => title,
    ),
  ]);
  return `# Compliance Report: ${inlineText(voyage.title)}\n\n${markdownTable(['Requirement', 'Status', 'Phases', 'Stories', 'Evidence'], rows)}`;
}

function reportOf(graph: Graph, voyage: Item): string {
  const stories = storiesOf(graph, voyage);
  const sections = stories.map((story) => {
    const rows = criteriaOf(graph, story).map((criterion) => [
      inlineText(criterion.title),
      inlineText(methodOf(criterion) ?? ''),
      proofStateOf(graph, criterion),
    ]);
    return `## ${linkTo(story, folderOf(voyage))}\n\n${markdownTable(['Criterion', 'Method', 'Proof'], rows)}`;
  });
  return [
    `# Voyage Report: ${inlineText(voyage.title)}`,
    `**Progress:** ${progressOf(stories)} stories done`,
    ...sections,
  ].join('\n\n');
}

function synthesisOf(graph: Graph, voyage: Item): string | undefined {
  const units = unique(
    storiesOf(graph, voyage).flatMap(({ key }) => graph.referrers(key, 'informs', 'knowledge')),
  );
  const copies = allOf(graph, 'knowledge')
    .filter((unit) => units.includes(unit))
    .map((unit) =>
      unitText(keelIdFrom(voyage.key + unit.key), unit.title, (field) =>
        field === 'linked_knowledge_ids' ? nameOf(unit.key) : textField(unit, field),
      ),
    );
  return copies.length > 0
    ? [`# Knowledge: ${inlineText(voyage.title)}`, '## Synthesis', ...copies].join('\n\n')
    : undefined;
}

function pagesOfPlan(graph: Graph, plan: Item): GeneratedPage[] {
  const reports =
    plan.kind === 'voyage' && isAt(plan, 'done')
      ? {
          'COMPLIANCE_REPORT.md': complianceOf(graph, plan),
          'VOYAGE_REPORT.md': reportOf(graph, plan),
          'KNOWLEDGE.md': synthesisOf(graph, plan),
        }
      : {};
  const pages = Object.entries(reports).flatMap(([name, text]) =>
    text ? { path: `${folderOf(plan)}/${name}`, region: false, text } : [],
  );
  return [readmeOf(graph, plan), ...pages];
}

/** The folder of the board that a Keel item is in. */
function boardOf({ source }: Item): string {
  return (
    /^(.*)\/(?:epics\/[^/]+(?:\/voyages\/[^/]+)?|stories\/[^/]+|bearings\/[^/]+|adrs(?:\/[^/]+)?)\/[^/]+$/i.exec(
      source?.path ?? '',
    )?.[1] ?? '.'
  );
}

/** The pages on which an item shows, or with none given, all of them. */
export function pagesAround(graph: Graph, item?: Item): GeneratedPage[] {
  const around = item
    ? [item, voyageOf(graph, item), epicOf(graph, item), ...graph.referrers(item.key, 'serves', 'epic')]
    : (['bearing', 'adr', 'epic', 'voyage'] as const).flatMap((kind) => allOf(graph, kind));
  const own = unique(around.flatMap((each) => (each && isKeel(each) ? each : [])));
  return [
    ...unique(own.map(boardOf)).map((board) => boardPage(graph, board)),
    ...own
      .filter(({ kind }) => kind === 'epic' || kind === 'voyage')
      .flatMap((plan) => pagesOfPlan(graph, plan)),
  ];
}
