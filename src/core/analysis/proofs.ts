import { HISTORY_PATH } from '../../model/file-report.js';
import { type Graph } from '../../model/graph.js';
import { textField, type Item } from '../../model/item.js';
import type { Link } from '../../model/link.js';
import { groupBy } from '../../model/lists.js';
import { perGraph } from '../../model/per-graph.js';
import type { Run } from '../../model/run.js';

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

const renamesByTarget = perGraph((graph) =>
  groupBy(graph.fileReports.get(HISTORY_PATH)?.renames ?? [], ({ to }) => `test:${to}`),
);

/** A test that was renamed keeps its last result, so that moving a file does not clear a failure. */
export function lastRunOf(graph: Graph, { key }: Item): Run | undefined {
  let last = graph.runs(key).at(-1);
  for (const { from } of renamesByTarget(graph).get(key) ?? []) {
    const former = graph.item(`test:${from}`) ? undefined : graph.runs(`test:${from}`).at(-1);
    if (former && (!last || former.at > last.at)) last = former;
  }
  return last;
}

export function lastFailed(graph: Graph, test: Item): boolean {
  return lastRunOf(graph, test)?.passed === false;
}

const EVIDENCE_VERDICTS: Record<Integrity, ProofStrength | undefined> = {
  INTACT: 'VERIFIED',
  CHANGED: 'FAILING',
  MISSING: 'FAILING',
  UNRECORDED: undefined,
};

export function verdictOf(graph: Graph, proof: Item): ProofStrength | undefined {
  if (proof.kind === 'evidence' && proof.fields.passed === false) return 'FAILING';
  if (proof.kind === 'evidence') return EVIDENCE_VERDICTS[integrityOf(proof)];
  const passed = proof.kind === 'test' ? lastRunOf(graph, proof)?.passed : undefined;
  return passed === true ? 'VERIFIED' : passed === false ? 'FAILING' : 'IMPLEMENTED';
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

/** What a ticket lacks to count as proved: nothing once it has code and a test, or intact evidence. */
export function missingProof(graph: Graph, ticket: Item): ('code' | 'test')[] {
  const proofs = ticketProofs(graph, ticket);
  if (proofs.some(({ item }) => item.kind === 'evidence' && verdictOf(graph, item) === 'VERIFIED')) return [];
  return (['code', 'test'] as const).filter((kind) => !proofs.some(({ item }) => item.kind === kind));
}

export function isProperlyClosed(graph: Graph, ticket: Item): boolean {
  return ticket.phase === 'DONE' && missingProof(graph, ticket).length === 0;
}
