import type { Graph } from '../model/graph.js';
import { textField, type Item } from '../model/item.js';
import type { Link, Origin } from '../model/link.js';
import { groundsOf, stateFrom, type CoverageState } from './grounds.js';

/** The types of artifact that have to cover an OpenFastTrace item. Undefined for any other requirement. */
export function needsOf({ fields }: Item): readonly string[] | undefined {
  return typeof fields.artifact_type === 'string' && Array.isArray(fields.needs)
    ? fields.needs.map(String)
    : undefined;
}

export interface Judgement {
  readonly unmet: readonly string[];
  /** The most that its needs allow. Undefined when its refinements alone decide. */
  readonly state: CoverageState | undefined;
}

/** A need is met by a refinement or a tag of its type that cites the item's present revision. */
export function judgeNeeds(graph: Graph, requirement: Item, refinements: readonly Item[]): Judgement {
  const needs = needsOf(requirement) ?? [];
  const revision = textField(requirement, 'stamp');
  const upToDate = ({ origins }: Link): Origin[] =>
    origins.filter(({ stamp }) => stamp === undefined || stamp === revision);
  const citing = new Set(
    graph
      .linksTo(requirement.key, 'refines')
      .filter((link) => upToDate(link).length > 0)
      .map(({ from }) => from),
  );
  const met = new Set(
    refinements.filter(({ key }) => citing.has(key)).map((item) => textField(item, 'artifact_type')),
  );

  const grounds = groundsOf(graph, requirement);
  const wanted = new Set(needs);
  const tagged = grounds.filter(({ item, links: [link] }) => {
    const types = link
      ? upToDate(link).flatMap((origin) => typesOfTags(item, origin.to ?? link.to, revision))
      : [];
    for (const type of types) met.add(type);
    return types.some((type) => wanted.has(type));
  });

  const unmet = needs.filter((type) => !met.has(type));
  if (unmet.length > 0)
    return { unmet, state: stateFrom(grounds.filter(({ item }) => item.kind === 'ticket')) };
  if (tagged.length > 0) return { unmet, state: stateFrom(tagged) };
  if (refinements.length > 0) return { unmet, state: undefined };
  // An item that needs nothing ends a chain.
  return { unmet, state: stateFrom(grounds) === 'VERIFIED' ? 'VERIFIED' : 'IMPLEMENTED' };
}

function typesOfTags({ fields }: Item, reference: string, revision: string | null): string[] {
  const types = (fields.covers as Record<string, unknown> | null | undefined)?.[`${reference}~${revision}`];
  return Array.isArray(types) ? types.map(String) : [];
}
