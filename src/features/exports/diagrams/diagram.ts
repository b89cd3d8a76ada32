import { isCurrent, stateOf } from '../../../core/analysis/coverage.js';
import type { Trace } from '../../../core/analysis/trace.js';
import type { Graph } from '../../../model/graph.js';
import type { Item } from '../../../model/item.js';
import { nameOf } from '../../../model/keys.js';
import { layerOf, type Layer } from '../../../model/kinds.js';
import { identityOf, ruleOf, type LinkType } from '../../../model/link.js';
import { compareText, unique } from '../../../model/lists.js';
import { asRead } from '../order.js';
import { inert } from '../text.js';

/** Ids are numbers of our own, so users' text appears in labels only. */
export interface Diagram {
  readonly nodes: readonly DiagramNode[];
  /** Each points downstream. */
  readonly edges: readonly Record<'from' | 'to' | 'label', string>[];
}

interface DiagramNode {
  readonly id: string;
  readonly lines: readonly string[];
  readonly layer: Layer | 'OTHER';
  readonly isRoot: boolean;
}

export const FILLS: Record<Layer | 'OTHER', string> = {
  OTHER: '#ffffff',
  STRATEGY: '#fde8d4',
  CONSTITUTION: '#f3e3f7',
  ROADMAP: '#fdf3c9',
  SPECS: '#dbeafe',
  ADRS: '#e7e5fb',
  TICKETS: '#d7f3f0',
  CODE: '#e5e9ee',
  VALIDATION: '#dcf3d9',
  BENCHMARKS: '#fbe0e4',
};

/** How a link reads from its `to` end. */
const READ_BACKWARD: Partial<Record<LinkType, string>> = {
  part_of: 'contains',
  serves: 'served by',
  refines: 'refined by',
  implements: 'implemented by',
  addresses: 'addressed by',
  verifies: 'verified by',
  provides: 'provided by',
  measures: 'measured by',
};

const LINE = /\S.{0,39}(?= |$)|\S{40}/gu;
const MAX_TITLE_LINES = 3;

export function diagramOf(graph: Graph, root: Item, traces: readonly Trace[]): Diagram {
  const items = unique([root, ...asRead(traces.flatMap(({ depths }) => [...depths.keys()]))]);
  const ids = new Map(items.map(({ key }, at) => [key, `n${at}`]));
  const links = unique(traces.flatMap((trace) => trace.links));
  links.sort((a, b) => compareText(identityOf(a), identityOf(b)));
  return {
    nodes: items.map((item, at) => ({
      id: `n${at}`,
      lines: linesOf(graph, item),
      layer: layerOf(item.kind) ?? 'OTHER',
      isRoot: item === root,
    })),
    edges: links.map((link) => {
      const [from, to] = [ids.get(link.from), ids.get(link.to)] as [string, string];
      return ruleOf(link.type).upstream === 'from'
        ? { from, to, label: link.type }
        : { from: to, to: from, label: READ_BACKWARD[link.type] ?? link.type };
    }),
  };
}

function linesOf(graph: Graph, item: Item): string[] {
  const { key, kind, title } = item;
  const state =
    kind === 'requirement' && isCurrent(graph, item) ? stateOf(graph, item).toLowerCase() : item.status;
  const named = key.endsWith(`:${title}`) || key.endsWith(`/${title}`);
  const heading = inert(`${kind.replace('_', ' ')} ${nameOf(key)}`);
  return [heading, ...(named ? [] : wrapped(title)), ...(state === null ? [] : wrapped(`(${state})`))];
}

function wrapped(text: string): string[] {
  const lines = inert(text).replace(/\s+/g, ' ').trim().match(LINE) ?? [];
  if (lines.length <= MAX_TITLE_LINES) return lines;
  return lines.slice(0, MAX_TITLE_LINES).with(-1, `${lines[MAX_TITLE_LINES - 1]}…`);
}
