import { directProofs, integrityOf } from '../../core/analysis/proofs.js';
import type { Graph } from '../../model/graph.js';
import { textField, type Item } from '../../model/item.js';
import { byKey } from '../../model/lists.js';
import { criteriaOf, localIdOf, requirementsOf, storiesOf, textsIn } from './hierarchy.js';

export const MANUAL = 'manual';
export const JUDGE = 'llm-judge';

export type ProofState =
  'PASSED' | 'RECORDED' | 'FAILED' | 'TAMPERED' | 'WAITING' | 'NOT_RUN' | 'UNSPECIFIED';

export function methodOf(criterion: Item): string | null {
  const method = textField(criterion, 'verify');
  return [MANUAL, JUDGE].find((name) => name === method?.toLowerCase()) ?? method;
}

export function evidenceOf(graph: Graph, { key }: Item): Item[] {
  return directProofs(graph, key)
    .flatMap(({ item }) => (item.kind === 'evidence' ? item : []))
    .sort(byKey);
}

export function isTampered(evidence: Item): boolean {
  return ['CHANGED', 'MISSING'].includes(integrityOf(evidence));
}

/** An outcome counts only for the method that gave it: edit the command, and it has to be run again. */
export function proofStateOf(graph: Graph, criterion: Item): ProofState {
  const [method, evidence] = [methodOf(criterion), evidenceOf(graph, criterion)];
  if (evidence.some(isTampered)) return 'TAMPERED';
  if (method === null) return 'UNSPECIFIED';
  const intact = evidence.filter((each) => integrityOf(each) === 'INTACT');
  const outcomes = intact
    .filter((each) => textField(each, 'command') === method)
    .map(({ fields }) => fields.passed);
  if (outcomes.includes(false)) return 'FAILED';
  if (outcomes.includes(true)) return 'PASSED';
  if (intact.some(({ fields }) => fields.passed === undefined)) return 'RECORDED';
  return method === MANUAL || method === JUDGE ? 'WAITING' : 'NOT_RUN';
}

/** The criteria that only a person can vouch for: manual ones, and those that no judge has ruled on. */
export function awaitingPerson(graph: Graph, story: Item): Item[] {
  return criteriaOf(graph, story).filter((criterion) => {
    const method = methodOf(criterion);
    return (
      method === MANUAL ||
      (method === JUDGE && !['PASSED', 'FAILED'].includes(proofStateOf(graph, criterion)))
    );
  });
}

/** The way from one requirement of a voyage to its proofs. */
export interface Chain {
  readonly requirement: Item;
  /** Those that cite the requirement or mark a phase of it. */
  readonly criteria: readonly Item[];
  /** Of start, continues and end, those that are marked. */
  readonly phases: readonly string[];
  readonly complete: boolean;
}

/** Every marker counts, and so does every row, functional or not. */
export function chainsOf(graph: Graph, voyage: Item): Chain[] {
  const all = storiesOf(graph, voyage).flatMap((story) => criteriaOf(graph, story));
  return requirementsOf(graph, voyage).map((requirement) => {
    const prefix = `${localIdOf(requirement).toLowerCase()}:`;
    const marksIn = (criterion: Item): string[] =>
      textsIn(criterion, 'phases')
        .map((marker) => marker.toLowerCase())
        .flatMap((marker) => (marker.startsWith(prefix) ? marker.slice(prefix.length).split(':') : []));
    const criteria = all.filter(
      (each) => graph.link('implements', each.key, requirement.key) || marksIn(each).length > 0,
    );
    const marked = criteria.flatMap(marksIn);
    const phases = ['start', 'continues', 'end'].filter((phase) => marked.includes(phase));
    return { requirement, criteria, phases, complete: phases.includes('start') && phases.includes('end') };
  });
}
