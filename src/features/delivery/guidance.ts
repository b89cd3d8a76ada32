import { TrkError } from '../../model/errors.js';
import type { Finding } from '../../model/finding.js';
import type { Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import { nameOf } from '../../model/keys.js';
import { isReady } from './dependencies.js';
import { storiesOf, uncitedIn, voyageOf, voyagesOf } from './hierarchy.js';
import { AWAITING, isAt, isKeel, isSettled, stageOf } from './stages.js';
import { evaluate, type GateResult } from './transitions.js';
import { nounOf, shellWord } from './words.js';

export interface GuidanceStep {
  readonly command: string;
}

/** Exactly one of the two is present. */
export type Guidance =
  | { readonly nextStep: GuidanceStep; readonly recoveryStep?: undefined }
  | { readonly recoveryStep: GuidanceStep; readonly nextStep?: undefined };

/** `trk <before> <item> <after>`. An item of the API belongs to no folder, so its project is named. */
export function stepFor(graph: Graph, before: string, item: Item, after = ''): GuidanceStep {
  const name = nameOf(item.key);
  // `audit` takes any kind, and a bearing shares its name with its epic.
  const reference = before === 'audit' || name.startsWith('-') ? item.key : name;
  const project = item.source ? '' : `--project ${shellWord(graph.project.slug)}`;
  return { command: ['trk', before, shellWord(reference), after, project].filter(Boolean).join(' ') };
}

const NEXT_ACTION: Record<string, string> = {
  'ticket backlog': 'start',
  'ticket rejected': 'start',
  'ticket in-progress': 'submit',
  [`ticket ${AWAITING}`]: 'accept',
  'ticket icebox': 'thaw',
  'bearing exploring': 'survey',
  'bearing evaluating': 'assess',
  'bearing ready': 'lay',
  'adr proposed': 'accept',
};

/** The one step that takes an item onward. There is none for an item that has come to its end. */
export function nextStepOf(graph: Graph, item: Item): GuidanceStep | undefined {
  if (isSettled(item)) return undefined;
  const voyage = item.kind === 'ticket' ? voyageOf(graph, item) : undefined;
  if (voyage && isAt(voyage, 'draft') && isAt(item, 'icebox', 'backlog')) return nextStepOf(graph, voyage);
  if (item.kind === 'voyage') return voyageStep(graph, item);
  if (item.kind === 'epic') {
    const voyages = voyagesOf(graph, item);
    if (voyages.length === 0) return stepFor(graph, 'voyage new --epic', item);
    const open = voyages.find((each) => !isSettled(each));
    return open ? voyageStep(graph, open) : stepToward(graph, item, 'done');
  }
  if (item.kind === 'bearing' && isAt(item, 'laid')) {
    const [epic] = graph.referrers(item.key, 'serves', 'epic');
    return epic && nextStepOf(graph, epic);
  }
  const action = NEXT_ACTION[`${item.kind} ${stageOf(item)}`];
  return action === undefined ? undefined : stepToward(graph, item, action);
}

/** The action itself if its gate is open, and else the step that comes before it. So a step succeeds as printed. */
function stepToward(graph: Graph, item: Item, action: string): GuidanceStep {
  // The time only goes into the record of a move, which is not made here.
  const { reasons } = evaluate(graph, item, action, {}, 0);
  if (reasons.length === 0) return stepFor(graph, `${nounOf(item.kind)} ${action}`, item);
  return stepThatLifts(graph, item, reasons) ?? stepThatExplains(graph, item, reasons);
}

/** The reasons that a command takes away, in the order in which to run those. */
const REMEDIES: Readonly<Record<string, readonly [before: string, after?: string]>> = {
  MISSING_REFLECTION: ['story reflect'],
  PROOF_NOT_RUN: ['verify run'],
  MISSING_MANIFEST: ['verify run'],
  HUMAN_REQUIRED: ['story accept', '--human'],
};

/** Undefined while a person has anything to write or to mend first. */
function stepThatLifts(graph: Graph, item: Item, reasons: readonly Finding[]): GuidanceStep | undefined {
  if (!reasons.every(({ check }) => Object.hasOwn(REMEDIES, check))) return undefined;
  const [, remedy] =
    Object.entries(REMEDIES).find(([name]) => reasons.some(({ check }) => check === name)) ?? [];
  return remedy && stepFor(graph, remedy[0], item, remedy[1]);
}

function stepThatExplains(graph: Graph, item: Item, reasons: readonly Finding[]): GuidanceStep {
  const isForShow =
    item.kind === 'adr' ||
    item.kind === 'bearing' ||
    reasons.some(({ check }) => check === 'WRONG_STATE' || check === 'MISSING_INPUT');
  return stepFor(graph, isForShow ? `${nounOf(item.kind)} show` : 'audit', item);
}

function voyageStep(graph: Graph, voyage: Item): GuidanceStep | undefined {
  const stories = storiesOf(graph, voyage);
  if (isAt(voyage, 'draft')) {
    const lacksStories = stories.length === 0 || uncitedIn(graph, voyage).length > 0;
    return lacksStories ? stepFor(graph, 'story new --voyage', voyage) : stepToward(graph, voyage, 'plan');
  }
  const open = stories.filter((story) => !isSettled(story));
  const story =
    open.find(({ phase }) => phase === 'ACTIVE') ?? open.find((each) => isReady(graph, each)) ?? open[0];
  return story
    ? nextStepOf(graph, story)
    : stepToward(graph, voyage, isAt(voyage, 'planned') ? 'start' : 'done');
}

export function guidanceFor(graph: Graph, item: Item): Guidance | undefined {
  const nextStep = nextStepOf(graph, item);
  return nextStep && { nextStep };
}

/** The step that lifts a refusal where a command can, and else the one that shows what a person has to write. */
export function recoveryFrom(graph: Graph, { item, action, reasons }: GateResult): Guidance | undefined {
  if (reasons.length === 0) return undefined;
  const blocker = graph.item(
    reasons.find(({ check }) => check === 'WRONG_STATE' || check === 'UNFINISHED_WORK')?.key ?? '',
  );
  const lacksVoyage =
    item.kind === 'epic' &&
    (action === 'reopen' ? isKeel(item) && isAt(item, 'done') : voyagesOf(graph, item).length === 0);
  const recoveryStep =
    stepThatLifts(graph, item, reasons) ??
    (blocker && blocker !== item ? nextStepOf(graph, blocker) : undefined) ??
    (lacksVoyage ? stepFor(graph, 'voyage new --epic', item) : stepThatExplains(graph, item, reasons));
  return { recoveryStep };
}

export function refusalOf(graph: Graph, verdict: GateResult): TrkError {
  const { item, action, reasons } = verdict;
  const lines = reasons.map(({ message }) => `\n- ${message}`).join('');
  return new TrkError(
    'GATE_FAILED',
    `"${action}" is closed to ${item.key}, so nothing was changed:${lines}`,
    {
      reasons,
      guidance: recoveryFrom(graph, verdict),
    },
  );
}
