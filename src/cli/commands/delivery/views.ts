import type { Command } from 'commander';
import { graphql } from '../../../client/client.js';
import { referenceTo } from '../../../client/guidance.js';
import type { Report } from '../../../client/report.js';
import type { Session } from '../../../client/session.js';
import { placeText, printable, shortened, style } from '../../../client/wording.js';
import type { LifecycleKind } from '../../../features/delivery/stages.js';
import { nounOf } from '../../../features/delivery/words.js';
import { invalid } from '../../../model/errors.js';
import { section, table } from '../../terminal.js';
import { unknownItem } from './guidance.js';

const LIST = graphql(`
  query LifecycleList($project: String!, $at: Int, $after: String, $kind: String!, $mode: ScoringMode) {
    project(slug: $project, at: $at) {
      items(filter: { kinds: [$kind] }, first: 1000, after: $after) {
        pageInfo { hasNextPage endCursor }
        nodes { key name title status stage ... on Bearing { score(mode: $mode) { value } } }
      }
    }
  }
`);

const SHOW = graphql(`
  query LifecycleShow($project: String!, $at: Int, $key: String!, $mode: ScoringMode, $now: DateTime) {
    project(slug: $project, at: $at) {
      item(key: $key) {
        key
        title
        status
        stage
        body
        source { path line }
        actions { name to open reasons { check message } }
        ... on Ticket {
          claimedBy
          waitsFor(first: 1000) { nodes { key } }
          criteria(first: 1000) { nodes { title checked proofState } }
          knowledge { knowledge { key title } }
        }
        ... on Voyage { tickets(first: 1000) { nodes { name title stage } } }
        ... on Epic { etaWeeks(now: $now) voyages(first: 1000) { nodes { name title stage } } }
        ... on Bearing { score(mode: $mode) { value impact confidence effort risk missing } }
        ... on Adr { successors(first: 1000) { nodes { key } } supersedes(first: 1000) { nodes { key } } }
      }
    }
  }
`);

async function modeFor(
  { workspace }: Session,
  kind: LifecycleKind,
): Promise<'CONSTRAINED' | 'GROWTH' | 'PRODUCT' | undefined> {
  if (kind !== 'bearing' || !workspace) return undefined;
  return (await import('../../../workspace/keel-settings.js')).readSettings(workspace.root).mode;
}

const rowOf = ({ name, stage, title }: { name: string; stage: string | null; title: string }): string[] => [
  printable(name),
  stage ?? '',
  shortened(title, 70),
];

export async function listReport(
  session: Session,
  kind: LifecycleKind,
  stages: readonly string[] | undefined,
): Promise<Report> {
  if (stages) {
    const known = (await import('../../../features/delivery/stages.js')).stagesOf(kind);
    const unknown = stages.find((stage) => !known.includes(stage));
    if (unknown !== undefined)
      throw invalid(`There is no stage "${unknown}". The stages are ${known.join(', ')}.`);
  }
  const all = await session.all(LIST, { kind, mode: await modeFor(session, kind) }, ({ items }) => items);
  const items = all.filter(({ stage }) => !stages || stages.includes(stage ?? ''));
  const rows = items.map((item) => [
    ...rowOf(item),
    ...('score' in item ? [item.score.value?.toFixed(2) ?? '–'] : []),
  ]);
  return {
    json: { items },
    text: () =>
      rows[0]
        ? table(rows, { headers: ['ID', 'Stage', 'Title', 'Score'].slice(0, rows[0].length) })
        : [`There is no ${nounOf(kind)} to list.`],
  };
}

export async function showReport(
  command: Command,
  session: Session,
  kind: LifecycleKind,
  id: string,
): Promise<Report> {
  const { now } = command.opts<{ now?: string }>();
  const { item } = await session.query(SHOW, {
    key: referenceTo(kind, id),
    mode: await modeFor(session, kind),
    now,
  });
  if (!item) return unknownItem(command, kind, id);
  const keys = ({ nodes }: { nodes: readonly { key: string }[] }): string[] =>
    nodes.map(({ key }) => printable(key));
  const details = (): string[] => {
    if ('criteria' in item) {
      return [
        ...section(
          'Criteria',
          table(
            item.criteria.nodes.map(({ checked, title, proofState }) => [
              checked ? '[x]' : '[ ]',
              shortened(title, 80),
              proofState === 'UNSPECIFIED' ? '' : wordsOf(proofState),
            ]),
          ),
        ),
        ...section('Waits for', keys(item.waitsFor)),
        ...section('Claimed by', item.claimedBy ? [printable(item.claimedBy)] : []),
        ...section(
          'Worth knowing',
          item.knowledge.map(({ knowledge }) => printable(`${knowledge.key}  ${knowledge.title}`)),
        ),
      ];
    }
    if ('tickets' in item) return section('Stories', table(item.tickets.nodes.map(rowOf)));
    if ('voyages' in item)
      return [
        ...section('Voyages', table(item.voyages.nodes.map(rowOf))),
        ...section('ETA', item.etaWeeks === null ? [] : [`${item.etaWeeks.toFixed(1)} weeks`]),
      ];
    if ('score' in item) {
      const { value, impact, confidence, effort, risk, missing } = item.score;
      return section('Score', [
        value === null
          ? `None: it lacks ${missing.join(', ')}.`
          : `${value.toFixed(2)}, from impact ${impact}, confidence ${confidence}, effort ${effort} and risk ${risk}`,
      ]);
    }
    if (!('successors' in item)) return [];
    return [
      ...section('Superseded by', keys(item.successors)),
      ...section('Supersedes', keys(item.supersedes)),
      ...section('Text', item.body?.split('\n').map(printable) ?? []),
    ];
  };
  const actions = item.actions.flatMap(({ name, to, open, reasons }) =>
    open
      ? [[style.good('✓'), name, `to ${to}`]]
      : reasons.map(({ message }, at) => [
          at ? '' : style.faint('✗'),
          at ? '' : name,
          style.faint(printable(message)),
        ]),
  );
  return {
    json: { item },
    text: () => [
      `${style.strong(printable(item.title))}`,
      `${printable(item.key)}  ${item.stage}  ${style.faint(placeText(item.source))}`,
      ...details(),
      ...section('Actions', table(actions)),
    ],
  };
}

/** `NOT_RUN` for a person. */
export function wordsOf(constant: string): string {
  return constant.toLowerCase().replaceAll('_', ' ');
}
