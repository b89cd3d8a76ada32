import type { ResultOf } from 'gql.tada';
import { z } from 'zod';
import { graphql } from '../../client/client.js';
import { noSuch, type Session } from '../../client/session.js';
import { coverageNotes, printable } from '../../client/wording.js';
import { listed } from '../../model/lists.js';
import { plainReference } from '../../model/references.js';
import { lineOf, listOf, percentWords, restOf } from '../lines.js';
import { defineTool, limitInput } from '../tool.js';

const COVERAGE = graphql(`
  query McpCoverage($project: String!, $at: Int, $limit: Int) {
    project(slug: $project, at: $at) {
      coverage {
        total covered percent stale states { state count } origins { origin count }
        specs(first: $limit) { totalCount nodes { total covered spec { key } } }
        requirements(covered: false, first: $limit) { totalCount nodes { state reason requirement { key title } } }
      }
    }
  }
`);

const SPEC_COVERAGE = graphql(`
  query McpSpecCoverage($project: String!, $at: Int, $key: String!, $limit: Int) {
    project(slug: $project, at: $at) {
      item(key: $key) { key ... on Spec {
        coverage {
          total covered percent stale states { state count } origins { origin count }
          requirements(covered: false, first: $limit) { totalCount nodes { state reason requirement { key title } } }
        } }
      }
    }
  }
`);

export const coverage = defineTool({
  name: 'coverage',
  description:
    'Says how many requirements have code, tests or evidence behind them, for the project or one spec, and why ' +
    'each of the rest does not. Only VERIFIED and IMPLEMENTED count as covered.',
  input: {
    spec: z.string().optional().describe('One spec. All of them, unless given.'),
    limit: limitInput(20),
  },
  async answer(session, { spec, limit }) {
    if (spec !== undefined) return tallyLines(await coverageOfSpec(session, spec, limit));
    const { specs, ...whole } = (await session.query(COVERAGE, { limit })).coverage;
    const rows = specs.nodes.map((row) => printable(`${row.spec.key} ${row.covered}/${row.total}`));
    return [...tallyLines(whole), ...listOf('By spec', rows), ...restOf(specs, 'Raise `limit`.')];
  },
});

function tallyLines({ total, covered, percent, states, requirements, ...facts }: Tally): string[] {
  const counts = states.filter(({ count }) => count > 0).map(({ state, count }) => `${count} ${state}`);
  const gaps = requirements.nodes.map(
    ({ requirement, state, reason }) => `${lineOf({ ...requirement, status: state })}: ${printable(reason)}`,
  );
  return [
    `${covered} of ${total} requirements are covered (${percentWords(percent)}). ${counts.join(', ')}`.trim(),
    ...coverageNotes(facts),
    ...listOf('Not covered', gaps),
    ...restOf(requirements, 'Name a `spec`, or raise `limit`.'),
  ];
}

type Tally = Extract<
  NonNullable<ResultOf<typeof SPEC_COVERAGE>['project']>['item'],
  { coverage: object }
>['coverage'];

async function coverageOfSpec(session: Session, spec: string, limit: number): Promise<Tally> {
  const { item } = await session.query(SPEC_COVERAGE, { key: plainReference(spec, 'spec'), limit });
  if (!item || !('coverage' in item)) throw noSuch(session, 'spec', spec);
  return item.coverage;
}

const USE_CASES = graphql(`
  query McpUseCases($project: String!, $at: Int, $limit: Int) {
    project(slug: $project, at: $at) {
      useCases(first: $limit) { totalCount nodes { key title readiness { percent ready missing { name } } } }
      deliverables(nearestFirst: true, first: $limit) { totalCount nodes { item { key title } readiness { percent ready missing { name } } } }
    }
  }
`);

const USE_CASE = graphql(`
  query McpUseCase($project: String!, $at: Int, $key: String!) {
    project(slug: $project, at: $at) {
      deliverable(key: $key) {
        item { key title source { path line } }
        readiness { percent ready categories { name met total } missing { key reason } }
      }
    }
  }
`);

export const readiness = defineTool({
  name: 'readiness',
  description:
    'Says whether use cases, features, changes, epics and milestones are ready to ship, and what each still lacks. ' +
    'Name one to get the reasons.',
  input: {
    useCase: z
      .string()
      .optional()
      .describe(
        'One of them, such as `UC-002` or `spec:001-loans`. Unless given, all use cases, or with none all the others.',
      ),
    limit: limitInput(30),
  },
  answer: (session, { useCase, limit }) =>
    useCase === undefined ? allUseCases(session, limit) : oneUseCase(session, useCase),
});

function readinessWords({ ready, percent }: { ready: boolean; percent: number | null }): string {
  return ready ? 'ready' : `not ready, ${percentWords(percent)}`;
}

async function allUseCases({ query }: Session, limit: number): Promise<string[]> {
  const { deliverables, ...found } = await query(USE_CASES, { limit });
  const others = {
    ...deliverables,
    nodes: deliverables.nodes.map(({ item, ...rest }) => ({ ...item, ...rest })),
  };
  const useCases = found.useCases.totalCount > 0 ? found.useCases : others;
  if (useCases.totalCount === 0) return ['This project has no use cases.'];
  return [
    ...useCases.nodes.map(({ readiness: state, ...useCase }) => {
      const lacks = listed(state.missing.map(({ name }) => name));
      return `- ${lineOf({ ...useCase, status: readinessWords(state) })}${lacks && ` lacks ${printable(lacks)}`}`;
    }),
    ...restOf(useCases, 'Raise `limit`.'),
  ];
}

async function oneUseCase(session: Session, key: string): Promise<string[]> {
  const { deliverable } = await session.query(USE_CASE, { key });
  const useCase = deliverable && { ...deliverable.item, readiness: deliverable.readiness };
  if (!useCase) throw noSuch(session, 'use case', key);
  const { categories, missing } = useCase.readiness;
  return [
    lineOf({ ...useCase, status: readinessWords(useCase.readiness) }),
    ...listOf(
      'Needs met, by category',
      categories.map(({ name, met, total }) => printable(`${name} ${met}/${total}`)),
    ),
    ...listOf(
      'Missing',
      missing.map((need) => printable(`${need.key}: ${need.reason}`)),
    ),
  ];
}
