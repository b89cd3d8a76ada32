// What the graph knows of a requirement, for a search of the source files.
import { proofsLinkedTo } from '../../core/analysis/coverage-reasons.js';
import { refinementsOf } from '../../core/analysis/coverage.js';
import { needsOf, typeSuppliedBy } from '../../core/analysis/needs.js';
import { casesOfProof, directProofs, ticketProofs, type Proof } from '../../core/analysis/proofs.js';
import type { Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import { nameOf } from '../../model/keys.js';
import { originKindOf, type OriginKind } from '../../model/link.js';
import { entryOf } from '../../model/lists.js';
import { perGraph } from '../../model/per-graph.js';
import type { Query } from './signals.js';
import type { Role } from './sources.js';

export type BodyOf = (item: Item) => Promise<string | null> | string | null;

export async function queryOf(
  graph: Graph,
  requirement: Item,
  bodyOf: BodyOf,
  rejected: readonly string[],
): Promise<Query> {
  const { key, title } = requirement;
  const criteria = graph.referrers(key, 'part_of', 'criterion');
  const bodies = await Promise.all([requirement, ...criteria].map(async (item) => bodyOf(item)));
  const stated = directProofs(graph, key).filter((proof) => originOf(proof) === 'STATED');
  const name = nameOf(key).replace(/^.*[#~]/, '');
  return {
    key,
    // An id such as `retry-with-backoff` says as much as a title, and one such as `FR-001` nothing.
    title: /\d/.test(name) || title.toLowerCase().replace(/\W+/g, '-') === name ? title : `${title}\n${name}`,
    text: [...criteria.map((each) => each.title), ...bodies].join('\n'),
    touched: touchedFor(graph, requirement),
    excluded: new Set([...rejected, ...stated.map(pathOf)]),
  };
}

const pathOf = ({ item }: Proof): string => nameOf(item.key);
const originOf = ({ links }: Proof): OriginKind => originKindOf(links.at(-1) as Proof['links'][number]);

const touchedBySpec = perGraph(() => new Map<Item, ReadonlySet<string>>());

/** The files of the work that cites it or, where none does, of the work on its feature. */
function touchedFor(graph: Graph, requirement: Item): ReadonlySet<string> {
  const own = proofsLinkedTo(graph, requirement);
  const [spec] = graph.targets(requirement.key, 'part_of', 'spec');
  if (own.length > 0 || !spec) return new Set(own.map(pathOf));
  return entryOf(touchedBySpec(graph), spec, () => {
    const stories = graph
      .referrers(spec.key, 'part_of', 'requirement')
      .filter(({ semantics }) => semantics.needsAllTasks);
    const tasks = graph.referrers(spec.key, 'part_of', 'ticket');
    const proofs = [
      ...[spec, ...stories].flatMap(({ key }) => directProofs(graph, key)),
      ...tasks.flatMap((task) => ticketProofs(graph, task)),
    ];
    return new Set(proofs.map(pathOf));
  });
}

/** Whether a requirement should have code, or tests, and has none. With `all`, only a stated link will do. */
export function lacks(graph: Graph, requirement: Item, role: Role, all: boolean): boolean {
  const needs = needsOf(requirement);
  if (
    needs ? typeSuppliedBy(role, needs) === undefined : !all && refinementsOf(graph, requirement).length > 0
  )
    return false;
  const origins: OriginKind[] = all ? ['STATED'] : ['STATED', 'INFERRED'];
  const hasRole = (proof: Proof): boolean =>
    proof.item.kind === role ||
    (role === 'test' &&
      proof.links.at(-1)?.origins.some(({ symbol }) => symbol) === true &&
      casesOfProof(proof).length > 0);
  return !proofsLinkedTo(graph, requirement).some(
    (proof) => hasRole(proof) && origins.includes(originOf(proof)),
  );
}
