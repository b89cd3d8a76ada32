// What a piece of code is for: by its links, or else by its words.
import { invalid } from '../../model/errors.js';
import type { Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import { nameOf } from '../../model/keys.js';
import { ORIGIN_KINDS, originKindOf, weakestOf, type OriginKind } from '../../model/link.js';
import { byKey } from '../../model/lists.js';
import { unitsOf, type CodeSymbol } from '../../model/symbols.js';
import { Bm25 } from './bm25.js';
import { sourceOf } from './sources.js';
import { queriesOf, type Material } from './suggest.js';
import { isPair, Splitter } from './terms.js';

export interface Purpose {
  readonly symbol: CodeSymbol | undefined;
  readonly linked: readonly { readonly item: Item; readonly origin: OriginKind }[];
  readonly likely: readonly { readonly item: Item; readonly words: readonly string[] }[];
}

const MOST_LIKELY = 3;

export async function purposeOf(material: Material, file: Item, line: number | undefined): Promise<Purpose> {
  const path = nameOf(file.key);
  const source = sourceOf(
    path,
    file.kind === 'test' ? 'test' : 'code',
    () => material.tree.textOf(path) ?? '',
  );
  const lineCount = (material.tree.textOf(path) ?? '').split('\n').length;
  if (line !== undefined && (line < 1 || line > lineCount)) throw invalid(`${path} has no line ${line}.`);
  const part =
    line === undefined
      ? undefined
      : (await source.parts()).findLast(({ symbol }) => symbol.line <= line && line <= symbol.end);
  const linked = linkedTo(material.graph, file, line);
  const isKnown = linked.some(({ item, origin }) => item.kind === 'requirement' && origin === 'STATED');
  const text = `${path.replace(/^.*\/|\.[^.]*$/g, '')}\n${part?.text ?? source.text()}`;
  return { symbol: part?.symbol, linked, likely: isKnown ? [] : await likelyFor(material, path, text) };
}

/** The tickets and requirements above a line, and the decisions on any of them, each by its strongest way. */
function linkedTo(graph: Graph, file: Item, line: number | undefined): Purpose['linked'] {
  const reached = new Map<Item, OriginKind>([[file, 'STATED']]);
  const queue = [file];
  const reach = (key: string, origin: OriginKind): void => {
    const item = graph.item(key);
    const known = item && reached.get(item);
    if (!item || (known && ORIGIN_KINDS.indexOf(known) <= ORIGIN_KINDS.indexOf(origin))) return;
    reached.set(item, origin);
    queue.push(item);
  };
  for (const item of queue) {
    const origin = reached.get(item) as OriginKind;
    for (const link of graph.linksTo(item.key, 'decides'))
      reach(link.from, weakestOf([origin, originKindOf(link)]));
    for (const link of (['implements', 'verifies', 'refines', 'part_of'] as const).flatMap((type) =>
      graph.linksFrom(item.key, type),
    )) {
      const isHere =
        item !== file ||
        line === undefined ||
        unitsOf(file, link).some(({ symbol }) => !symbol || (symbol.line <= line && line <= symbol.end));
      if (isHere) reach(link.to, weakestOf([origin, originKindOf(link)]));
    }
  }
  return ['requirement', 'ticket', 'spec', 'adr'].flatMap((kind) =>
    [...reached]
      .flatMap(([item, origin]) => (item.kind === kind ? { item, origin } : []))
      .sort((a, b) => byKey(a.item, b.item)),
  );
}

async function likelyFor(material: Material, path: string, text: string): Promise<Purpose['likely']> {
  const splitter = new Splitter();
  const queries = [...(await queriesOf(material))].filter(([, { excluded }]) => !excluded.has(path));
  const bags = queries.map(([, query]) => splitter.bagOf(`${query.title}\n${query.title}\n${query.text}`));
  const index = new Bm25(bags);
  const weights = new Map(
    Array.from(splitter.bagOf(text).counts, ([term, count]) => [term, Math.sqrt(count) * index.rarity(term)]),
  );
  const scores = index.scores(weights);
  const fits = queries
    .map(([item, query], at) => {
      const terms = [...(bags[at]?.counts.keys() ?? [])].filter((term) => weights.has(term) && !isPair(term));
      return { item, query, terms, score: (scores[at] as number) * (query.touched.has(path) ? 1.5 : 1) };
    })
    .filter(({ terms }) => terms.length > 1)
    .sort((a, b) => b.score - a.score);
  return fits
    .slice(0, MOST_LIKELY)
    .filter(({ score }) => score >= (fits[0]?.score ?? 0) / 2)
    .map(({ item, query, terms }) => ({
      item,
      words: splitter.wordsFor(
        terms.sort((a, b) => (weights.get(b) ?? 0) - (weights.get(a) ?? 0)).slice(0, 6),
        `${query.title}\n${query.text}`,
      ),
    }));
}
