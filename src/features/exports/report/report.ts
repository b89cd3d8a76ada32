import { isProperlyClosed } from '../../../core/analysis/closing.js';
import { coverageOf } from '../../../core/analysis/coverage.js';
import { readinessOf } from '../../../core/analysis/readiness.js';
import { type Auditor } from '../../../core/auditor.js';
import type { Severity } from '../../../model/finding.js';
import type { Graph } from '../../../model/graph.js';
import type { Item } from '../../../model/item.js';
import { nameOf } from '../../../model/keys.js';
import { LAYER_NAMES, LAYERS, type Layer } from '../../../model/kinds.js';
import { byKey, counted, unique } from '../../../model/lists.js';
import { VERSION } from '../../../model/version.js';
import { checkResults, type CheckResult } from '../findings.js';
import { pluralOf } from '../matrix.js';
import { placeText } from '../text.js';
import { coverageSection } from './coverage.js';
import { each, later, markup, type Html } from './html.js';
import { bar, figure, percentFigure, SHOWN_AT_ONCE, tag } from './parts.js';
import { STYLE } from './style.js';

/** What a report says of its project that the graph does not hold. */
export interface Masthead {
  readonly name: string;
  readonly description: string | null;
  /** Absent at revision 0. */
  readonly commit?: { readonly at: Date; readonly gitCommit: string | null };
}

/** One page that loads nothing and runs nothing, so it can be mailed, attached or printed. */
export function reportOf(graph: Graph, auditor: Auditor, { name, description, commit }: Masthead): Html {
  const results = checkResults(graph, auditor);
  const facts = [
    `Revision ${graph.revision}`,
    commit && `${commit.at.toISOString().slice(0, 16).replace('T', ' ')} UTC`,
    commit?.gitCommit && `git ${commit.gitCommit.slice(0, 10)}`,
  ];
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${name}: traceability report</title>
${STYLE}
</head>
<body>
<header><span class="eyebrow">Traceability report</span><h1>${name}</h1>
${description && markup`<p>${description}</p>`}<p class="soft">${facts.filter(Boolean).join(' · ')}</p></header>
<main>
<nav class="tiles">${later(() => tiles(graph, results))}</nav>
${later(() => coverageSection(graph))}
${later(() => readinessSection(graph))}
${findingsSection(results)}
${inventorySection(graph)}
</main>
<footer>Made by trk ${VERSION} from ${graph.project.slug} at revision ${graph.revision}. Percentages are rounded down.</footer>
</body>
</html>
`;
}

function tiles(graph: Graph, results: readonly CheckResult[]): Html[] {
  const tile = (anchor: string, label: string, value: string, note: string): Html =>
    markup`<a class="tile" href="#${anchor}"><span class="eyebrow">${label}</span><strong>${value}</strong><span class="soft">${note}</span></a>`;
  const share = (some: readonly Item[], test: (item: Item) => boolean): string =>
    `${figure(some.filter(test).length)} of ${figure(some.length)}`;
  const { percent, covered, total } = coverageOf(graph);
  const useCases = graph.items('use_case');
  const done = graph.items('ticket').filter(({ phase }) => phase === 'DONE');
  const findings = results.flatMap((result) => result.findings);
  const count = (level: Severity): string =>
    counted(findings.filter(({ severity }) => severity === level).length, level.toLowerCase());
  return [
    tile(
      'coverage',
      'Coverage',
      percentFigure(percent),
      `${figure(covered)} of ${figure(total)} requirements`,
    ),
    useCases.length > 0 &&
      tile(
        'readiness',
        'Ready',
        share(useCases, (item) => readinessOf(graph, item).ready),
        'use cases are ready',
      ),
    done.length > 0 &&
      tile(
        'findings',
        'Properly closed',
        share(done, (item) => isProperlyClosed(graph, item)),
        'done tickets have proof',
      ),
    tile('findings', 'Findings', figure(findings.length), `${count('ERROR')}, ${count('WARNING')}`),
  ].filter((shown) => shown !== false);
}

function readinessSection(graph: Graph): Html | false {
  const useCases = graph.items('use_case').toSorted(byKey);
  return (
    useCases.length > 0 &&
    markup`<h2 id="readiness">Readiness</h2>
<p class="soft">Is it ready? Each figure is the mean of how far a use case's categories of needs are met.</p>
<div class="cards">${each(useCases, (useCase) => useCaseCard(graph, useCase))}</div>`
  );
}

function useCaseCard(graph: Graph, useCase: Item): Html {
  const { percent, ready, categories } = readinessOf(graph, useCase);
  const missing = categories.flatMap((category) => category.missing);
  const reached = percent ?? 0;
  return markup`<article class="card"><header><b>${useCase.title}<small>${nameOf(useCase.key)}</small></b>
<b class="figure">${ready && tag('good', 'ready')} ${percentFigure(percent)}</b></header>
${bar([
  { tone: 'good', size: reached, label: `${reached}% in place` },
  { tone: 'none', size: 100 - reached, label: `${100 - reached}% missing` },
])}
<p>${categories.length === 0 && tag('none', 'requires nothing yet')}${categories.map(
    ({ name, met, total }) => markup`${tag(met === total ? 'good' : 'WARNING', `${name} ${met}/${total}`)} `,
  )}</p>
${missing.length > 0 && markup`<ul>${missing.map(({ name, reason }) => markup`<li><b>${name}</b>: ${reason}</li>`)}</ul>`}</article>
`;
}

function findingsSection(results: readonly CheckResult[]): Html {
  const failed = results.filter(({ findings }) => findings.length > 0);
  return markup`<h2 id="findings">Findings</h2>
<p class="soft">What has drifted or is broken? ${results.length - failed.length} of ${results.length} checks found nothing.</p>
${each(failed, ({ check, meaning, severity, findings }) => {
  const fixes = unique(findings.map(({ fix }) => fix));
  const common = fixes.length === 1 ? fixes[0] : null;
  return markup`<details class="list"${findings.length <= SHOWN_AT_ONCE && markup` open`}><summary class="plain">
<span><b>${meaning}</b><small>${check}${common && ` · ${common}`}</small></span>${tag(severity, counted(findings.length, severity === 'INFO' ? 'note' : severity.toLowerCase()))}</summary>
<table><thead><tr><th style="width:62%">Finding</th><th>Where</th></tr></thead>${each(
    findings,
    ({ message, fix, source }) =>
      markup`<tr><td>${message}${!common && markup`<small>${fix}</small>`}</td><td class="soft">${placeText(source)}</td></tr>
`,
  )}</table></details>
`;
})}`;
}

function inventorySection(graph: Graph): Html {
  const rows = LAYER_NAMES.flatMap((layer) => {
    const { question, kinds } = LAYERS[layer];
    const counts = kinds.flatMap((kind) => {
      const { length } = graph.items(kind);
      return length === 0 ? [] : `${pluralOf(kind)} ${figure(length)}`;
    });
    return counts.length === 0
      ? []
      : markup`<tr><td><b>${layerTitle(layer)}</b></td><td class="soft">${question}</td><td>${counts.join(' · ')}</td></tr>`;
  });
  return markup`<h2>What the graph holds</h2>
<table><thead><tr><th style="width:18%">Layer</th><th style="width:24%">Question</th><th>Items</th></tr></thead>${rows}</table>`;
}

function layerTitle(layer: Layer): string {
  return layer === 'ADRS' ? 'ADRs' : layer.charAt(0) + layer.slice(1).toLowerCase();
}
