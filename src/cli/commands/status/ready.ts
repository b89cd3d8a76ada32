import type { Command } from 'commander';
import { graphql } from '../../../client/client.js';
import type { Gate, Report } from '../../../client/report.js';
import { noSuch, type Session } from '../../../client/session.js';
import { percentText, printable, shortened, style } from '../../../client/wording.js';
import { counted, listed } from '../../../model/lists.js';
import { percentage } from '../../arguments.js';
import { minimumGate } from '../../outcome.js';
import { report, reportCommand } from '../../run.js';
import { table } from '../../terminal.js';

const LIST = graphql(`
  query Deliverables($project: String!, $at: Int, $after: String) {
    project(slug: $project, at: $at) {
      deliverables(nearestFirst: true, first: 1000, after: $after) {
        pageInfo { hasNextPage endCursor }
        nodes { item { key kind title } readiness { percent ready categories { name met total } } }
      }
    }
  }
`);

const ONE = graphql(`
  query Deliverable($project: String!, $at: Int, $key: String!) {
    project(slug: $project, at: $at) {
      deliverable(key: $key) {
        item { key kind title }
        readiness { percent ready categories { name met total missing { key name reason } } }
      }
    }
  }
`);

const SHOWN_PER_CATEGORY = 15;

export function ready(program: Command): void {
  reportCommand(
    program,
    'ready [key]',
    'how ready each feature, change, epic, milestone or use case is, or what one lacks',
  )
    .option('--min <percent>', 'fail when readiness is below this; with no key, that of any', percentage)
    .action((key: string | undefined, { min }: { min?: number }, command: Command) =>
      report(command, (session) =>
        key === undefined ? listReport(session, min) : oneReport(session, key, min),
      ),
    );
}

interface Listed {
  readonly item: { readonly key: string; readonly title: string };
  readonly readiness: {
    readonly percent: number | null;
    readonly ready: boolean;
    readonly categories: readonly { readonly name: string; readonly met: number; readonly total: number }[];
  };
}

export function deliverableRow({
  item,
  readiness: { percent, ready: isReady, categories },
}: Listed): string[] {
  const lacks = categories
    .filter(({ met, total }) => met < total)
    .map(({ name, met, total }) => `${met}/${total} ${name}`);
  return [
    printable(item.key),
    percentText(percent),
    isReady ? style.good('✓ ready') : printable(lacks.join(', ')) || 'nothing to count',
  ];
}

async function listReport({ all }: Session, min: number | undefined): Promise<Report> {
  const found = await all(LIST, {}, (project) => project.deliverables);
  const { length: readyCount } = found.filter(({ readiness }) => readiness.ready);
  return {
    json: { deliverables: found.map(({ item, readiness }) => ({ ...item, ...readiness })) },
    text: () =>
      found.length === 0
        ? ['This project has no specs, changes, epics, milestones or use cases.']
        : [
            ...table(found.map(deliverableRow), {
              headers: ['Deliverable', 'Readiness', 'Met so far'],
              right: [1],
            }),
            '',
            `${readyCount} of ${found.length} ready. \`trk ready KEY\` says what one lacks.`,
          ],
    gate: min === undefined ? undefined : gateOnAll(found, min),
  };
}

export function gateOnAll(found: readonly Listed[], min: number): Gate {
  const below = found
    .filter(({ readiness: { percent } }) => percent === null || percent < min)
    .map(({ item }) => item.key);
  if (found.length === 0) return { passed: false, reason: 'readiness has nothing to count.' };
  const names = below.length > 0 ? `: ${printable(listed(below, 3))}` : '';
  return {
    passed: below.length === 0,
    reason: `${counted(below.length, 'deliverable')} below ${min}%${names}.`,
  };
}

async function oneReport(session: Session, key: string, min: number | undefined): Promise<Report> {
  const { deliverable } = await session.query(ONE, { key });
  if (!deliverable) throw noSuch(session, 'spec, change, epic, milestone or use case', key);
  const { item, readiness } = deliverable;
  return {
    json: { ...item, ...readiness },
    text: () => [
      `${style.strong(printable(item.key))}  ${shortened(item.title, 70)}`,
      ...readiness.categories.flatMap(({ name, met, total, missing }) => [
        `  ${met === total ? style.good('✓') : style.bad('✗')} ${printable(name)}: ${met}/${total}`,
        ...missing
          .slice(0, SHOWN_PER_CATEGORY)
          .map((need) => `      ${shortened(need.name, 80)}  ${style.faint(printable(need.reason ?? ''))}`),
        ...(missing.length > SHOWN_PER_CATEGORY
          ? [`      … and ${missing.length - SHOWN_PER_CATEGORY} more, which --json lists`]
          : []),
      ]),
      `  Readiness: ${style.strong(percentText(readiness.percent))}`,
    ],
    gate: minimumGate('readiness', readiness.percent, min),
  };
}
