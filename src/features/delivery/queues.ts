import { type Graph } from '../../model/graph.js';
import { textField, type Item } from '../../model/item.js';
import { counted, unique } from '../../model/lists.js';
import { perGraph } from '../../model/per-graph.js';
import { foldStatus } from '../../model/phases.js';
import { claimantOf, claimOn } from './claims.js';
import { isReady } from './dependencies.js';
import { guidanceFor, nextStepOf, stepFor, type Guidance, type GuidanceStep } from './guidance.js';
import { allOf, epicOf, storiesOf, voyageOf, voyagesOf } from './hierarchy.js';
import { partsOfRole, roleTest } from './roles.js';
import { AWAITING, isAt } from './stages.js';

/** With this many stories to verify, a person is asked for nothing else. */
export const HUMAN_BLOCK = 5;
/** With more than this many, the whole flow is blocked. */
export const FLOW_BLOCK = 20;
const PARALLEL_CONFIDENCE = 70;

/** Everything that waits for someone. Each list is in key order, which is how ties break. */
export const queuesOf = perGraph((graph) => {
  const tickets = (stage: string): Item[] => allOf(graph, 'ticket').filter((each) => isAt(each, stage));
  const voyages = (stage: string): Item[] => allOf(graph, 'voyage').filter((each) => isAt(each, stage));
  const ready = new Set(tickets('backlog').filter((story) => isReady(graph, story)));
  return {
    // A record that is on hold is open too, but nobody is asking for a decision on it.
    decide: allOf(graph, 'adr').filter(({ status }) => foldStatus(status ?? '') === 'proposed'),
    accept: tickets(AWAITING),
    research: allOf(graph, 'bearing').filter((each) => isAt(each, 'exploring', 'evaluating')),
    lay: allOf(graph, 'bearing').filter((each) => isAt(each, 'ready')),
    decompose: voyages('draft').filter((voyage) => storiesOf(graph, voyage).length === 0),
    plan: [
      ...voyages('draft').filter((voyage) => storiesOf(graph, voyage).length > 0),
      ...allOf(graph, 'epic').filter((epic) => isAt(epic, 'draft') && voyagesOf(graph, epic).length === 0),
    ],
    start: voyages('planned'),
    archive: allOf(graph, 'ticket').filter(({ semantics }) => semantics.archiveCommand),
    inProgress: tickets('in-progress').filter(({ semantics }) => !semantics.archiveCommand),
    ready: [...ready],
    rework: tickets('rejected'),
    blocked: tickets('backlog').filter((story) => !ready.has(story)),
  };
});

export type Queues = ReturnType<typeof queuesOf>;
export type Decision =
  | 'BLOCKED'
  | 'DECISION'
  | 'ACCEPT'
  | 'RESEARCH'
  | 'NEEDS_STORIES'
  | 'NEEDS_PLANNING'
  | 'ARCHIVE'
  | 'WORK'
  | 'EMPTY';

export interface Next {
  readonly decision: Decision;
  readonly item?: Item;
  readonly reason: string;
  readonly guidance?: Guidance;
}

export function nextForHuman(graph: Graph): Next {
  const { accept, decide, research, lay, decompose, plan, archive } = queuesOf(graph);
  if (accept[0] && accept.length >= HUMAN_BLOCK) {
    const reason = `${counted(accept.length, 'story', 'stories')} wait for verification, which holds up all else.`;
    return {
      decision: 'BLOCKED',
      item: accept[0],
      reason,
      guidance: { recoveryStep: nextStepOf(graph, accept[0]) as GuidanceStep },
    };
  }
  const order: [Decision, Item | undefined, string][] = [
    ['DECISION', decide[0], 'An ADR waits for a decision.'],
    ['ACCEPT', accept[0], 'A story waits for verification.'],
    [
      'ARCHIVE',
      archive[0],
      `A change has all its tasks done, and waits to be archived with \`${archive[0]?.semantics.archiveCommand}\`.`,
    ],
    ['RESEARCH', research[0], 'A bearing is being explored.'],
    ['NEEDS_STORIES', decompose[0], 'A draft voyage has no stories.'],
    ['NEEDS_PLANNING', plan[0], 'A draft is still to be planned.'],
    ['NEEDS_PLANNING', lay[0], 'A bearing is assessed, and can become an epic.'],
  ];
  const [decision, item, reason] = order.find(([, first]) => first) ?? [];
  if (!decision || !item || !reason) return { decision: 'EMPTY', reason: 'Nothing waits for a person.' };
  if (decision === 'ARCHIVE') return { decision, item, reason };
  const guidance =
    decision === 'RESEARCH'
      ? { nextStep: stepFor(graph, 'play', item, '--suggest') }
      : guidanceFor(graph, item);
  return { decision, item, reason, guidance };
}

export interface Asker {
  readonly role?: string | null;
  readonly agent?: string | null;
}

function openTo(graph: Graph, { role, agent }: Asker, now: number): (ticket: Item) => boolean {
  const fits = roleTest(role);
  return (ticket) =>
    fits(textField(ticket, 'role')) && [null, agent].includes(claimantOf(graph, ticket, now));
}

export function workOn(graph: Graph, item: Item | undefined): Next {
  if (!item) return { decision: 'EMPTY', reason: 'No work is ready.' };
  const reason = isAt(item, 'in-progress')
    ? 'It is in progress.'
    : isAt(item, 'rejected')
      ? 'It was sent back.'
      : 'It is ready to start.';
  return { decision: 'WORK', item, reason, guidance: guidanceFor(graph, item) };
}

/** The work that an agent may take, best first: what it holds, then what nobody does. */
export function workFor(graph: Graph, asker: Asker, now: number): Item[] {
  const { inProgress, ready, rework } = queuesOf(graph);
  const open = [...inProgress, ...ready, ...rework].filter(openTo(graph, asker, now));
  const held = open.filter((ticket) => claimOn(graph, ticket)?.agent === (asker.agent ?? null));
  return unique([...held, ...open]);
}

export function nextIn(graph: Graph, queue: 'HUMAN' | 'AGENT', asker: Asker, now: number): Next {
  return queue === 'HUMAN' ? nextForHuman(graph) : workOn(graph, workFor(graph, asker, now)[0]);
}

/** In hundredths, how sure it is that two stories will not collide. */
function confidenceOf(graph: Graph, a: Item, b: Item): number {
  if (graph.link('depends_on', a.key, b.key) || graph.link('depends_on', b.key, a.key)) return 0;
  const isVague = (story: Item): boolean =>
    !voyageOf(graph, story) || !partsOfRole(textField(story, 'role') ?? 'any');
  if (isVague(a) || isVague(b)) return 50;
  if (voyageOf(graph, a) === voyageOf(graph, b)) return 90;
  return epicOf(graph, a) === epicOf(graph, b) ? 93 : 95;
}

/** Outside voyages, tickets are known to be apart when each names what it implements, and they share none of it. */
function areApart(graph: Graph, a: Item, b: Item): boolean {
  const [ours, theirs] = [a, b].map((ticket) =>
    voyageOf(graph, ticket) || graph.linksFrom(ticket.key, 'implements').length === 0
      ? []
      : [
          ...graph.linksFrom(ticket.key, 'implements').map(({ to }) => to),
          ...graph.linksTo(ticket.key, 'implements').map(({ from }) => from),
        ],
  ) as [string[], string[]];
  return ours.length > 0 && theirs.length > 0 && !ours.some((key) => theirs.includes(key));
}

/** Ready stories that can be worked on at once, taken greedily in key order. */
export function parallelWork(graph: Graph, asker: Asker, now: number): Item[] {
  const taken: Item[] = [];
  for (const story of queuesOf(graph).ready.filter(openTo(graph, asker, now))) {
    if (
      taken.every(
        (other) => confidenceOf(graph, story, other) >= PARALLEL_CONFIDENCE || areApart(graph, story, other),
      )
    )
      taken.push(story);
  }
  return taken;
}

const queueSummary = perGraph((graph) => ({
  text: JSON.stringify(
    Object.values(queuesOf(graph)).map((items) =>
      items.map((item) => [item.key, claimOn(graph, item)?.agent]),
    ),
  ),
}));

export function sameQueues(before: Graph, after: Graph): boolean {
  return queueSummary(before).text === queueSummary(after).text;
}
