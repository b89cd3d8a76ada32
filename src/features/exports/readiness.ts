import { deliverableReadiness, deliverablesOf, findDeliverable } from '../../core/analysis/deliverables.js';
import type { Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import { findItem, itemNamed } from '../../model/references.js';
import { asRead } from './order.js';
import type { Table, Tabulation } from './tables/table.js';

export function readinessTables(graph: Graph, useCases: readonly Item[], summary: boolean): Tabulation {
  // By key alone, as `trk uc list` has them.
  const judged = asRead(
    useCases.map((item) => ({
      key: item.key,
      title: item.title,
      source: null,
      ...deliverableReadiness(graph, item),
    })),
  );
  const overview: Table = {
    name: 'Use cases',
    headers: ['Use case', 'Title', 'Percent', 'Ready', 'Categories', 'Missing'],
    rows: judged.map(({ key, title, percent, ready, categories }) => [
      key,
      title,
      percent,
      ready,
      categories.map(({ name, met, total }) => `${name}: ${met} of ${total}`),
      categories.flatMap(({ missing }) => missing.map(({ name, reason }) => `${name}: ${reason}`)),
    ]),
  };
  const details: Table = {
    name: 'Needs',
    headers: ['Use case', 'Title', 'Percent', 'Ready', 'Category', 'Need', 'Met', 'Reason'],
    rows: judged.flatMap(({ key, title, percent, ready, categories }) => {
      const useCase = [key, title, percent, ready];
      const needs = categories.flatMap((category) => category.needs);
      if (needs.length === 0) return [[...useCase, null, null, null, 'requires nothing yet']];
      return needs.map(({ category, name, reason }) => [...useCase, category, name, reason === null, reason]);
    }),
  };
  return {
    subject: 'readiness',
    title: 'Readiness',
    tables: summary ? [overview] : [overview, details],
    json: {
      useCases: judged.map(({ key, title, percent, ready, categories }) => ({
        key,
        title,
        percent,
        ready,
        categories: categories.map(({ name, met, total, needs }) => ({
          name,
          met,
          total,
          ...(!summary && {
            needs: needs.map(({ key, name, reason }) => ({ key, name, met: reason === null, reason })),
          }),
        })),
      })),
    },
  };
}

/** The one that is named, else the use cases, else the other deliverables. */
export function exportedDeliverables(graph: Graph, key: string | null | undefined): readonly Item[] {
  if (typeof key === 'string')
    return [
      findItem(graph, key, 'use_case') ?? findDeliverable(graph, key) ?? itemNamed(graph, key, 'use_case'),
    ];
  return graph.items('use_case').length > 0 ? graph.items('use_case') : deliverablesOf(graph);
}
