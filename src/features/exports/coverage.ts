import { COVERAGE_STATES } from '../../core/analysis/coverage-reasons.js';
import { decidingReasons, reasonFor, symbolsOfReason } from '../../core/analysis/coverage-wording.js';
import {
  assessmentOf,
  coverageBySpec,
  coverageOf,
  isCovered,
  stateOf,
  type Tally,
} from '../../core/analysis/coverage.js';
import type { Graph } from '../../model/graph.js';
import type { JsonObject } from '../../model/json.js';
import { mapSteps, type Steps } from '../../model/scheduler.js';
import { unitName } from '../../model/symbols.js';
import { asRead } from './order.js';
import type { Table, Tabulation, Value } from './tables/table.js';
import { placeText } from './text.js';

export function* coverageTableSteps(graph: Graph, summary: boolean): Steps<Tabulation> {
  const whole = coverageOf(graph);
  const specs = asRead(coverageBySpec(graph).map((tally) => ({ ...tally.spec, tally })));
  const requirements = yield* mapSteps(asRead(summary ? [] : whole.requirements), (item) => ({
    key: item.key,
    title: item.title,
    specs: graph
      .targets(item.key, 'part_of', 'spec')
      .map(({ key }) => key)
      .sort(),
    state: stateOf(graph, item),
    covered: isCovered(stateOf(graph, item)),
    reason: reasonFor(graph, item),
    origin: assessmentOf(graph, item).origin ?? null,
    stale: assessmentOf(graph, item).isStale,
    symbols: decidingReasons(graph, item)
      .flatMap(symbolsOfReason)
      .map((unit) => ({ reference: unitName(unit), line: unit.symbol.line, endLine: unit.symbol.end })),
    source: item.source && { ...item.source },
  }));

  const bySpec: Table = {
    name: 'Specs',
    headers: ['Spec', 'Title', 'Requirements', 'Covered', 'Percent', ...COVERAGE_STATES],
    rows: [
      ...specs.map(({ key, title, tally }) => [key, title, ...figuresOf(tally)]),
      ['Total', null, ...figuresOf(whole)],
    ],
  };
  const details: Table = {
    name: 'Requirements',
    headers: ['Key', 'Title', 'Spec', 'Coverage', 'Covered', 'Reason', 'Source'],
    rows: requirements.map((row) => [
      row.key,
      row.title,
      row.specs,
      row.state,
      row.covered,
      row.reason,
      placeText(row.source),
    ]),
  };
  return {
    subject: 'coverage',
    title: 'Coverage',
    tables: summary ? [bySpec] : [bySpec, details],
    json: {
      ...tallyJson(whole),
      specs: specs.map(({ key, title, tally }) => ({ key, title, ...tallyJson(tally) })),
      ...(!summary && { requirements }),
    },
  };
}

function figuresOf({ total, covered, percent, states }: Tally): Value[] {
  return [total, covered, percent, ...states.map(({ count }) => count)];
}

function tallyJson({ total, covered, percent, states }: Tally): JsonObject {
  return {
    total,
    covered,
    percent,
    states: Object.fromEntries(states.map(({ state, count }) => [state, count])),
  };
}
