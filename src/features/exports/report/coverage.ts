import type { CoverageState } from '../../../core/analysis/coverage-reasons.js';
import { reasonFor } from '../../../core/analysis/coverage-wording.js';
import { coverageBySpec, coverageOf, isCovered, stateOf } from '../../../core/analysis/coverage.js';
import { percentOf } from '../../../core/analysis/percent.js';
import type { Graph } from '../../../model/graph.js';
import type { Item } from '../../../model/item.js';
import { nameOf } from '../../../model/keys.js';
import { counted, groupBy } from '../../../model/lists.js';
import { asRead } from '../order.js';
import { each, markup, type Html } from './html.js';
import { bar, figure, percentFigure, SHOWN_AT_ONCE, tag } from './parts.js';

/** Best first, as a bar fills. */
const MEANINGS: Record<CoverageState, string> = {
  VERIFIED: 'A passing test or intact evidence is behind it.',
  IMPLEMENTED: 'Code, or a test with no result yet, is behind it.',
  CLAIMED: 'A done ticket cites it, with nothing behind it.',
  PLANNED: 'An unfinished ticket cites it.',
  UNPLANNED: 'Nothing cites it.',
  FAILING: 'A test failed, or evidence is changed or missing.',
};

interface Group {
  readonly title: string;
  readonly name: string;
  readonly requirements: readonly Item[];
}

export function coverageSection(graph: Graph): Html {
  const { requirements } = coverageOf(graph);
  const heading = markup`<h2 id="coverage">Coverage</h2>`;
  if (requirements.length === 0)
    return markup`${heading}<p class="soft">This project has no requirements.</p>`;

  const gaps = asRead(requirements.filter((item) => !isCovered(stateOf(graph, item))));
  const groups = groupsOf(graph)
    .map((group) => ({ ...group, ...coveredIn(graph, group) }))
    .sort((a, b) => (a.percent ?? 0) - (b.percent ?? 0) || b.requirements.length - a.requirements.length);
  const rest = groups.slice(SHOWN_AT_ONCE);
  const rows = (some: readonly Group[]): Html => markup`${each(some, (group) => groupRow(graph, group))}`;
  return markup`${heading}
<p class="soft">Was it built? A requirement is covered when it is verified or implemented.</p>
<div class="whole">${stateBar(graph, requirements)}</div>
<ul class="legend">${sharesOf(graph, requirements).map(
    ({ tone, label }) => markup`<li class="${tone}"><b>${label}</b><small>${MEANINGS[tone]}</small></li>`,
  )}</ul>
<h3>By spec, least covered first</h3>
${rows(groups.slice(0, SHOWN_AT_ONCE))}
${rest.length > 0 && folded(`${counted(rest.length, 'more spec')}, from ${percentFigure(rest[0]?.percent ?? null)} up`, false, rows(rest))}
${
  gaps.length > 0 &&
  markup`<h3>Gaps</h3>${folded(
    `${counted(gaps.length, 'requirement')} not covered`,
    gaps.length <= SHOWN_AT_ONCE,
    requirementTable(graph, gaps),
  )}`
}`;
}

/** Each spec that has requirements, and those that are in no spec, so that the rows add up to the whole. */
function groupsOf(graph: Graph): Group[] {
  const specs = asRead(coverageBySpec(graph).map(({ spec, requirements }) => ({ ...spec, requirements })));
  const held = new Set(specs.flatMap(({ requirements }) => requirements));
  return [
    ...specs.map(({ key, title, requirements }) => ({ title, name: nameOf(key), requirements })),
    {
      title: 'In no spec',
      name: '',
      requirements: coverageOf(graph).requirements.filter((item) => !held.has(item)),
    },
  ].filter(({ requirements }) => requirements.length > 0);
}

function coveredIn(graph: Graph, { requirements }: Group): { covered: number; percent: number | null } {
  const covered = requirements.filter((item) => isCovered(stateOf(graph, item))).length;
  return { covered, percent: percentOf(covered, requirements.length) };
}

function sharesOf(
  graph: Graph,
  requirements: readonly Item[],
): { tone: CoverageState; size: number; label: string }[] {
  const byState = groupBy(requirements, (item) => stateOf(graph, item));
  return (Object.keys(MEANINGS) as CoverageState[]).map((tone) => {
    const size = byState.get(tone)?.length ?? 0;
    return { tone, size, label: `${figure(size)} ${tone.toLowerCase()}` };
  });
}

function stateBar(graph: Graph, requirements: readonly Item[]): Html {
  return bar(sharesOf(graph, requirements));
}

function folded(summary: string, open: boolean, content: Html): Html {
  return markup`<details class="list"${open && markup` open`}><summary class="plain"><b>${summary}</b></summary>${content}</details>`;
}

function groupRow(graph: Graph, group: Group): Html {
  const { title, name, requirements } = group;
  const { covered, percent } = coveredIn(graph, group);
  return markup`<details><summary><span>${title}${name !== title && markup`<small>${name}</small>`}</span>
${stateBar(graph, requirements)}<span class="figure soft">${covered} of ${requirements.length}</span>
<b class="figure">${percentFigure(percent)}</b></summary>${requirementTable(graph, asRead(requirements))}</details>
`;
}

function requirementTable(graph: Graph, requirements: readonly Item[]): Html {
  return markup`<table><thead><tr><th>Requirement</th><th class="narrow">State</th><th>Why</th></tr></thead>
${each(requirements, (item) => {
  const state = stateOf(graph, item);
  return markup`<tr><td>${item.title}<small>${nameOf(item.key)}</small></td><td>${tag(state, state.toLowerCase())}</td><td class="soft">${reasonFor(graph, item)}</td></tr>
`;
})}</table>`;
}
