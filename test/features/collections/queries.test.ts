import { useServer } from '../../support/server.js';
import { collect, define, place, RISK } from './support.js';

const api = useServer();
let project;

beforeAll(async () => {
  project = await api.project();
  await define(project, RISK);
  await project.build(
    {
      'risk:a': {
        title: 'Flood',
        fields: {
          code: 'R-1',
          likelihood: 5,
          owner: 'Émile',
          due: '2026-01-02T01:00:00+05:00',
          tags: ['Wet'],
          cost: { eur: 3 },
        },
      },
      'risk:b': {
        title: 'Fire',
        body: 'After a flood.',
        fields: { likelihood: 3, owner: 'kim 100%', due: '2026-01-01T22:00:00Z' },
      },
      'risk:c': { fields: { likelihood: 3 } },
      'risk:d': { fields: { due: '2026-06-01' } },
    },
    ['risk:c affects risk:a', 'risk:c references risk:b'],
  );
  await collect(project, 'top', { title: 'Top plan' });
  for (const [key, parent] of [
    ['one', 'top'],
    ['two', 'one'],
    ['three', 'two'],
  ])
    await collect(project, key, { parent });
  await place(project, 'top', 'a', { x: 0, y: 0, width: 10, height: 10, zIndex: 3, tags: ['hot'] });
  await place(project, 'one', 'b', { x: 20, y: 0, width: 2, height: 2, zIndex: 2 });
  await place(project, 'two', 'c', { x: 100, y: 100, zIndex: 1, visibility: 'HIDDEN' });
  await place(project, 'three', 'd', { x: 105, y: 105 });
});

const page = async (field, query, args = '', type = 'ItemQuery') =>
  (
    await api.data(
      `query ($q: ${type}) { project(slug: "${project.slug}") { list: ${field}(query: $q, ${args}) { totalCount pageInfo { hasNextPage hasPreviousPage endCursor } nodes { name } } } }`,
      { q: query },
    )
  ).project.list;
const names = async (query) =>
  (await page('queryItems', { kinds: ['risk'], ...query })).nodes.map(({ name }) => name).join('');
const is = (field, operator, value, more = {}) => ({ field, operator, value, ...more });

test.each([
  [is('likelihood', 'EQUALS', 3), 'bc'],
  [is('likelihood', 'EQUALS', '3'), ''],
  [is('likelihood', 'GREATER_THAN', 3), 'a'],
  [is('likelihood', 'IN', [1, 5]), 'ad'],
  [is('code', 'EQUALS', 'r-1'), 'a'],
  [is('code', 'EQUALS', 'r-1', { caseSensitive: true }), ''],
  [is('owner', 'EQUALS', 'émile'), 'a'],
  [is('owner', 'NOT_EQUALS', 'émile'), 'b'],
  [is('owner', 'CONTAINS', '%'), 'b'],
  [is('owner', 'ENDS_WITH', 'LE'), 'a'],
  [is('title', 'STARTS_WITH', 'f'), 'ab'],
  [is('code', 'STARTS_WITH', 'r-'), 'a'],
  [is('code', 'GREATER_THAN', 'r-1'), ''],
  [is('code', 'LESS_THAN', 'R-2'), 'a'],
  [is('code', 'LESS_THAN', 'a', { caseSensitive: true }), 'a'],
  [is('due', 'EXISTS'), 'abd'],
  [{ or: [is('code', 'EQUALS', 'R-1'), is('owner', 'CONTAINS', 'kim')] }, 'ab'],
  [{ or: [] }, ''],
  [is('owner', 'EXISTS', false), 'cd'],
  [is('tags', 'CONTAINS', 'wet'), 'a'],
  [is('cost.eur', 'AT_MOST', 3), 'a'],
  [is('due', 'LESS_THAN', '2026-01-02'), 'ab'],
  [is("x'; --", 'EXISTS'), ''],
  [{ not: [is('owner', 'EQUALS', 'émile')] }, 'bcd'],
  [
    {
      or: [
        is('likelihood', 'AT_LEAST', 5),
        { and: [is('likelihood', 'EQUALS', 3), { not: [is('due', 'EXISTS')] }] },
      ],
    },
    'ac',
  ],
])('the filter %j gives "%s", with and without an index', async (where, expected) => {
  expect(await names({ where })).toBe(expected);
  expect(await names({ kinds: null, where: { and: [where, is('kind', 'EQUALS', 'risk')] } })).toBe(expected);
});

const all = { collection: 'top', scope: 'RECURSIVE' };

test.each([
  [{ text: 'flood' }, 'ab'],
  [{ text: 'flood', sort: [{ by: 'RELEVANCE' }] }, 'ba'],
  [{ created: { to: '2000-01-01T00:00:00Z' } }, ''],
  [{ updated: { from: '2000-01-01T00:00:00Z' } }, 'abcd'],
  [{ linkedTo: 'risk:c' }, 'ab'],
  [{ linkTypes: ['affects'] }, 'ac'],
  [{ collection: 'top' }, 'a'],
  [{ collection: 'top', scope: 'ONE_LEVEL' }, 'ab'],
  [{ collection: 'top', scope: 'MAX_DEPTH', maxDepth: 2 }, 'abc'],
  [all, 'abcd'],
  [{ ...all, bounds: { x: 5, y: 0, width: 20, height: 20 } }, 'ab'],
  [{ ...all, bounds: { x: 5, y: 0, width: 20, height: 20 }, includePartiallyVisible: false }, 'b'],
  [{ ...all, near: { x: 106, y: 106 } }, 'dcba'],
  [{ ...all, near: { x: 106, y: 106 }, radius: 7 }, 'd'],
  [{ ...all, zoom: 0.2 }, 'acd'],
  [{ ...all, tags: ['hot'] }, 'a'],
  [{ ...all, visibility: ['NORMAL'] }, 'abd'],
  [{ sort: [{ by: 'LINK_COUNT', descending: true }] }, 'cabd'],
  [{ sort: [{ by: 'CREATED_AT', descending: true }] }, 'abcd'],
  [{ sort: [{ by: 'UPDATED_AT', nulls: 'FIRST' }, { field: 'title' }] }, 'bacd'],
  [{ ...all, sort: [{ by: 'Z_INDEX' }] }, 'dcba'],
  [{ ...all, tags: [], visibility: ['HIDDEN'] }, 'c'],
  [{ sort: [{ field: 'due', descending: true }] }, 'dbac'],
  [{ sort: [{ field: 'due' }] }, 'abdc'],
  [{ sort: [{ field: 'due', descending: true, nulls: 'FIRST' }] }, 'cdba'],
  [{ sort: [{ field: 'likelihood' }, { field: 'key', descending: true }] }, 'dcba'],
])('the query %j gives "%s", whole or a page at a time', async (query, expected) => {
  expect(await names(query)).toBe(expected);
  let paged = '';
  for (let after = null, more = true; more;) {
    const { nodes, pageInfo } = await page(
      'queryItems',
      { kinds: ['risk'], ...query },
      `first: 1, after: ${JSON.stringify(after)}`,
    );
    expect(pageInfo.hasPreviousPage).toBe(paged !== '');
    paged += nodes[0]?.name ?? '';
    ({ hasNextPage: more, endCursor: after } = pageInfo);
  }
  expect(paged).toBe(expected);
});

test('offsets page too, and bad queries are refused', async () => {
  expect(await page('queryItems', { kinds: ['risk'] }, 'offset: 1, first: 2')).toMatchObject({
    totalCount: 4,
    nodes: [{ name: 'b' }, { name: 'c' }],
    pageInfo: { hasNextPage: true, hasPreviousPage: true },
  });
  for (const query of [
    '{ sort: [{ by: RELEVANCE }] }',
    '{ radius: 1 }',
    '{ where: { field: "a" } }',
    '{ kinds: ["nope"] }',
    '{ collection: "top", scope: MAX_DEPTH }',
  ])
    expect((await project.askError(`queryItems(query: ${query}) { totalCount }`)).code).toBe(
      'VALIDATION_FAILED',
    );
  expect((await project.askError('queryItems(after: "x") { totalCount }')).code).toBe('BAD_CURSOR');
});

test('a cursor whose time has been altered is refused', async () => {
  const query = '{ sort: [{ by: CREATED_AT }] }';
  const { queryItems } = await project.ask(
    `queryItems(query: ${query}, first: 1) { pageInfo { endCursor } }`,
  );
  const position = JSON.parse(Buffer.from(queryItems.pageInfo.endCursor, 'base64url'));
  for (const time of ['noon', null, 1e300]) {
    const after = Buffer.from(JSON.stringify(position.with(1, time))).toString('base64url');
    expect(
      (await project.askError(`queryItems(query: ${query}, after: "${after}") { totalCount }`)).code,
    ).toBe('BAD_CURSOR');
  }
});

test('a scope at an earlier revision takes in the collections as they then lay', async () => {
  const moved = await api.project();
  await collect(moved, 'outer');
  const { revision } = await collect(moved, 'inner', { parent: 'outer' });
  await moved.mutate('updateCollection', { key: 'inner', parent: null });
  const count = async (at) =>
    (await moved.ask('collections(query: { parent: "outer" }) { totalCount }', at)).collections.totalCount;
  expect([await count(revision), await count()]).toEqual([1, 0]);
});

test('contents come in drawing order, or in clusters', async () => {
  const { collection } = await project.ask(
    'collection(key: "top") { contents(query: { scope: RECURSIVE }) { nodes { itemKey } } clusters(cellSize: 50, query: { scope: RECURSIVE }) { count center { x } bounds { width } top { itemKey } } }',
  );
  expect(collection.contents.nodes.map(({ itemKey }) => itemKey)).toEqual([
    'risk:d',
    'risk:c',
    'risk:b',
    'risk:a',
  ]);
  expect(collection.clusters).toEqual([
    { count: 2, center: { x: 13 }, bounds: { width: 22 }, top: { itemKey: 'risk:a' } },
    { count: 2, center: { x: 102.5 }, bounds: { width: 5 }, top: { itemKey: 'risk:c' } },
  ]);
});

test.each([
  [{}, 'one three top two'],
  [{ scope: 'DIRECT_ONLY' }, 'top'],
  [{ parent: 'top', scope: 'ONE_LEVEL' }, 'one two'],
  [{ namePattern: 't* PLA?' }, 'top'],
  [{ namePattern: '%' }, ''],
  [{ namePattern: 'on_' }, ''],
  [{ namePattern: '*\\' }, ''],
  [{ parent: 'one', maxDepth: 2 ** 31 - 1 }, 'three two'],
  [{ itemCount: { min: 2, max: 3 } }, 'one two'],
  [{ sizeBytes: { max: 60 } }, 'three'],
])('the collections of %j are %s', async (query, expected) => {
  expect(
    (await page('collections', query, '', 'CollectionQuery')).nodes.map(({ name }) => name).join(' '),
  ).toBe(expected);
});
