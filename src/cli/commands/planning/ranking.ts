import { InvalidArgumentError, type Command } from 'commander';
import { graphql } from '../../../client/client.js';
import type { Report } from '../../../client/report.js';
import { type Session } from '../../../client/session.js';
import { percentText, printable, shortened, style } from '../../../client/wording.js';
import { listed } from '../../../model/lists.js';
import { report, reportCommand } from '../../run.js';
import { figureText, section, table } from '../../terminal.js';

const RANKING = graphql(`
  query Ranking($project: String!, $at: Int, $after: String, $weights: MarketWeights) {
    project(slug: $project, at: $at) {
      ranking(weights: $weights, first: 1000, after: $after) {
        pageInfo { hasNextPage endCursor }
        nodes {
          rank marketScore platformFit devCost expectedValue missing
          useCase { key name title }
          market { key name failingBenchmarks { nodes { name shortfall } } }
          factors { name value weight }
          readiness { percent ready }
        }
      }
    }
  }
`);

const BLOCKERS = graphql(`
  query Blockers($project: String!, $at: Int, $after: String, $weights: MarketWeights) {
    project(slug: $project, at: $at) {
      blockers(weights: $weights, first: 1000, after: $after) {
        pageInfo { hasNextPage endCursor }
        nodes {
          valueHeldBack
          need { key name category reason }
          useCases(first: 1000) { nodes { name } }
          deliverables(first: 1000) { nodes { item { name } } }
          completes(first: 1000) { nodes { name } }
          tickets(first: 1000) { nodes { name } }
        }
      }
    }
  }
`);

const FACTORS = [
  'marketSize',
  'competitiveDensity',
  'fundingMomentum',
  'buyerAccessibility',
  'pricingHeadroom',
] as const;
type Weights = Partial<Record<(typeof FACTORS)[number], number>>;

function weightFrom(text: string, earlier: Weights = {}): Weights {
  const [name = '', value = ''] = text.split('=');
  const factor = FACTORS.find((each) => each.toLowerCase() === name.toLowerCase().replace(/[_-]/g, ''));
  if (factor && /^\d*\.?\d+$/.test(value)) return { ...earlier, [factor]: Number(value) };
  throw new InvalidArgumentError('Give a factor and a number, as in market_size=0.4.');
}

export function ranking(program: Command): void {
  const add = (
    name: string,
    description: string,
    work: (session: Session, weights?: Weights) => Promise<Report>,
  ): void => {
    reportCommand(program, name, description)
      .option(
        '--weight <factor=number>',
        'another weight for a market factor; all five are scaled to sum to 1',
        weightFrom,
      )
      .action(({ weight }: { weight?: Weights }, command: Command) =>
        report(command, (session) => work(session, weight)),
      );
  };
  add('ranking', 'use cases by expected value', rankingReport);
  add('blockers', 'what use cases lack, by the value that it holds back', blockersReport);
}

async function rankingReport({ all }: Session, weights?: Weights): Promise<Report> {
  const ranked = await all(RANKING, { weights }, (project) => project.ranking);
  const rows = ranked.map((each) => [
    String(each.rank ?? '–'),
    printable(each.useCase.name),
    shortened(each.useCase.title, 32),
    printable(each.market?.name ?? ''),
    ...[each.marketScore, each.platformFit, each.devCost].map(figureText),
    style.strong(figureText(each.expectedValue)),
    percentText(each.readiness.percent),
    each.missing.length > 0 ? style.warn(`lacks ${each.missing.join(', ')}`) : '',
  ]);
  const markets = [
    ...new Map(
      ranked.flatMap(({ market, factors }) =>
        market ? [[market.key, { ...market, factors }] as const] : [],
      ),
    ).values(),
  ];
  const factorHeaders =
    ranked[0]?.factors.map(({ name, weight }) => `${name.replace(/.*_/, '')} ${Math.round(weight * 100)}%`) ??
    [];
  const factorRows = markets.map(({ name, factors }) => [
    printable(name),
    ...factors.map(({ value }) => figureText(value)),
  ]);
  const failing = markets.flatMap(({ name, failingBenchmarks }) =>
    failingBenchmarks.nodes.map((benchmark) =>
      printable(`${name}: ${benchmark.name}, ${benchmark.shortfall}`),
    ),
  );
  return {
    json: {
      ranking: ranked.map(({ useCase, market, ...figures }) => ({
        ...useCase,
        ...figures,
        market: market && { key: market.key, failingBenchmarks: market.failingBenchmarks.nodes },
      })),
    },
    text: () =>
      rows.length === 0
        ? ['This project has no use cases.']
        : [
            ...table(rows, {
              headers: ['#', 'Use case', '', 'Market', 'Score', '× Fit', '÷ Cost', '= Value', 'Ready'],
              right: [0, 4, 5, 6, 7, 8],
            }),
            ...section(
              'Market factors',
              markets.length > 0
                ? table(factorRows, { headers: ['', ...factorHeaders], right: [1, 2, 3, 4, 5] })
                : [],
            ),
            ...section('Failing benchmarks', failing),
          ],
  };
}

async function blockersReport({ all }: Session, weights?: Weights): Promise<Report> {
  const names = ({ nodes }: { nodes: readonly { name: string }[] }): string[] =>
    nodes.map(({ name }) => name);
  const blockers = (await all(BLOCKERS, { weights }, (project) => project.blockers)).map((each) => ({
    ...each.need,
    valueHeldBack: each.valueHeldBack,
    useCases: names(each.useCases),
    deliverables: each.deliverables.nodes.map(({ item }) => item.name),
    completes: names(each.completes),
    tickets: names(each.tickets),
  }));
  const rows = blockers.map(({ valueHeldBack, category, name, reason, deliverables, completes, tickets }) => [
    figureText(valueHeldBack),
    printable(`${category}/${name}`),
    printable(
      listed(
        deliverables.map((useCase) => (completes.includes(useCase) ? `${useCase}*` : useCase)),
        4,
      ),
    ),
    printable(`${reason}${tickets.length > 0 ? `; see ${listed(tickets, 3)}` : ''}`),
  ]);
  return {
    json: { blockers },
    text: () =>
      rows.length === 0
        ? ['No use case lacks anything.']
        : [
            ...table(rows, { headers: ['Value', 'Blocker', 'Holds back', 'Why'], right: [0] }),
            '',
            style.faint('* lacks nothing else'),
          ],
  };
}
