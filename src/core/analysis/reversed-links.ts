import { finding, type Finding } from '../../model/finding.js';
import { prefixOf } from '../../model/keys.js';
import type { BuiltInKind, Kind } from '../../model/kinds.js';
import { sentenceOf, sourceOf, type Link, type LinkType } from '../../model/link.js';
import { entryOf } from '../../model/lists.js';
import { fromEach } from '../incremental-cache.js';

type Kinds = readonly BuiltInKind[];

const WANTED: Kinds = ['use_case', 'spec', 'requirement', 'scenario'];
const WORK: Kinds = ['ticket', 'criterion'];

/**
 * The links that make sense in one direction only. Only the exact reverse of one is reported: an unusual pair of
 * kinds, such as a ticket that is part of a spec, may well be meant.
 */
const ONE_WAY: readonly (readonly [from: Kinds, type: LinkType, to: Kinds])[] = [
  [WORK, 'implements', WANTED],
  [['code'], 'implements', [...WANTED, ...WORK, 'adr']],
  [WORK, 'addresses', WANTED],
  [['test', 'evidence'], 'verifies', [...WANTED, ...WORK, 'capability']],
  [['code'], 'provides', ['capability']],
  [['benchmark'], 'measures', ['use_case', 'capability']],
  [['use_case'], 'requires', ['capability', 'benchmark', 'spec', 'requirement']],
  [['principle'], 'constrains', [...WANTED, ...WORK, 'code', 'adr']],
  [['milestone', 'voyage'], 'includes', ['ticket', 'use_case', 'spec', 'requirement']],
  [['adr'], 'decides', [...WANTED, ...WORK, 'code']],
  [['use_case'], 'serves', ['market']],
  [['spec', 'requirement'], 'serves', ['use_case', 'goal']],
  [['requirement', 'scope'], 'part_of', ['spec']],
  [['scenario'], 'part_of', ['requirement']],
  [['criterion'], 'part_of', ['ticket']],
  [['voyage'], 'part_of', ['epic']],
  [['epic'], 'part_of', ['mission']],
];

/** By the kind at the `from` end and the type, the kinds that should not be at the `to` end. */
const REVERSED = new Map<Kind, Map<LinkType, Kind[]>>();
for (const [froms, type, tos] of ONE_WAY) {
  for (const to of tos) {
    const byType = entryOf(REVERSED, to, () => new Map<LinkType, Kind[]>());
    entryOf(byType, type, (): Kind[] => []).push(...froms);
  }
}

/** One finding for each place that states the link. Nobody can turn round a link that trk inferred. */
export function reversalsOf(link: Link): Finding[] {
  const { from, type, to } = link;
  if (!REVERSED.get(prefixOf(from))?.get(type)?.includes(prefixOf(to))) return [];
  return link.origins
    .filter(({ inferred }) => !inferred)
    .map((origin) =>
      finding(
        'REVERSED_LINK',
        { key: from, source: sourceOf(origin) },
        `The link "${sentenceOf(link)}" is the wrong way round.`,
        `Replace it with "${sentenceOf({ from: to, type, to: from })}".`,
      ),
    );
}

export const reversedLinks = fromEach(undefined, (graph, { key, kind }) => {
  const types = REVERSED.get(kind);
  return types ? graph.linksFrom(key).flatMap((link) => (types.has(link.type) ? reversalsOf(link) : [])) : [];
});
