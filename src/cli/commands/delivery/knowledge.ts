import type { Command } from 'commander';
import { graphql } from '../../../client/client.js';
import { referenceTo } from '../../../client/guidance.js';
import type { Report } from '../../../client/report.js';
import { type Session } from '../../../client/session.js';
import { placeText, printable, shortened, style } from '../../../client/wording.js';
import { groupBy } from '../../../model/lists.js';
import { report, reportCommand } from '../../run.js';
import { table } from '../../terminal.js';
import { clockOption } from './clock.js';
import { unknownItem } from './guidance.js';

const UNITS = graphql(`
  query KnowledgeUnits($project: String!, $at: Int, $after: String, $keys: [String!]) {
    project(slug: $project, at: $at) {
      items(filter: { kinds: ["knowledge"], keys: $keys }, first: 1000, after: $after) {
        pageInfo { hasNextPage endCursor }
        nodes {
          ... on Knowledge {
            key name title status category context insight suggestedAction appliesTo applied score confidence
            source { path line }
            links(first: 1000) { nodes { type fromKey toKey } }
          }
        }
      }
    }
  }
`);

const LEARNING = graphql(`
  query Learning($project: String!, $at: Int, $after: String, $now: DateTime) {
    project(slug: $project, at: $at) {
      learning {
        pending(first: 1000, after: $after) { pageInfo { hasNextPage endCursor } nodes { key title suggestedAction } }
        applied(last: 5) { totalCount nodes { key title applied } }
        risingPatterns(now: $now) { theme rise confidence units(first: 1000) { nodes { key title } } }
      }
    }
  }
`);

export function knowledge(program: Command): void {
  const parent = program.command('knowledge').description('what was learned in the course of the work');
  reportCommand(parent, 'list', 'list the lessons')
    .option('--pending', 'only those that nobody has acted on')
    .option('--category <name>', 'only those of one category')
    .action((options: Filter, command: Command) =>
      report(command, (session) => listReport(session, options)),
    );
  reportCommand(parent, 'show <id>', 'one lesson').action((id: string, _: object, command: Command) =>
    report(command, (session) => showReport(command, session, id)),
  );
  reportCommand(parent, 'graph', 'the lessons, by the items that they are linked to').action(
    (_: object, command: Command) => report(command, graphReport),
  );
  reportCommand(parent, 'impact', 'which lessons were acted on, and which are still a risk').action(
    (_: object, command: Command) => report(command, impactReport),
  );
  reportCommand(parent, 'explore', 'themes whose lessons score higher and higher')
    .addOption(clockOption())
    .action(({ now }: { now?: string }, command: Command) =>
      report(command, (session) => exploreReport(session, now)),
    );
}

interface Filter {
  readonly pending?: boolean;
  readonly category?: string;
}

const unitsOf = async ({ all }: Session, keys?: string[]) =>
  (await all(UNITS, { keys }, ({ items }) => items)).flatMap((unit) => ('key' in unit ? unit : []));
const titleLine = ({ key, title }: { key: string; title: string }): string =>
  `  ${printable(key)}  ${shortened(title, 80)}`;

async function listReport(session: Session, { pending, category }: Filter): Promise<Report> {
  const waiting = new Set(
    (await session.all(LEARNING, {}, ({ learning }) => learning.pending)).map(({ key }) => key),
  );
  const items = (await unitsOf(session))
    .filter(
      (unit) =>
        (!pending || waiting.has(unit.key)) &&
        (!category || unit.category?.toLowerCase() === category.toLowerCase()),
    )
    .map((unit) => ({
      key: unit.key,
      name: unit.name,
      title: unit.title,
      category: unit.category,
      pending: waiting.has(unit.key),
    }));
  const rows = items.map((unit) => [
    printable(unit.name),
    unit.pending ? 'pending' : 'applied',
    shortened(unit.category ?? '', 16),
    shortened(unit.title, 70),
  ]);
  return {
    json: { items },
    text: () =>
      rows.length > 0
        ? table(rows, { headers: ['ID', 'Status', 'Category', 'Title'] })
        : ['There is no knowledge to list.'],
  };
}

async function showReport(command: Command, session: Session, id: string): Promise<Report> {
  const [item] = await unitsOf(session, [referenceTo('knowledge', id)]);
  if (!item) return unknownItem(command, 'knowledge', id);
  const fields = {
    Category: item.category,
    Context: item.context,
    Insight: item.insight,
    'Suggested action': item.suggestedAction,
    'Applies to': item.appliesTo,
    Score: item.score,
    Confidence: item.confidence,
    Applied: item.applied,
  };
  const rows = Object.entries(fields).flatMap(([label, value]) =>
    value === null ? [] : [[style.faint(label), printable(String(value))]],
  );
  return {
    json: { item },
    text: () => [
      style.strong(printable(item.title)),
      `${printable(item.key)}  ${style.faint(placeText(item.source))}`,
      '',
      ...table(rows),
    ],
  };
}

async function graphReport(session: Session): Promise<Report> {
  const units = await unitsOf(session);
  const links = units.flatMap(({ key, links: { nodes } }) => nodes.filter(({ fromKey }) => fromKey === key));
  const placed = units.flatMap((unit) => {
    const targets = unit.links.nodes.flatMap(({ fromKey, toKey }) => (fromKey === unit.key ? toKey : []));
    return (targets.length > 0 ? targets : ['(linked to nothing)']).map((target) => ({ target, unit }));
  });
  return {
    json: { items: units.map(({ key, title }) => ({ key, title })), links },
    text: () =>
      placed.length > 0
        ? [...groupBy(placed, ({ target }) => target)].flatMap(([target, group]) => [
            style.strong(printable(target)),
            ...group.map(({ unit }) => titleLine(unit)),
          ])
        : ['There is no knowledge to list.'],
  };
}

async function impactReport({ all, query }: Session): Promise<Report> {
  const pending = await all(LEARNING, {}, ({ learning }) => learning.pending);
  const { applied } = (await query(LEARNING, {})).learning;
  return {
    json: { pendingCount: pending.length, appliedCount: applied.totalCount, pending, applied: applied.nodes },
    text: () => [
      style.strong(`${pending.length} pending, and so a risk of drift`),
      ...pending.flatMap((unit) => [
        titleLine(unit),
        style.faint(`    ${printable(unit.suggestedAction ?? '')}`),
      ]),
      '',
      style.strong(
        `${applied.totalCount} applied${applied.totalCount > applied.nodes.length ? ', among them' : ''}`,
      ),
      ...applied.nodes.map(titleLine),
    ],
  };
}

async function exploreReport({ query }: Session, now: string | undefined): Promise<Report> {
  const patterns = (await query(LEARNING, { now })).learning.risingPatterns.map((pattern) => ({
    ...pattern,
    units: pattern.units.nodes,
  }));
  const lines = patterns.flatMap(({ theme, rise, confidence, units }) => [
    `${style.strong(printable(theme))}  up ${Math.round(rise * 100)}%, with confidence ${confidence.toFixed(2)}`,
    ...units.map(titleLine),
  ]);
  return {
    json: { patterns },
    text: () => (lines.length > 0 ? lines : ['No theme rose in these seven days.']),
  };
}
