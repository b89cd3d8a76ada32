import { type Graph } from '../../../model/graph.js';
import { numberField, textField, type Item } from '../../../model/item.js';
import { nameOf } from '../../../model/keys.js';
import { byKey, compareText, groupBy } from '../../../model/lists.js';
import { perGraph } from '../../../model/per-graph.js';
import { allOf, citedBy, epicOf, timeIn, voyageOf } from '../hierarchy.js';
import { DAY } from '../throughput.js';

const MOST_RELEVANT = 5;
const NEAR = 0.9;

const scoreOf = (unit: Item): number => numberField(unit, 'score') ?? 0.5;
const confidenceOf = (unit: Item): number => numberField(unit, 'confidence') ?? 0.8;
const observedAt = (unit: Item): number | undefined =>
  timeIn(unit, 'observed_at') ?? timeIn(unit, 'created_at') ?? (unit.source ? undefined : unit.createdAt);
const mean = (values: readonly number[]): number =>
  values.reduce((sum, value) => sum + value, 0) / values.length;

export function isApplied(unit: Item): boolean {
  return unit.phase === 'DONE' || Boolean(textField(unit, 'applied'));
}

export function isPending(unit: Item): boolean {
  return unit.phase !== 'DROPPED' && !isApplied(unit);
}

/** `<epic>/<voyage>`: as the unit states it, or else that of the story in which it was learned. */
function scopeOf(graph: Graph, unit: Item): string | null {
  const [story] = graph.targets(unit.key, 'informs', 'ticket').sort(byKey);
  return textField(unit, 'scope') ?? (story ? storyScope(graph, story) : null);
}

function storyScope(graph: Graph, story: Item): string | null {
  const names = [epicOf(graph, story), voyageOf(graph, story)].map((item) => nameOf(item?.key ?? ''));
  return names.some(Boolean) ? names.join('/') : null;
}

interface Wording {
  readonly title: string;
  readonly insight: string;
}

const wordsOf = ({ title, insight }: Wording): Set<string> =>
  new Set(`${title} ${insight}`.toLowerCase().match(/[\p{L}\p{N}]{3,}/gu));
const knownWords = perGraph(
  (graph) =>
    new Map(
      allOf(graph, 'knowledge').map((unit) => [
        unit,
        wordsOf({ title: unit.title, insight: textField(unit, 'insight') ?? '' }),
      ]),
    ),
);

function areNear(a: ReadonlySet<string> = new Set(), b: ReadonlySet<string> = new Set()): boolean {
  const shared = [...a].filter((word) => b.has(word)).length;
  return shared > 0 && shared / (a.size + b.size - shared) >= NEAR;
}

export function nearDuplicateOf(graph: Graph, wording: Wording): Item | undefined {
  const words = wordsOf(wording);
  return [...knownWords(graph)].find(([, known]) => areNear(words, known))?.[0];
}

/** Of units that say the same, the original: one that links to no other, then a story's, then the oldest. */
function originals(graph: Graph, units: readonly Item[]): Item[] {
  const words = knownWords(graph);
  const rank = (unit: Item): number =>
    (textField(unit, 'linked_knowledge_ids') ? 2 : 0) + (textField(unit, 'source_type') === 'Story' ? 0 : 1);
  const kept: Item[] = [];
  for (const unit of units.toSorted(
    (a, b) => rank(a) - rank(b) || (observedAt(a) ?? 0) - (observedAt(b) ?? 0) || byKey(a, b),
  )) {
    if (!kept.some((other) => areNear(words.get(unit), words.get(other)))) kept.push(unit);
  }
  return kept;
}

export interface Relevant {
  readonly knowledge: Item;
  /** From 0 to 1. */
  readonly relevance: number;
}

/** The five pending units that bear most on a ticket: those of its voyage or epic, or on it or what it cites. */
export function relevantKnowledge(graph: Graph, ticket: Item, now: number): Relevant[] {
  const [epic, voyage] = storyScope(graph, ticket)?.split('/') ?? [];
  const direct = new Set(
    [ticket, ...citedBy(graph, ticket)].flatMap(({ key }) => graph.referrers(key, 'informs', 'knowledge')),
  );
  const nearness = (unit: Item): number => {
    const [itsEpic, itsVoyage] = scopeOf(graph, unit)?.split('/') ?? [];
    return direct.has(unit) || (voyage && itsVoyage === voyage) ? 1 : epic && itsEpic === epic ? 0.75 : 0;
  };
  return originals(
    graph,
    graph.items('knowledge').filter((unit) => isPending(unit) && nearness(unit) > 0),
  )
    .map((knowledge) => {
      const age = Math.max(now - (observedAt(knowledge) ?? -Infinity), 0) / DAY;
      return {
        knowledge,
        relevance: 0.55 * nearness(knowledge) + 0.3 * confidenceOf(knowledge) + 0.15 / (1 + age / 30),
      };
    })
    .sort((a, b) => b.relevance - a.relevance || byKey(a.knowledge, b.knowledge))
    .slice(0, MOST_RELEVANT);
}

export interface Pattern {
  /** `scope:<scope>` or `category:<category>`. */
  readonly id: string;
  /** Oldest first. */
  readonly units: readonly Item[];
  readonly rise: number;
  readonly confidence: number;
}

/** Themes of the last seven days whose later units score a tenth or more above the earlier ones. */
export function risingPatterns(graph: Graph, now: number): Pattern[] {
  const ageOf = (unit: Item): number => now - (observedAt(unit) ?? -Infinity);
  const recent = allOf(graph, 'knowledge')
    .filter((unit) => ageOf(unit) >= 0 && ageOf(unit) <= 7 * DAY)
    .sort((a, b) => ageOf(b) - ageOf(a));
  const themes = {
    scope: (unit: Item) => scopeOf(graph, unit),
    category: (unit: Item) => textField(unit, 'category')?.toLowerCase(),
  };
  // Sums of decimal fractions fall just short of a threshold that they meet exactly.
  const reaches = (value: number, least: number): boolean => value >= least - 1e-9;
  return Object.entries(themes)
    .flatMap(([theme, valueOf]) =>
      [...groupBy(recent, valueOf)].flatMap(([value, units]) =>
        value && units.length >= 3 ? { id: `${theme}:${value}`, units } : [],
      ),
    )
    .map(({ id, units }) => {
      const half = units.length >> 1;
      const rise =
        mean(units.slice(half).map(scoreOf)) / Math.max(mean(units.slice(0, half).map(scoreOf)), 0.01) - 1;
      return { id, units, rise, confidence: mean(units.map(confidenceOf)) };
    })
    .filter(({ rise, confidence }) => reaches(rise, 0.1) && reaches(confidence, 0.7))
    .sort((a, b) => b.rise - a.rise || b.confidence - a.confidence || compareText(a.id, b.id));
}
