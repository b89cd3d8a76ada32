import { createReadStream, createWriteStream } from 'node:fs';
import { backUp, restore } from '../../src/store/backup.js';
import { post } from '../support/http.js';
import { keysOf, serve, useServer } from '../support/server.js';

const api = useServer();
const node = async (id, selection = '') =>
  (await api.data(`query ($id: ID!) { node(id: $id) { __typename id cacheKey ${selection} } }`, { id })).node;

/** Every object in an answer that has a cache key. */
const nodesIn = (value) =>
  typeof value === 'object' && value
    ? [...(value.cacheKey ? [value] : []), ...Object.values(value).flatMap(nodesIn)]
    : [];

describe('identity', () => {
  test('every sort of node comes back by its id in the present, and by its cache key in its own view', async () => {
    const project = await api.project();
    await project.build({ 'ticket:a:b@1 ü': {}, 'test:t': {} });
    await project.mutate('createLink', { from: 'test:t', type: 'verifies', to: 'ticket:a:b@1 ü' });
    await project.mutate('recordTestRun', { test: 'test:t', passed: true });
    await project.mutate('createCollection', { title: 'Wall' });
    await project.mutate('placeItem', { collection: 'wall', item: 'test:t' });
    const { revision } = await project.mutate('createSpec', { title: 'Draft', goal: 'A goal' });
    const own = '__typename id cacheKey';
    const all = `${own} commit { ${own} } boards { nodes { ${own} } } links { nodes { ${own} } }
      item(key: "test:t") { ${own} placements { nodes { ${own} } } ... on Test { latestRun { ${own} } } }`;
    const flat = (answer) =>
      nodesIn(answer).map(({ __typename, id, cacheKey }) => ({ __typename, id, cacheKey }));
    const [present, pinned] = [flat(await project.ask(all)), flat(await project.ask(all, revision))];
    expect(present.map(({ __typename }) => __typename).join()).toBe(
      'Project,Commit,Board,Link,Test,Placement,Run',
    );
    expect(new Set([...present, ...pinned].map(({ cacheKey }) => cacheKey)).size).toBe(13);

    await project.build({ 'ticket:later': {} });
    const ids = [...present.map(({ id }) => id), ...[...present, ...pinned].map(({ cacheKey }) => cacheKey)];
    // Often enough for the query to be compiled.
    for (let run = 0; run < 7; run++)
      expect(await api.data(`query ($ids: [ID!]!) { nodes(ids: $ids) { ${own} } }`, { ids })).toEqual({
        nodes: [...present, ...present, ...pinned],
      });
    expect(await node(pinned[0].cacheKey, '... on Project { revision }')).toMatchObject({ revision });
  });

  test('only what follows the project is keyed as the present', async () => {
    const project = await api.project();
    await project.build({ 'ticket:T': {}, 'ticket:U': {} });
    const item = 'item(key: "T") { cacheKey }';
    const changed = 'items(first: 1) { nodes { item { cacheKey } } }';
    const [{ cacheKey: present }] = nodesIn(await project.ask(item));
    const written = await project.mutate(
      'updateItem',
      { key: 'T', title: 'New' },
      `item { cacheKey } project { ${item} } commit { ${changed} }`,
    );
    const listed = () => api.data(`{ projects(last: 1) { nodes { ${item} } edges { node { ${item} } } } }`);
    for (let run = 0; run < 7; run++)
      expect(nodesIn([written, await listed()]).map(({ cacheKey }) => cacheKey)).toEqual(
        Array(5).fill(present),
      );

    const others = await project.ask(`
      commits(first: 1) { nodes { ${changed} } } series(from: 2) { ${item} }
      item(key: "T") { versions(first: 1) { nodes { item { cacheKey } } } }
      diff(from: 1) { items { nodes { previous { cacheKey } } } }
      a: whatIf(done: ["T"]) { links(first: 1) { nodes { link { to { cacheKey } } } } }
      b: whatIf(done: ["T", "U"]) { links(first: 1) { nodes { link { to { cacheKey } } } } }`);
    const keys = nodesIn(others).map(({ cacheKey }) => cacheKey);
    expect(keys.map((key) => keys.indexOf(key))).toEqual([0, 0, 0, 3, 4, 5]);
    expect(keys).not.toContain(present);
    expect((await api.error(`{ node(id: "${keys[4]}") { id } }`)).message).toContain('what-if');

    const events = api.subscribe(
      `subscription { changes(project: "${project.slug}", after: 0) { items(first: 1) { nodes { item { cacheKey } current { cacheKey } } } } }`,
    );
    expect(nodesIn(await events.take(2)).map(({ cacheKey }) => cacheKey)).toEqual([
      keys[3],
      present,
      present,
      present,
    ]);
  });

  test("another project's nodes are null, like unknown ones, and a copied id is refused", async () => {
    const [mine, theirs] = [await api.project(), await api.project()];
    const ids = [];
    for (const project of [mine, theirs]) {
      await project.build({ 'ticket:T': {} });
      const { id, cacheKey, item } = await project.ask('id cacheKey item(key: "T") { id cacheKey }', 1);
      ids.push(id, cacheKey, item.id, item.cacheKey);
    }
    ids.push('', 'x', 'Item:99999999999:x', 'Item:1:%', 'constructor:1', ids[0].replace('Project', 'Commit'));
    const { createToken } = await api.data(
      `mutation { createToken(input: { name: "r", grants: { project: "${mine.slug}", role: READER } }) { secret } }`,
    );
    const query = 'query ($ids: [ID!]!) { nodes(ids: $ids) { id } }';
    const { data } = await post(api.url, query, { token: createToken.secret, variables: { ids } });
    expect(data.nodes.map(Boolean)).toEqual(ids.map((_, at) => at < 4));
    expect((await api.error(query, { ids: Array(101).fill('x') })).code).toBe('VALIDATION_FAILED');

    await backUp(api.store, mine.slug, createWriteStream(mine.path('backup')));
    await restore(api.store, createReadStream(mine.path('backup')), 'copy');
    expect(await api.error(`{ node(id: "${ids[2]}") { id } }`)).toMatchObject({
      code: 'AMBIGUOUS_REFERENCE',
    });
    expect(await node(ids[3])).toMatchObject({ id: ids[2] });
  });

  test("mutations take an item's id", async () => {
    const project = await api.project();
    const { results } = await project.mutate(
      'batch',
      { steps: ['ticket', 'requirement'].map((kind) => ({ createItem: { kind, title: 'A' } })) },
      'results { item { id } }',
    );
    const [id, to] = results.map(({ item }) => item.id);
    await project.mutate('createLink', { from: id, type: 'implements', to });
    expect(await project.links()).toEqual(['ticket:a implements requirement:a']);
    for (const target of [{ id }, { key: id }])
      expect(await project.mutate('updateItem', { ...target, title: 'B' }, 'key')).toEqual({
        key: 'ticket:a',
      });
    for (const target of [{}, { id, key: 'ticket:a' }])
      expect((await project.refusal('deleteItem', target)).message).toBe('Give either `key` or `id`.');
    await project.mutate('deleteItem', { id });
    expect([(await project.refusal('deleteItem', { id })).code, await node(id)]).toEqual(['NOT_FOUND', null]);
  });
});

describe('typed writes', () => {
  const BOUNDS = [{ metric: 'rmse', max: 0.5 }];
  let project;
  beforeAll(async () => (project = await api.project()));
  const create = (kind, input) =>
    project.mutate('createItem', { kind, title: 'A', ...input }, 'key warnings item { fields }');

  test.each([
    ['use_case', { useCase: { devCost: 3 } }, { dev_cost: 3 }],
    [
      'use_case',
      { fields: { devCost: 3, 'Platform-Fit': 1, myOwn: 1 } },
      { dev_cost: 3, platform_fit: 1, myOwn: 1 },
    ],
    ['benchmark', { benchmark: { bounds: [{ metric: 'rmse', min: null, max: 0.5 }] } }, { bounds: BOUNDS }],
    ['benchmark', { fields: { metrics: { rmse: { max: 0.5, unit: 'm' } } } }, { bounds: BOUNDS }],
    [
      'ticket',
      { fields: { claims: { limit: 50 }, devCost: 3 } },
      { claims: [{ subject: 'limit', value: '50' }], devCost: 3 },
    ],
  ])('a %s with %j', async (kind, input, fields) => {
    const { warnings, item } = await create(kind, input);
    expect([warnings, item.fields]).toEqual([[], fields]);
  });

  test.each([
    ['ticket', { useCase: { devCost: 3 } }, 'is for the kind use_case'],
    ['use_case', { useCase: { devCost: 3 }, fields: { dev_cost: 4 } }, 'different values'],
    ['use_case', { fields: { devCost: 0 } }, 'above 0'],
    ['benchmark', { fields: { metrics: { rmse: 0.5 } } }, '`metrics.rmse` must be like'],
    ['benchmark', { fields: { metrics: { rmse: { min: 0, maximum: 1 } } } }, '`metrics.rmse` must be like'],
    ['benchmark', { benchmark: { bounds: [{ metric: 'rmse' }] } }, 'a min or a max'],
  ])('a %s with %j is refused', async (kind, input, message) => {
    expect((await project.refusal('createItem', { kind, title: 'A', ...input })).message).toContain(message);
  });

  test('a near miss is reported until it is mended, and null clears a typed value', async () => {
    const { key, warnings } = await create('use_case', { fields: { dev_cots: 3, market: 'energy' } });
    expect(warnings).toEqual([
      expect.stringContaining('If you meant `dev_cost`'),
      expect.stringContaining('createLink'),
    ]);
    expect(await project.findings('UNREAD_FIELD')).toHaveLength(2);
    await project.mutate('updateItem', { key, useCase: { devCost: 3 }, fields: { market: null } });
    expect([
      await project.findings('UNREAD_FIELD'),
      await project.item(key, 'field(name: "devCost")'),
    ]).toEqual([[], { field: 3 }]);
    await project.mutate('updateItem', { key, useCase: { devCost: null } });
    expect(await project.item(key, 'fields')).toEqual({ fields: { dev_cots: 3 } });
  });

  test('a link the wrong way round is a finding, and an unusual one is not', async () => {
    await project.build({ 'ticket:T': {}, 'requirement:R': {}, 'spec:S': {}, 'code:c': {} }, [
      'code:c implements S',
      'T part_of S',
      'S part_of T',
      'R mentions T',
    ]);
    const link = { from: 'R', type: 'implements', to: 'T' };
    expect((await project.mutate('createLink', link, 'warnings')).warnings).toEqual([
      expect.stringContaining('Replace it with "ticket:T implements requirement:R"'),
    ]);
    expect(keysOf(await project.findings('REVERSED_LINK'))).toEqual(['requirement:R']);
    await project.mutate('deleteLink', link);
    expect(await project.findings('REVERSED_LINK')).toEqual([]);
  });
});

describe('items', () => {
  let project;
  beforeAll(async () => {
    project = await api.project();
    const ticket = (title, status, size) => ({ title, status, fields: { size } });
    await project.build(
      {
        'ticket:A': ticket('Retry uploads', 'todo', 3),
        'ticket:B': ticket('Retry, and retry again', 'done', 1),
        'ticket:C': ticket('Draw tiles', 'todo', 2),
        'requirement:R': {},
      },
      ['A implements R', 'B implements R'],
    );
  });
  const BIG = 'where: { field: "size", operator: AT_LEAST, value: 2 }';

  test.each([
    ['filter: { text: "retry" }', 'BA'],
    [`filter: { text: "retry", ${BIG} }`, 'A'],
    [`filter: { ${BIG} }, sort: { field: TITLE }, last: 1`, 'A'],
    ['filter: { linkedTo: "R", phases: [DONE] }', 'B'],
    ['filter: { phases: [OPEN] }, sort: { path: "size" }', 'CA'],
    ['sort: [{ field: LINK_COUNT, descending: true }, { field: KEY, descending: true }]', 'RBAC'],
    ['sort: { field: STATUS, nulls: FIRST }, offset: 1', 'BAC'],
    ['offset: 1, first: 2', 'AB'],
  ])('takes %s', async (args, names) => {
    const { items } = await project.ask(`items(${args}) { nodes { name } }`);
    expect(items.nodes.map(({ name }) => name).join('')).toBe(names);
  });

  test('the other lists take the same filter', async () => {
    const { search, matrix } =
      await project.ask(`search(text: "retry", filter: { ${BIG} }) { totalCount nodes { item { key } } }
      matrix(rows: "ticket", columns: "requirement") { rows(filter: { ${BIG} }) { totalCount } }`);
    expect([search, matrix.rows.totalCount]).toEqual([
      { totalCount: 1, nodes: [{ item: { key: 'ticket:A' } }] },
      2,
    ]);
  });

  test.each([
    ['sort: {}', 'either `field` or `path`'],
    ['sort: { field: RELEVANCE }', 'needs a `text`'],
    ['sort: { path: "size" }, last: 1', 'forward only'],
    ['filter: { tags: ["x"] }', 'give `collection` too'],
  ])('refuses %s', async (args, message) => {
    expect((await project.askError(`items(${args}) { totalCount }`)).message).toContain(message);
  });
});

test('an allowed origin may send headers of its own', async () => {
  const origin = 'https://app.example';
  const server = await serve(api.databaseUrl, { origins: [origin] });
  const headers = { origin, 'access-control-request-headers': 'traceparent,apollographql-client-name' };
  const response = await fetch(server.url, { method: 'OPTIONS', headers }).finally(() => server.close());
  expect(response.headers.get('access-control-allow-headers').split(/, ?/)).toEqual(
    expect.arrayContaining(['traceparent', 'apollographql-client-name', 'authorization']),
  );
});
