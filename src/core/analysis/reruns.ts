// Which test cases have to run again.
import type { Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import { hashOf, unitName, type Unit } from '../../model/symbols.js';
import { codeBehind, proofsLinkedTo, reasonsOf, requirementsAbove } from './coverage-reasons.js';
import { assessmentOf, coverageOf } from './coverage.js';
import { casesOfProof } from './proofs.js';
import { traceOf } from './trace.js';

function distinct(units: readonly Unit[]): Unit[] {
  return [
    ...new Map(units.map(({ file, symbol }) => [unitName({ file, symbol }), { file, symbol }])).values(),
  ];
}

function casesFor(graph: Graph, requirement: Item): Unit[] {
  return proofsLinkedTo(graph, requirement).flatMap(casesOfProof);
}

/** Those whose stale passes keep a requirement from being verified. */
export function staleCases(graph: Graph): Unit[] {
  const requirements = coverageOf(graph).requirements.filter((each) => assessmentOf(graph, each).isStale);
  const reasons = requirements.flatMap((each) => reasonsOf(graph, each));
  return distinct(reasons.flatMap(({ staleness, results = [] }) => (staleness ? results : [])));
}

/** Those of the requirements that an item is, serves or holds. A change to a test concerns its own cases alone. */
export function casesAtRisk(graph: Graph, item: Item): Unit[] {
  const below = [...traceOf(graph, item, 'DOWN').depths.keys()].filter(({ kind }) => kind === 'requirement');
  const cases = [...requirementsAbove(graph, item), ...below].flatMap((each) => casesFor(graph, each));
  return distinct(item.kind === 'test' ? cases.filter(({ file }) => file === item) : cases);
}

/** Those that are new or edited in the second graph, or behind a requirement whose code differs there. */
export function casesAffected(before: Graph, after: Graph): Unit[] {
  const hashes = (units: readonly Unit[]): string => [...new Set(units.map(hashOf))].sort().join();
  return distinct(
    coverageOf(after).requirements.flatMap((requirement) => {
      const [former, cases] = [before.item(requirement.key), casesFor(after, requirement)];
      if (!former || hashes(codeBehind(before, former)) !== hashes(codeBehind(after, requirement)))
        return cases;
      const known = new Set(casesFor(before, former).map(hashOf));
      return cases.filter((each) => !known.has(hashOf(each)));
    }),
  );
}
