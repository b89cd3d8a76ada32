import type { Graph } from '../model/graph.js';
import type { Item } from '../model/item.js';
import { nameOf } from '../model/keys.js';
import { isReady } from './dependencies.js';
import { awaitingPerson } from './proofs.js';
import { AWAITING, isAt, isKeel, isSettled, stageOf } from './stages.js';
import { storiesOf, uncitedIn, voyageOf, voyagesOf } from './structure.js';
import type { Verdict } from './transitions.js';
import { nounOf, shellWord } from './words.js';

export interface Step {
  readonly command: string;
}

/** Exactly one of the two is present. */
export type Guidance =
  | { readonly nextStep: Step; readonly recoveryStep?: undefined }
  | { readonly recoveryStep: Step; readonly nextStep?: undefined };

/** `trk <before> <item> <after>`. An item of the API belongs to no folder, so its project is named. */
export function stepFor(graph: Graph, before: string, item: Item, after = ''): Step {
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
export function nextStepOf(graph: Graph, item: Item): Step | undefined {
  if (isSettled(item)) return undefined;
  const voyage = item.kind === 'ticket' ? voyageOf(graph, item) : undefined;
  if (voyage && isAt(voyage, 'draft') && isAt(item, 'icebox', 'backlog')) return nextStepOf(graph, voyage);
  if (item.kind === 'voyage') return voyageStep(graph, item);
  if (item.kind === 'epic') {
    const voyages = voyagesOf(graph, item);
    if (voyages.length === 0) return stepFor(graph, 'voyage new --epic', item);
    const open = voyages.find((each) => !isSettled(each));
    return open ? voyageStep(graph, open) : stepFor(graph, 'epic done', item);
  }
  if (item.kind === 'bearing' && isAt(item, 'laid')) {
    const [epic] = graph.referrers(item.key, 'serves', 'epic');
    return epic && nextStepOf(graph, epic);
  }
  const action = NEXT_ACTION[`${item.kind} ${stageOf(item)}`];
  return action === undefined ? undefined : stepFor(graph, `${nounOf(item.kind)} ${action}`, item);
}

function voyageStep(graph: Graph, voyage: Item): Step | undefined {
  const stories = storiesOf(graph, voyage);
  if (isAt(voyage, 'draft')) {
    const lacksStories = stories.length === 0 || uncitedIn(graph, voyage).length > 0;
    return stepFor(graph, lacksStories ? 'story new --voyage' : 'voyage plan', voyage);
  }
  const open = stories.filter((story) => !isSettled(story));
  const story =
    open.find(({ phase }) => phase === 'ACTIVE') ?? open.find((each) => isReady(graph, each)) ?? open[0];
  return story
    ? nextStepOf(graph, story)
    : stepFor(graph, isAt(voyage, 'planned') ? 'voyage start' : 'voyage done', voyage);
}

export function guidanceFor(graph: Graph, item: Item): Guidance | undefined {
  const nextStep = nextStepOf(graph, item);
  return nextStep && { nextStep };
}

/** The step that lifts a refusal where a command can, and else the one that shows what a person has to write. */
export function recoveryFrom(graph: Graph, { item, action, reasons }: Verdict): Guidance | undefined {
  if (reasons.length === 0) return undefined;
  const found = (...checks: string[]): boolean => reasons.some(({ check }) => checks.includes(check));
  const only = (...checks: string[]): boolean => reasons.every(({ check }) => checks.includes(check));
  const step = (before: string, after?: string): Guidance => ({
    recoveryStep: stepFor(graph, before, item, after),
  });

  if (found('MISSING_REFLECTION')) return step('story reflect');
  if (only('HUMAN_REQUIRED') && awaitingPerson(graph, item).length > 0)
    return step('story accept', '--human');
  const runnable = ['PROOF_NOT_RUN', 'MISSING_MANIFEST', 'PROOF_FAILED'];
  if (found(...runnable) && only(...runnable, 'HUMAN_REQUIRED')) return step('verify run');
  const blocker = graph.item(
    reasons.find(({ check }) => check === 'WRONG_STATE' || check === 'UNFINISHED_WORK')?.key ?? '',
  );
  const onward = blocker && blocker !== item ? nextStepOf(graph, blocker) : undefined;
  if (onward) return { recoveryStep: onward };
  if (
    item.kind === 'epic' &&
    (action === 'reopen' ? isKeel(item) && isAt(item, 'done') : voyagesOf(graph, item).length === 0)
  ) {
    return step('voyage new --epic');
  }
  const isForShow = found('WRONG_STATE', 'MISSING_INPUT') || item.kind === 'adr' || item.kind === 'bearing';
  return step(isForShow ? `${nounOf(item.kind)} show` : 'audit');
}
