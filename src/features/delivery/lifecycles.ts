// The tables of transitions. `transitions.ts` is the one place that evaluates them.
import { type Finding } from '../../model/finding.js';
import type { Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import { nameOf } from '../../model/keys.js';
import { finding } from './checks.js';
import { epicOf, storiesOf, voyageOf, voyagesOf } from './hierarchy.js';
import * as plans from './keel/rules/plans.js';
import * as records from './keel/rules/records.js';
import {
  all,
  documents,
  noPlaceholders,
  over,
  readable,
  reported,
  when,
  type ItemCheck,
} from './keel/rules/rule.js';
import * as stories from './keel/rules/stories.js';
import { awaitingPerson } from './proofs.js';
import { AWAITING, isAt, isKeel, isSettled, stageOf, type LifecycleKind } from './stages.js';

/** What the one who asks for an action supplies. */
export interface ActionInput {
  readonly reason?: string | null;
  /** A person vouches for the criteria that no command proves. */
  readonly human?: boolean | null;
  readonly successor?: Item;
}

/** A stage that another item reaches as a consequence. */
export type Effect = readonly [item: Item, stage: string];

export interface Transition {
  readonly action: string;
  readonly from: readonly string[];
  readonly to: string | ((graph: Graph, item: Item) => string);
  readonly gate?: ItemCheck;
  /** The part of the gate that judges the input. */
  readonly accepts?: (input: ActionInput, item: Item, graph: Graph) => Finding[];
  readonly effects?: (graph: Graph, item: Item, to: string) => Effect[];
}

function atStage(...stages: string[]): ItemCheck {
  return (_, item) =>
    isAt(item, ...stages)
      ? []
      : [
          finding(
            'WRONG_STATE',
            item,
            `${item.key} is ${stageOf(item)}, not ${stages.join(' or ')}.`,
            'Move it on first.',
          ),
        ];
}

const needsReason: Transition['accepts'] = ({ reason }, item) =>
  reason?.trim()
    ? []
    : [finding('MISSING_INPUT', item, 'The action needs a reason.', 'Give one, with --reason or `reason`.')];

const needsPerson: Transition['accepts'] = ({ human }, story, graph) =>
  (human ? [] : awaitingPerson(graph, story)).map((criterion) =>
    finding(
      'HUMAN_REQUIRED',
      criterion,
      `A person has to vouch for ${criterion.key}.`,
      'Check it, and accept with --human or `human`.',
    ),
  );

const needsSuccessor: Transition['accepts'] = ({ successor }, adr, graph) => {
  if (successor && successor !== adr) return all(readable, atStage('accepted'))(graph, successor);
  return [
    finding(
      'MISSING_INPUT',
      adr,
      'The action needs another ADR as the successor.',
      'Give it, with --by or `successor`.',
    ),
  ];
};

/** One change is all in files or all in the API, so an item carries along only those that are kept as it is. */
export function movesWith(item: Item, other: Item | undefined): other is Item {
  return other !== undefined && (item.source ? isKeel(item) && isKeel(other) : other.source === null);
}

const planDocuments = all(readable, plans.voyageDocuments, over(epicOf, readable, plans.epicDocuments));
const scoped = (story: Item, graph: Graph): boolean => voyageOf(graph, story) !== undefined;
const thawable = when(scoped, stories.hasCriteria, stories.labelled, stories.authored);
const closable = all(readable, plans.voyageDocuments, plans.everyRowCited, plans.chainsComplete);
const plannable = all(
  planDocuments,
  plans.hasParts,
  over(
    storiesOf,
    when((story) => !isSettled(story), readable, thawable),
  ),
  plans.sourceLineage,
  plans.scopeLineage,
  plans.everyRowCited,
);

/** All that a story hands in. */
const bundle = all(
  when((story, graph) => isKeel(story) || scoped(story, graph), stories.hasCriteria),
  stories.ticked,
  stories.labelled,
  stories.authored,
  stories.noFailedProofs,
  stories.proofsHold,
  when(
    isKeel,
    stories.annotated,
    reported('MALFORMED_VERIFICATION'),
    stories.marksAPhase,
    stories.hasManifest,
    stories.hasReflection,
    stories.validKnowledge,
    stories.newKnowledge,
  ),
);

/** The voyage that is complete once this story is. */
function closedBy(graph: Graph, story: Item): Item | undefined {
  const voyage = voyageOf(graph, story);
  if (!movesWith(story, voyage) || !isAt(voyage, 'in-progress')) return undefined;
  return storiesOf(graph, voyage).every((other) => other === story || isSettled(other)) ? voyage : undefined;
}

function afterVoyage(graph: Graph, voyage: Item): Effect[] {
  const epic = epicOf(graph, voyage);
  return epic && voyagesOf(graph, epic).every((other) => other === voyage || isSettled(other))
    ? [[epic, 'done']]
    : [];
}

function afterStory(graph: Graph, story: Item, to: string): Effect[] {
  const voyage = to === 'done' ? closedBy(graph, story) : undefined;
  return voyage ? [[voyage, 'done'], ...afterVoyage(graph, voyage)] : [];
}

function afterPlanning(graph: Graph, voyage: Item): Effect[] {
  const epic = epicOf(graph, voyage);
  const thawed = storiesOf(graph, voyage).filter((story) => isAt(story, 'icebox'));
  return [...thawed.map((story): Effect => [story, 'backlog']), ...(epic ? [[epic, 'active'] as const] : [])];
}

function startsVoyage(graph: Graph, story: Item): Effect[] {
  const voyage = voyageOf(graph, story);
  return voyage && isAt(voyage, 'planned') ? [[voyage, 'in-progress']] : [];
}

const needsNoPerson = (story: Item, graph: Graph): boolean => awaitingPerson(graph, story).length === 0;

const knownVoyage: ItemCheck = (graph, story) =>
  graph
    .linksTo(story.key, 'includes')
    .filter(({ from }) => from.startsWith('voyage:') && !graph.item(from))
    .map(({ from }) =>
      finding(
        'DANGLING_LINK',
        story,
        `${story.key} is in ${from}, which does not exist.`,
        'Correct its scope.',
      ),
    );

const derivedStatus: ItemCheck = when(isKeel, (_, epic) => [
  finding(
    'WRONG_STATE',
    epic,
    `The status of ${epic.key} follows from its voyages.`,
    'Add a voyage, and the epic is active again.',
  ),
]);

const noEpicYet: ItemCheck = (graph, bearing) => {
  const epic = graph.item(`epic:${nameOf(bearing.key)}`);
  return epic
    ? [finding('WRONG_STATE', epic, `There is already an ${epic.key}.`, 'Give the epic another id.')]
    : [];
};

const researched = all(documents('BRIEF.md'), noPlaceholders, records.briefComplete);

const RESEARCH = ['exploring', 'evaluating', 'ready'];

export const LIFECYCLES: Record<LifecycleKind, readonly Transition[]> = {
  ticket: [
    {
      action: 'start',
      from: ['backlog', 'icebox'],
      to: 'in-progress',
      // Starting from the icebox thaws the story on the way, so it is no way round that gate.
      gate: all(
        knownVoyage,
        over(voyageOf, atStage('planned', 'in-progress'), planDocuments),
        when((story) => isAt(story, 'icebox'), thawable),
      ),
      effects: startsVoyage,
    },
    { action: 'start', from: ['rejected'], to: 'in-progress' },
    {
      action: 'submit',
      from: ['in-progress'],
      to: (graph, story) => (needsNoPerson(story, graph) ? 'done' : AWAITING),
      gate: all(bundle, stories.proofsWereRun, when(needsNoPerson, over(closedBy, closable))),
      effects: afterStory,
    },
    {
      action: 'accept',
      from: [AWAITING],
      to: 'done',
      gate: all(bundle, stories.proofsAreCurrent, over(closedBy, closable)),
      accepts: needsPerson,
      effects: afterStory,
    },
    { action: 'reject', from: [AWAITING], to: 'rejected', accepts: needsReason },
    { action: 'ice', from: ['backlog', 'in-progress', AWAITING, 'rejected'], to: 'icebox' },
    { action: 'thaw', from: ['icebox'], to: 'backlog', gate: thawable },
  ],
  voyage: [
    { action: 'plan', from: ['draft'], to: 'planned', gate: plannable, effects: afterPlanning },
    {
      action: 'start',
      from: ['planned'],
      to: 'in-progress',
      gate: all(planDocuments, over(storiesOf, atStage('backlog', 'icebox', 'done', 'dropped'))),
    },
    { action: 'start', from: ['draft'], to: 'in-progress', gate: plannable, effects: afterPlanning },
    {
      action: 'done',
      from: ['in-progress'],
      to: 'done',
      gate: all(plans.hasParts, plans.partsDone, closable),
      effects: afterVoyage,
    },
  ],
  epic: [
    {
      action: 'done',
      from: ['draft', 'active'],
      to: 'done',
      gate: all(plans.hasParts, plans.partsDone, plans.epicDocuments),
    },
    { action: 'reopen', from: ['done'], to: 'active', gate: derivedStatus },
  ],
  bearing: [
    { action: 'survey', from: ['exploring'], to: 'evaluating', gate: researched },
    { action: 'assess', from: ['evaluating'], to: 'ready', gate: researched },
    { action: 'lay', from: RESEARCH, to: 'laid', gate: all(researched, records.recommended, noEpicYet) },
    { action: 'park', from: RESEARCH, to: 'parked' },
    { action: 'decline', from: ['ready'], to: 'declined', accepts: needsReason },
  ],
  // Many records state no status at all, and may be given any.
  adr: [
    { action: 'accept', from: ['proposed', 'unstated'], to: 'accepted', gate: noPlaceholders },
    { action: 'reject', from: ['proposed', 'unstated'], to: 'rejected', accepts: needsReason },
    { action: 'deprecate', from: ['accepted', 'unstated'], to: 'deprecated', accepts: needsReason },
    { action: 'supersede', from: ['accepted', 'unstated'], to: 'superseded', accepts: needsSuccessor },
  ],
};
