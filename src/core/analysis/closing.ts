// Whether work that is said to be done has anything to show for it.
import { HISTORY_PATH } from '../../model/file-report.js';
import { finding, type Finding } from '../../model/finding.js';
import type { Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import { entryOf, unique } from '../../model/lists.js';
import { perGraph } from '../../model/per-graph.js';
import type { Steps } from '../../model/scheduler.js';
import { fromEach } from '../incremental-cache.js';
import { casesOfProof, directProofs, strengthOfEvidence, ticketProofs, type Proof } from './proofs.js';

type Missing = ('code' | 'test')[];

function missingAmong(proofs: readonly Proof[]): Missing {
  if (proofs.some(({ item }) => item.kind === 'evidence' && strengthOfEvidence(item) === 'VERIFIED'))
    return [];
  const hasCode = proofs.some(({ item }) => item.kind === 'code');
  const hasTest = proofs.some((proof) => proof.item.kind === 'test' || casesOfProof(proof).length > 0);
  return [...(hasCode ? [] : ['code' as const]), ...(hasTest ? [] : ['test' as const])];
}

/** The tasks of a story, or of a feature and all its stories. */
export function tasksOf(graph: Graph, { key, kind }: Item): Item[] {
  return graph.referrers(key, kind === 'requirement' ? 'implements' : 'part_of', 'ticket');
}

const pooled = perGraph(() => new Map<Item, Missing>());

/** What a story or a feature lacks. Tests are often a phase of their own, so a story may have its feature's. */
function missingInGroup(graph: Graph, group: Item): Missing {
  return entryOf(pooled(graph), group, () => {
    const [feature] = graph.targets(group.key, 'part_of', 'spec');
    // A commit that finishes several stories is tied to their feature.
    const holders = [group, ...(feature ? [feature] : graph.referrers(group.key, 'part_of', 'requirement'))];
    const missing = missingAmong([
      ...holders.flatMap(({ key }) => directProofs(graph, key)),
      ...tasksOf(graph, group).flatMap((task) => ticketProofs(graph, task)),
    ]);
    return feature && missing.length === 1 ? missingInGroup(graph, feature) : missing;
  });
}

/** What a ticket lacks to count as proved: nothing once it has code and a test, or intact evidence. */
export function missingProof(graph: Graph, ticket: Item): Missing {
  const group = graph.item(ticket.semantics.stepOf ?? '');
  if (group) return missingInGroup(graph, group);
  const subtasks = ticket.semantics.unmarked ? tasksOf(graph, ticket) : [];
  return missingAmong([ticket, ...subtasks].flatMap((each) => ticketProofs(graph, each)));
}

export function isProperlyClosed(graph: Graph, ticket: Item): boolean {
  return ticket.phase === 'DONE' && missingProof(graph, ticket).length === 0;
}

function unproved(item: Item, subject: string, missing: Missing): Finding {
  return finding(
    'TICKET_CLOSED_WITHOUT_PROOF',
    item,
    `${subject} done, but ${item.kind === 'ticket' ? 'has' : 'it has'} no ${missing.join(' and no ')}, and no intact evidence.`,
    item.kind === 'ticket' && !item.semantics.unmarked
      ? 'Link its code and a test, record evidence for it, or reopen it.'
      : 'Name the files that hold the work in its task, or reopen it.',
  );
}

/** Titles of work that ends in an answer or a document. */
const NEEDS_NO_CODE =
  /^(investigate|research|spike|evaluate|audit|review|document|decide)\b|\b(audit|proposal|spike)$/i;

const unprovedTickets = fromEach('ticket', (graph, ticket) => {
  const { archived, stepOf, unmarked } = ticket.semantics;
  const isExempt = archived || stepOf || (unmarked && NEEDS_NO_CODE.test(ticket.title));
  const missing = ticket.phase === 'DONE' && !isExempt ? missingProof(graph, ticket) : [];
  // Where nobody links files, a test that is not linked may well exist.
  return missing.length > (unmarked ? 1 : 0) ? unproved(ticket, `${ticket.key} is`, missing) : [];
});

const groupKeys = fromEach(
  'ticket',
  (_, { phase, semantics }) => (phase === 'DONE' && semantics.stepOf) || [],
);

function unprovedGroups(graph: Graph, keys: readonly string[]): Finding[] {
  const groups = graph.itemsAt(unique(keys));
  const features = groups.flatMap(({ key }) => graph.targets(key, 'part_of', 'spec'));
  const isFinished = (group: Item): boolean =>
    tasksOf(graph, group).every(
      ({ phase, semantics }) => phase === 'DONE' || phase === 'DROPPED' || semantics.optional,
    );
  return unique([...groups, ...features]).flatMap((group) => {
    const missing = isFinished(group) ? missingInGroup(graph, group) : [];
    const [feature] = graph.targets(group.key, 'part_of', 'spec');
    // What a story lacks because its feature does is one finding, on the feature.
    const isOwn =
      !feature ||
      (missing.length === 2 && !(isFinished(feature) && missingInGroup(graph, feature).length === 2));
    return missing.length > 0 && isOwn ? unproved(group, `The tasks of ${group.key} are`, missing) : [];
  });
}

export function* unprovedWorkSteps(graph: Graph): Steps<Finding[]> {
  const findings = [
    ...(yield* unprovedTickets.steps(graph)),
    ...unprovedGroups(graph, yield* groupKeys.steps(graph)),
  ];
  // Where nobody links files, work is suspect only if history shows nothing at all that came with it.
  const changed = new Set(graph.fileReports.get(HISTORY_PATH)?.history?.workWithChanges);
  const isExplained = (item: Item): boolean =>
    changed.has(item.key) && (item.kind === 'ticket' || missingInGroup(graph, item).includes('code'));
  return findings.filter(({ key }) => !graph.itemsAt([key ?? '']).some(isExplained));
}
