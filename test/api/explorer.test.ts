import { get } from 'node:http';
import { EXAMPLE } from '../support/folders.js';
import { keysOf, useServer } from '../support/server.js';

const api = useServer();
const fetchPath = (path, init) => fetch(new URL(path, api.url), init);

describe('its files', () => {
  test('every route gives the page, under a policy that allows nothing inline or foreign', async () => {
    for (const path of ['/', '/p/any/item?key=a']) {
      const response = await fetchPath(path);
      const policy = response.headers.get('content-security-policy');
      expect(policy).toMatch(/^default-src 'none'; script-src 'self'/);
      expect(policy).not.toMatch(/unsafe|\*|:/);
      expect(response.headers.get('cache-control')).toBe('no-cache');
      const script = await fetchPath(/src="([^"]+)"/.exec(await response.text())[1]);
      expect(script.headers.get('content-type')).toContain('javascript');
      expect(script.headers.get('cache-control')).toContain('immutable');
      expect(await script.text()).toContain('Open in GraphiQL');
    }
  });

  test.each(['/assets/none.js', '/.stamp', '/../cli/main.js', '/assets/%2e%2e/%2e%2e/cli/main.js'])(
    '%s is not found',
    async (path) => {
      const response = await new Promise((resolve) => get(api.url, { path }, resolve));
      expect(response.resume().statusCode).toBe(404);
    },
  );

  test('only GET and HEAD are answered', async () => {
    expect((await fetchPath('/', { method: 'HEAD' })).status).toBe(200);
    expect((await fetchPath('/', { method: 'POST' })).status).toBe(404);
  });
});

describe('the fields that it adds', () => {
  let atlas;
  beforeAll(async () => {
    atlas = await api.project(EXAMPLE);
  });

  test.each([
    ['UC-004', { label: '83% ready', outlook: 'UNDER_WAY', reason: 'It has 1 of 2 benchmarks.' }],
    ['bench-renewable-siting', { label: 'failing', outlook: 'BAD', reason: 'agreement 78%, need 85%' }],
    ['spec:queue-system', { label: '9/15 covered', outlook: 'UNDER_WAY', reason: null }],
    ['test:test/retry.test.js', { label: 'passed', outlook: 'GOOD', reason: null }],
    ['adr:0002', { label: 'superseded', outlook: 'DROPPED', reason: null }],
    ['code:src/queue/retry.js', null],
  ])('the standing of %s', async (key, standing) => {
    expect(await atlas.item(key, 'standing { label outlook reason }')).toEqual({ standing });
  });

  test('a layer has the findings about its items, and counts what fails', async () => {
    const { layers, findings } = await atlas.ask(
      'layers { layer failingCount findings { nodes { item { layer } } } } findings(filter: { layers: [SPECS] }) { nodes { check } }',
    );
    for (const { layer, findings } of layers)
      for (const { item } of findings.nodes) expect(item.layer).toBe(layer);
    expect(layers.flatMap(({ findings }) => findings.nodes)).toHaveLength(
      (await atlas.findings()).filter(({ key }) => key).length,
    );
    expect(findings.nodes).toContainEqual({ check: 'UNIMPLEMENTED_REQUIREMENT' });
    expect(layers.filter(({ failingCount }) => failingCount > 0)).toMatchObject([
      { layer: 'SPECS', failingCount: 1 },
      { layer: 'CODE', failingCount: 1 },
      { layer: 'BENCHMARKS', failingCount: 1 },
    ]);
  });

  test('an outline shows what fails first, and accounts for every item and link', async () => {
    const project = await api.project();
    const tests = ['a', 'b', 'c', 'd'].map((name) => `test:${name}`);
    await project.build(
      Object.fromEntries(['requirement:R', ...tests].map((key) => [key, {}])),
      tests.map((key) => `${key} verifies requirement:R`),
    );
    await project.mutate('recordTestRun', { test: 'test:d', passed: false });
    const selection = (args) =>
      `trace(key: "R", direction: DOWN) { outline(${args}) { groups { totalCount items { key } } ties { upstream downstream count } } }`;
    const outline = async (args) => (await project.ask(selection(args))).trace.outline;

    const { groups, ties } = await outline('perKind: 1');
    expect(groups).toEqual([{ totalCount: 4, items: [{ key: 'test:d' }] }]);
    expect(ties.toSorted((a, b) => a.count - b.count)).toEqual([
      { upstream: 'requirement:R', downstream: 'test:d', count: 1 },
      { upstream: 'requirement:R', downstream: 'test', count: 3 },
    ]);
    for (const args of ['perKind: 3', 'perKind: 0, unfold: ["test"]'])
      expect(keysOf((await outline(args)).groups[0].items)).toEqual(['test:d', 'test:a', 'test:b', 'test:c']);
    expect(await project.askError(selection('perKind: 51'))).toMatchObject({ code: 'VALIDATION_FAILED' });
  });
});
