import { spawnSync } from 'node:child_process';
import { EXAMPLE } from './support/folders.js';
import { useServer } from './support/server.js';

const api = useServer();
let atlas;
beforeAll(async () => (atlas = await api.project(EXAMPLE)));

test('it has all nine layers', async () => {
  const { layers } = await atlas.ask('layers { count }');
  expect(layers.map(({ count }) => count > 0)).toEqual(Array(9).fill(true));
});

test('its specs are covered 12/12, 6/8 and 9/15', async () => {
  const { coverage } = await atlas.ask(
    'coverage { percent specs { nodes { spec { name } covered total percent } } }',
  );
  expect(
    coverage.specs.nodes.map(({ spec, covered, total, percent }) => [spec.name, covered, total, percent]),
  ).toEqual([
    ['artifact-catalog', 12, 12, 100],
    ['layer-spec', 6, 8, 75],
    ['queue-system', 9, 15, 60],
  ]);
  expect(coverage.percent).toBe(77);
});

test('its saved results show verified, failing and stale side by side', async () => {
  const { states, stale } = (await atlas.ask('coverage { stale states { state count } }')).coverage;
  expect(Object.fromEntries(states.map(({ state, count }) => [state, count]))).toMatchObject({
    FAILING: 1,
    VERIFIED: 26,
    IMPLEMENTED: 1,
  });
  expect(stale).toBe(1);
});

test('its audit has 3 orphans, 2 uncited sections and 14 properly closed tickets', async () => {
  expect(await atlas.ask('findingCounts { check count } properlyClosedTickets')).toEqual({
    findingCounts: [
      { check: 'CLAIM_CONFLICT', count: 1 },
      { check: 'ORPHAN_CODE', count: 3 },
      { check: 'UNIMPLEMENTED_REQUIREMENT', count: 2 },
    ],
    properlyClosedTickets: 14,
  });
});

test.each([
  [
    'UC-002',
    87,
    ['ops 3/3', 'connectors 2/2', 'datasources 1/2', 'views 2/2'],
    'admin-boundaries',
    'not provided',
  ],
  [
    'UC-004',
    83,
    ['ops 4/4', 'connectors 2/2', 'benchmarks 1/2'],
    'bench-renewable-siting',
    'agreement 78%, need 85%',
  ],
])('%s is %i%% ready', async (key, percent, categories, name, reason) => {
  const { useCase } = await atlas.ask(
    `useCase(key: "${key}") { readiness { percent ready categories { name met total } missing { name reason } } }`,
  );
  expect(useCase.readiness).toMatchObject({ percent, ready: false, missing: [{ name, reason }] });
  expect(useCase.readiness.categories.map((each) => `${each.name} ${each.met}/${each.total}`)).toEqual(
    categories,
  );
});

test('its own tests pass', () => {
  const { status, stdout } = spawnSync(process.execPath, ['--test', '--test-reporter=tap'], {
    cwd: EXAMPLE,
    encoding: 'utf8',
  });
  expect([status, stdout.match(/^# fail \d+/m)?.[0]]).toEqual([0, '# fail 0']);
});
