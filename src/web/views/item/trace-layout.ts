import ELK, { type ELK as Engine, type ElkNode, type ElkPoint } from 'elkjs/lib/elk-api.js';
import workerUrl from 'elkjs/lib/elk-worker.min.js?url';
import type { Brief } from '../../data/graphql.js';

export const BOX = { width: 168, height: 44 };

export interface Outline {
  readonly groups: readonly {
    readonly kind: string;
    readonly totalCount: number;
    readonly items: readonly Brief[];
  }[];
  readonly ties: readonly { readonly upstream: string; readonly downstream: string }[];
}

type Direction = 'UP' | 'DOWN';

interface Part {
  readonly id: string;
  readonly kind: string;
  /** Undefined for the root. */
  readonly direction?: Direction;
  /** Undefined for a box that stands for folded items. */
  readonly item?: Brief;
  readonly folded?: number;
}

export type Box = Part & ElkPoint;

export interface Edge {
  readonly from: Part;
  readonly to: Part;
  readonly path: string;
}

export interface Layout {
  /** From left to right, and each from top to bottom. */
  readonly columns: readonly (readonly Box[])[];
  readonly edges: readonly Edge[];
  readonly width: number;
  readonly height: number;
}

const OPTIONS = {
  'elk.algorithm': 'layered',
  'elk.direction': 'RIGHT',
  'elk.edgeRouting': 'POLYLINE',
  'elk.padding': '[top=26,left=0,bottom=4,right=0]',
  'elk.spacing.nodeNode': '8',
  'elk.spacing.edgeNode': '6',
  'elk.spacing.edgeEdge': '3',
  'elk.layered.spacing.nodeNodeBetweenLayers': '36',
  'elk.layered.spacing.edgeEdgeBetweenLayers': '1',
  'elk.layered.mergeEdges': 'true',
  'elk.layered.nodePlacement.strategy': 'SIMPLE',
};

// The engine is large, so it is fetched with the first graph, and runs off the page's thread.
let engine: Engine | undefined;

function sideOf(
  root: Part,
  direction: Direction,
  { groups, ties }: Outline,
): { parts: Part[]; pairs: Omit<Edge, 'path'>[] } {
  const parts = new Map<string, Part>();
  for (const { kind, items, totalCount } of groups) {
    for (const item of items) parts.set(item.key, { id: `${direction} ${item.key}`, kind, direction, item });
    const folded = totalCount - items.length;
    if (folded > 0) parts.set(kind, { id: `${direction} ${kind}`, kind, direction, folded });
  }
  const pairs = ties.map(({ upstream, downstream }) => ({
    from: parts.get(upstream) ?? root,
    to: parts.get(downstream) ?? root,
  }));
  return { parts: [...parts.values()], pairs };
}

/** Level across each column that it passes, in the gap left for it, and curved between columns. */
function pathThrough(points: readonly ElkPoint[], lefts: readonly number[]): string {
  const [start, end] = [points[0], points.at(-1)] as [ElkPoint, ElkPoint];
  const ordered = start.x <= end.x ? points : points.toReversed();
  const heightAt = (x: number): number => {
    const next = Math.max(
      1,
      ordered.findIndex((point) => point.x >= x),
    );
    const [a, b] = [ordered[next - 1], ordered[next]] as [ElkPoint, ElkPoint];
    return a.y + ((b.y - a.y) * (x - a.x)) / (b.x - a.x || 1);
  };
  let { x, y } = ordered[0] as ElkPoint;
  const last = ordered.at(-1) as ElkPoint;
  let path = `M${x} ${y}`;
  const curveTo = (toX: number, toY: number): string =>
    `C${(x + toX) / 2} ${y} ${(x + toX) / 2} ${toY} ${toX} ${toY}`;
  for (const left of lefts.filter((each) => each > x && each + BOX.width < last.x)) {
    const level = heightAt(left + BOX.width / 2);
    path += `${curveTo(left, level)}h${BOX.width}`;
    [x, y] = [left + BOX.width, level];
  }
  return path + curveTo(last.x, last.y);
}

/** Upstream to the left of the item, and downstream to its right. */
export async function layOut(item: Brief, up: Outline, down: Outline): Promise<Layout> {
  const root: Part = { id: item.key, kind: item.kind, item };
  const [left, right] = [sideOf(root, 'UP', up), sideOf(root, 'DOWN', down)];
  const [parts, pairs] = [
    [...left.parts, root, ...right.parts],
    [...left.pairs, ...right.pairs],
  ];

  engine ??= new ELK({ workerUrl });
  const {
    children = [],
    edges = [],
    width = 0,
    height = 0,
  }: ElkNode = await engine.layout({
    id: 'trace',
    layoutOptions: OPTIONS,
    children: parts.map(({ id }) => ({ id, ...BOX, layoutOptions: { 'elk.alignment': 'LEFT' } })),
    edges: pairs.map(({ from, to }, at) => ({ id: String(at), sources: [from.id], targets: [to.id] })),
  });

  const boxes = parts.map((part, at) => ({
    ...part,
    x: Math.round(children[at]?.x ?? 0),
    y: children[at]?.y ?? 0,
  }));
  const lefts = [...new Set(boxes.map(({ x }) => x))].sort((a, b) => a - b);
  return {
    columns: lefts.map((x) => boxes.filter((box) => box.x === x).sort((a, b) => a.y - b.y)),
    edges: pairs.flatMap((pair, at) =>
      (edges[at]?.sections ?? []).map(({ startPoint, bendPoints = [], endPoint }) => ({
        ...pair,
        path: pathThrough([startPoint, ...bendPoints, endPoint], lefts),
      })),
    ),
    width,
    height,
  };
}

/** The edges on the way to a box and on from it. */
export function lineageOf(id: string, edges: readonly Edge[]): Set<Edge> {
  const lit = new Set<Edge>();
  for (const [near, far] of [
    ['from', 'to'],
    ['to', 'from'],
  ] as const) {
    const reached = new Set([id]);
    for (const each of reached)
      for (const edge of edges.filter((candidate) => candidate[near].id === each)) {
        lit.add(edge);
        // Folded items are many, so a way into them says nothing of the ways out.
        if (edge[far].item) reached.add(edge[far].id);
      }
  }
  return lit;
}
