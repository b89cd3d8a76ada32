import { type Graph } from '../../model/graph.js';
import { textField, type Item } from '../../model/item.js';
import type { Link } from '../../model/link.js';
import { originKindOf } from '../../model/link.js';
import { casesOf, liesWithin, unitsOf, type Unit } from '../../model/symbols.js';
import { lastRunOf, resultsFor, type Finished } from './test-results.js';

export type Integrity = 'INTACT' | 'CHANGED' | 'MISSING' | 'UNRECORDED';

/** What a piece of code, a test or evidence shows about the thing that it stands behind. */
export type ProofStrength = 'FAILING' | 'VERIFIED' | 'IMPLEMENTED';

export interface Proof {
  readonly item: Item;
  /** From the thing proved down to the proof. */
  readonly links: readonly Link[];
}

export function integrityOf(evidence: Item): Integrity {
  const [actual, recorded] = [textField(evidence, 'sha256'), textField(evidence, 'recorded_sha256')];
  if (recorded === null) return 'UNRECORDED';
  return actual === null ? 'MISSING' : actual === recorded ? 'INTACT' : 'CHANGED';
}

const EVIDENCE_STRENGTHS: Record<Integrity, ProofStrength | undefined> = {
  INTACT: 'VERIFIED',
  CHANGED: 'FAILING',
  MISSING: 'FAILING',
  UNRECORDED: undefined,
};

export function strengthOfEvidence(evidence: Item): ProofStrength | undefined {
  return evidence.fields.passed === false ? 'FAILING' : EVIDENCE_STRENGTHS[integrityOf(evidence)];
}

/** The functions and test cases that a proof consists of, or its whole file. */
export function unitsOfProof({ item, links }: Proof): Unit[] {
  return item.kind === 'evidence' ? [] : unitsOf(item, links.at(-1) as Link);
}

/** The test cases in a proof. A test file whose cases are not known stands for them. */
export function casesOfProof(proof: Proof): Unit[] {
  return unitsOfProof(proof).flatMap(({ file, symbol: scope }): Unit[] => {
    const cases = casesOf(file).filter((symbol) => liesWithin(symbol, scope));
    return cases.length === 0 && file.kind === 'test' && !scope
      ? [{ file }]
      : cases.map((symbol) => ({ file, symbol }));
  });
}

/** History shows that a test came with some work, and not that it tests that work. So its results do not count. */
export function resultsOfProof(graph: Graph, proof: Proof): Finished[] {
  if (!lastRunOf(graph, proof.item) || originKindOf(proof.links.at(-1) as Link) === 'HISTORY') return [];
  return unitsOfProof(proof).flatMap((unit) => resultsFor(graph, unit));
}

export function isFailingTest(graph: Graph, proof: Proof): boolean {
  return resultsOfProof(graph, proof).some(({ result }) => result.outcome === 'FAILED');
}

/** The code, tests and evidence that are linked straight to an item. `via` is the way that led to it. */
export function directProofs(graph: Graph, key: string, via: readonly Link[] = []): Proof[] {
  const proofs: Proof[] = [];
  for (const link of graph.linksTo(key)) {
    if (link.type !== 'implements' && link.type !== 'verifies') continue;
    const item = graph.item(link.from);
    if (item?.kind === 'code' || item?.kind === 'test' || item?.kind === 'evidence') {
      proofs.push({ item, links: [...via, link] });
    }
  }
  return proofs;
}

/** The proofs of a ticket, and those of its criteria. */
export function ticketProofs(graph: Graph, ticket: Item, via: readonly Link[] = []): Proof[] {
  const proofs = directProofs(graph, ticket.key, via);
  for (const link of graph.linksTo(ticket.key, 'part_of')) {
    if (graph.item(link.from)?.kind !== 'criterion') continue;
    for (const proof of directProofs(graph, link.from, [...via, link])) proofs.push(proof);
  }
  return proofs;
}
