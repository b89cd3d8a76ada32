import { finding, type Finding } from '../../model/finding.js';
import type { Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import { fieldNamesOf, foldField } from '../../model/kind-fields.js';
import type { Kind } from '../../model/kinds.js';
import type { LinkType } from '../../model/link.js';
import { fromEach } from '../incremental-cache.js';

/** Shorter names are one slip away from too many ordinary words. */
const SHORTEST_COMPARED = 6;

/** The keys of a file's front matter that state links. As fields they state nothing. */
const LINK_KEYS = new Map<Kind, ReadonlyMap<string, LinkType>>(
  Object.entries<Record<string, LinkType>>({
    milestone: { after: 'depends_on', includes: 'includes' },
    spec: { serves: 'serves' },
    adr: { decides: 'decides', supersedes: 'supersedes' },
    ticket: { implements: 'implements', dependson: 'depends_on' },
    use_case: { market: 'serves' },
    benchmark: { usecase: 'measures' },
  }).map(([kind, keys]) => [kind, new Map(Object.entries(keys))]),
);

/** Whether two texts are equal but for one letter that is added, dropped, changed or swapped with the next. */
function isOneSlipApart(a: string, b: string): boolean {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  const agreeAfter = (inA: number, inB: number): boolean => a.slice(at + inA) === b.slice(at + inB);
  const isSwap = a[at] === b[at + 1] && a[at + 1] === b[at] && agreeAfter(2, 2);
  return agreeAfter(1, 1) || agreeAfter(1, 0) || agreeAfter(0, 1) || isSwap;
}

/** The field that trk reads and the item lacks, and that a name was probably meant as. */
function meantBy({ kind, fields }: Item, written: string): string | undefined {
  const known = fieldNamesOf(kind);
  if (known.includes(written)) return undefined;
  const folded = foldField(written);
  const isLike = (name: string): boolean =>
    name === folded || (name.length >= SHORTEST_COMPARED && isOneSlipApart(name, folded));
  return known.find(
    (name) =>
      fields[name] === undefined && (isLike(foldField(name)) || (name === 'bounds' && isLike('metrics'))),
  );
}

/** The fields of an item of the API that trk does not read, though it looks as if they were meant for it. */
export function nearMissesOf(graph: Graph, item: Item): Finding[] {
  // An item that has a type is checked against that, and a file by its reader.
  if (item.source || item.conformance) return [];
  return Object.keys(item.fields).flatMap((written) => {
    const unread = `${item.key} has a field \`${written}\`, which trk does not read.`;
    const meant = meantBy(item, written);
    if (meant) return finding('UNREAD_FIELD', item, unread, `If you meant \`${meant}\`, set that instead.`);
    const type = LINK_KEYS.get(item.kind)?.get(foldField(written));
    if (!type || graph.linksFrom(item.key, type).length > 0) return [];
    return finding('UNREAD_FIELD', item, unread, `To state a link, use createLink with the type ${type}.`);
  });
}

export const nearMisses = fromEach(undefined, nearMissesOf);
