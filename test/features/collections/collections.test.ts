import pg from 'pg';
import { keysOf, useServer } from '../../support/server.js';
import { collect, create, define, place, RISK } from './support.js';

const api = useServer();
const ask = async (project, key, selection, at) =>
  (await project.ask(`collection(key: "${key}") { ${selection} }`, at)).collection;

test('collections nest without cycles, and count and size what they hold', async () => {
  const project = await api.project();
  await project.build({ 'note:a': { body: 'é' }, 'note:b': {} });
  await collect(project, 'top', {
    description: 'All',
    layout: 'GRID',
    zoom: 2,
    viewport: { x: 1, y: 2, width: 3, height: 4 },
  });
  await collect(project, 'mid', { parent: 'top' });
  await collect(project, 'low', { parent: 'mid' });
  await place(project, 'top', 'a', { x: -5, width: 10, height: 2 });
  await place(project, 'top', 'a', { y: 7 });
  await place(project, 'low', 'a');
  await place(project, 'low', 'b');
  expect(
    await ask(
      project,
      'top',
      'description layout zoom viewport { x height } extent { x y width height } placementCount directItemCount totalItemCount childCollectionCount totalSizeBytes children { nodes { key } }',
    ),
  ).toEqual({
    description: 'All',
    layout: 'GRID',
    zoom: 2,
    viewport: { x: 1, height: 4 },
    extent: { x: -5, y: 0, width: 10, height: 7 },
    placementCount: 2,
    directItemCount: 1,
    totalItemCount: 2,
    childCollectionCount: 1,
    totalSizeBytes: 18,
    children: { nodes: [{ key: 'collection:mid' }] },
  });
  expect((await project.refusal('updateCollection', { key: 'top', parent: 'low' })).message).toMatch(
    /within itself/,
  );
  expect(
    (await project.refusal('updateItem', { key: 'collection:top', fields: { parent: 'collection:top' } }))
      .message,
  ).toMatch(/within itself/);
  expect((await project.refusal('deleteItem', { key: 'collection:mid' })).message).toMatch(
    /collection:low: It lies in/,
  );
  expect((await project.refusal('placeItem', { collection: 'nope', item: 'a' })).code).toBe(
    'COLLECTION_NOT_FOUND',
  );
  await project.mutate('deleteItem', { key: 'collection:low' });
  expect(await project.item('b', 'placements { totalCount }')).toEqual({ placements: { totalCount: 0 } });
});

test('the limit on depth is the one that the server states', async () => {
  const project = await api.project();
  const { maxCollectionDepth: depth } = (await api.data('{ server { capabilities { maxCollectionDepth } } }'))
    .server.capabilities;
  await project.mutate('batch', {
    steps: Array.from({ length: depth }, (_, n) => ({
      createCollection: { key: `c${n}`, title: 'c', parent: n ? `c${n - 1}` : null },
    })),
  });
  expect(
    (await project.refusal('createCollection', { title: 'deep', parent: `c${depth - 1}` })).message,
  ).toMatch(/deep at most/);
  await collect(project, 'root');
  expect((await project.refusal('updateCollection', { key: 'c0', parent: 'root' })).message).toMatch(
    /deep at most/,
  );
});

test('a placement has its own looks and history, and is in the feed', async () => {
  const project = await api.project();
  await project.build({ 'note:a': {} });
  await collect(project, 'board');
  const feed = api.subscribe(
    `subscription { changes(project: "${project.slug}", after: 2, filter: { keys: ["collection:board"] }) { placements { nodes { op placement { x } } } } }`,
  );
  const id = await place(project, 'board', 'a', {
    x: 1,
    customTitle: 'Here',
    tags: ['t'],
    overrides: { font: 2 },
  });
  await project.mutate('updatePlacement', { id, color: 'teal', visibility: 'MINIMIZED' });
  await project.mutate('updatePlacement', { id, x: 9, zIndex: 2, customTitle: null });
  expect((await project.mutate('updatePlacement', { id, x: 9 }, 'changed')).changed).toBe(false);
  expect(
    (
      await project.ask(
        `placement(id: "${id}") { title itemKey kind color visibility tags overrides linkCount sizeBytes positionHistory { nodes { x revision } } }`,
      )
    ).placement,
  ).toEqual({
    title: 'note:a',
    itemKey: 'note:a',
    kind: 'note',
    color: 'teal',
    visibility: 'MINIMIZED',
    tags: ['t'],
    overrides: { font: 2 },
    linkCount: 0,
    sizeBytes: 8,
    positionHistory: {
      nodes: [
        { x: 9, revision: 5 },
        { x: 1, revision: 3 },
      ],
    },
  });
  expect((await project.refusal('updatePlacement', { id, width: -1 })).errors).toMatchObject([
    { field: 'width', actual: -1 },
  ]);
  expect((await project.refusal('updatePlacement', { id, color: 'url(x)' })).message).toMatch(/not a colour/);
  await project.mutate('removePlacement', { id });
  expect(await project.keys('note')).toEqual(['note:a']);
  expect(await ask(project, 'board', 'contents { nodes { title x } }', 3)).toEqual({
    contents: { nodes: [{ title: 'Here', x: 1 }] },
  });
  expect(
    (await feed.take(4)).map(
      ({
        placements: {
          nodes: [{ op, placement }],
        },
      }) => `${op} ${placement.x}`,
    ),
  ).toEqual(['CREATED 1', 'UPDATED 1', 'UPDATED 9', 'DELETED 9']);
});

test('a collection type says what may lie in it, and together', async () => {
  const project = await api.project();
  await define(project, RISK);
  await project.mutate('defineCollectionType', {
    name: 'register',
    allowedItemTypes: ['ticket', 'note', 'goal'],
    definedItemTypes: ['risk'],
    coexistence: [{ kind: 'ticket', excludes: ['note'], requires: ['risk'], max: 1 }],
    rules: [{ id: 'few', script: '!(item.contents.goal > 1) || "One goal is enough."' }],
  });
  await project.build({
    'risk:r': {},
    'ticket:t': {},
    'ticket:u': {},
    'note:n': {},
    'spec:s': {},
    'goal:g': {},
    'goal:h': {},
  });
  await collect(project, 'reg', { type: 'register' });
  await collect(project, 'plain');
  const refusal = async (collection, item) =>
    (await project.refusal('placeItem', { collection, item })).message;
  expect(await refusal('reg', 'spec:s')).toMatch(/takes no spec/);
  expect(await refusal('plain', 'risk:r')).toMatch(/belong within a collection of collection_type:register/);
  expect(await refusal('reg', 'ticket:t')).toMatch(/without risk/);
  for (const item of ['risk:r', 'ticket:t', 'goal:g']) await place(project, 'reg', item);
  expect(await refusal('reg', 'note:n')).toMatch(/both ticket and note/);
  expect(await refusal('reg', 'ticket:u')).toMatch(/1 of the kind ticket at most/);
  expect(await refusal('reg', 'goal:h')).toMatch(/One goal is enough/);
  expect(
    (await project.refusal('defineCollectionType', { name: 'register', allowedItemTypes: ['note'] })).code,
  ).toBe('SCHEMA_MISMATCH');
  expect((await project.refusal('deleteItem', { key: 'collection_type:register' })).message).toMatch(
    /collection:reg/,
  );
  expect(await ask(project, 'reg', 'collectionType { definedItemTypes coexistence { max } }')).toEqual({
    collectionType: { definedItemTypes: ['risk'], coexistence: [{ max: 1 }] },
  });
});

test('links go from an outlet to a typed inlet, between peers', async () => {
  const project = await api.project();
  await define(project, { name: 'sensor', outlet: { name: 'reading', dataType: 'celsius' } });
  await define(project, {
    name: 'gauge',
    outlet: { name: 'level', dataType: 'percent' },
    inlets: [{ name: 'input', required: true, dataType: 'celsius', accepts: ['sensor', 'gauge', 'rack'] }],
  });
  await project.mutate('defineCollectionType', {
    name: 'rack',
    outlet: { name: 'mean', dataType: 'celsius' },
  });
  await project.build({ 'sensor:s': {}, 'gauge:g': {}, 'gauge:h': {}, 'note:n': {} });
  await collect(project, 'lab');
  await collect(project, 'rack', { type: 'rack', parent: 'lab' });
  expect((await project.findings('UNLINKED_INLET')).map(({ key }) => key)).toEqual(['gauge:g', 'gauge:h']);

  const link = { from: 'sensor:s', type: 'informs', to: 'gauge:g', outlet: 'reading', inlet: 'input' };
  const refusal = async (change) => (await project.refusal('createLink', { ...link, ...change })).message;
  expect(await refusal({ outlet: 'x' })).toMatch(/no outlet "x"/);
  expect(await refusal({ inlet: 'x' })).toMatch(/no inlet "x"/);
  expect(await refusal({ from: 'note:n', outlet: null })).toMatch(/accepts only/);
  expect(await refusal({ from: 'gauge:h', outlet: 'level' })).toMatch(
    /takes celsius, but gauge:h gives percent/,
  );
  const gauge = await place(project, 'lab', 'gauge:g');
  expect(await refusal({ collection: 'lab' })).toMatch(/sensor:s is not in collection:lab/);
  const sensor = await place(project, 'lab', 'sensor:s');
  await project.mutate('createLink', {
    ...link,
    collection: 'lab',
    bidirectional: true,
    metadata: { hz: 5 },
  });
  await project.mutate('createLink', {
    from: 'collection:rack',
    type: 'informs',
    to: 'gauge:g',
    inlet: 'input',
    collection: 'lab',
  });
  expect(
    (await project.mutate('createLink', { from: link.from, type: link.type, to: link.to }, 'changed'))
      .changed,
  ).toBe(false);
  expect(
    (
      await project.item(
        'gauge:g',
        'links(direction: OUT) { nodes { outlet inlet metadata collection { name } fromPlacement { id } toPlacement { id } } }',
      )
    ).links.nodes,
  ).toEqual([
    {
      outlet: 'reading',
      inlet: 'input',
      metadata: { hz: 5 },
      collection: { name: 'lab' },
      fromPlacement: { id: sensor },
      toPlacement: { id: gauge },
    },
  ]);
  expect(await ask(project, 'lab', 'innerLinks { totalCount }')).toEqual({ innerLinks: { totalCount: 2 } });
  expect((await project.findings('UNLINKED_INLET')).map(({ key }) => key)).toEqual(['gauge:h']);
  expect((await project.refusal('defineItemType', { name: 'gauge' })).message).toMatch(/no inlet "input"/);
  await project.mutate('removePlacement', { id: sensor });
  expect(await project.links()).toEqual(['collection:rack informs gauge:g']);
});

describe('types in trk.yaml', () => {
  const config = (more = '') => `types:
  risk:
    paths: docs/risks
    fields:
      likelihood: { type: number, min: 1, max: 5, required: true }
      tags: { type: list, of: text }
      level: { type: text, allowed_values: [1, 2], default: '1' }
${more}
  ticket:
    fields:
      estimate: number
`;
  const files = {
    'trk.yaml': config(),
    'docs/specs/pay.md': '# Pay\n\nSee [[risk:R-1]].\n',
    'docs/tickets/T-1.md': '---\nestimate: soon\n---\n# Work\n',
    'docs/risks/R-1.md': '---\nlikelihood: 2.50\ntags: money\naffects: spec:pay\n---\n# Fraud\n',
    'docs/risks/R-2.md': '---\nlikelihood: 9\n---\n# Outage\n',
  };

  test('read documents and check front matter, with findings', async () => {
    const project = await api.project(files);
    expect((await project.item('risk:R-1', 'fields')).fields).toEqual({
      likelihood: 2.5,
      tags: ['money'],
      level: '1',
    });
    expect(await project.links()).toEqual(['risk:R-1 affects spec:pay', 'spec:pay mentions risk:R-1']);
    expect(
      (await project.findings('TYPE_VIOLATION')).map(({ at, message }) => `${at} ${message}`).sort(),
    ).toEqual([
      'docs/risks/R-2.md:1 risk:R-2: likelihood must be at most 5, but is 9.',
      'docs/tickets/T-1.md:1 ticket:T-1: estimate must be a number, but is "soon".',
    ]);
    expect((await project.refusal('createItem', { kind: 'risk', title: 'x' })).message).toMatch(
      /likelihood is required/,
    );
    expect((await project.refusal('defineItemType', { name: 'risk' })).code).toBe('SOURCE_OWNED');

    const { revision } = await project.ask('revision');
    await project.sync({ 'docs/risks/R-1.md': `${files['docs/risks/R-1.md']}\n` });
    expect(await project.ask('revision')).toEqual({ revision });

    await create(project, 'risk:api', { likelihood: 1 });
    await project.sync({ 'trk.yaml': config('      owner: { type: text, required: true }') });
    expect((await project.item('risk:api', 'violations { field }')).violations).toEqual([{ field: 'owner' }]);
  });

  test("a placement waits while its item's file is away", async () => {
    const project = await api.project(files);
    await collect(project, 'board');
    await place(project, 'board', 'risk:R-2');
    const counts = 'placementCount contents { totalCount }';
    await project.sync({ 'docs/risks/R-2.md': null });
    expect(await ask(project, 'board', counts)).toEqual({ placementCount: 0, contents: { totalCount: 0 } });
    await project.sync(files);
    expect(await ask(project, 'board', counts)).toEqual({ placementCount: 1, contents: { totalCount: 1 } });
  });

  test.each([
    ['      score: { type: number, computed: "1" }', /sync runs nothing/],
    ['      score: { type: numbr }', /trk.yaml:2 .*fields\[3\].type/],
  ])('a bad one stops the sync: %s', (more, message) =>
    expect(api.project({ ...files, 'trk.yaml': config(more) })).rejects.toThrow(message),
  );
});

describe('operations', () => {
  const steps = (count) =>
    Array.from({ length: count }, (_, n) => ({ createItem: { kind: 'note', key: `n${n}`, title: 'n' } }));
  const start = (project, given) =>
    api
      .data('mutation ($input: BatchInput!) { startBatch(input: $input) { id status } }', {
        input: { project: project.slug, steps: given },
      })
      .then(({ startBatch }) => startBatch.id);
  const ended = async (project, id) => {
    for (;;) {
      const { operation } = await project.ask(
        `operation(id: "${id}") { status progressPercent revision result error estimatedCompletion }`,
      );
      if (!['PENDING', 'IN_PROGRESS'].includes(operation.status)) return operation;
    }
  };

  test('one that is cancelled changes nothing', async () => {
    const project = await api.project();
    const holder = new pg.Client(api.databaseUrl);
    await holder.connect();
    await holder.query(`BEGIN; SELECT FROM project WHERE slug = '${project.slug}' FOR UPDATE`);
    const id = await start(project, steps(50));
    expect(await project.mutate('cancelOperation', { id }, 'status')).toEqual({ status: 'CANCELLED' });
    await holder.end();
    await project.build({ 'note:later': {} });
    expect((await ended(project, id)).status).toBe('CANCELLED');
    expect(keysOf(await project.all('items', 'key'))).toEqual(['note:later']);
  });

  test('one completes, or fails with the error of a batch', async () => {
    const project = await api.project();
    expect(await ended(project, await start(project, steps(300)))).toMatchObject({
      status: 'COMPLETED',
      progressPercent: 100,
      revision: 1,
    });
    expect(await ended(project, await start(project, steps(1)))).toMatchObject({
      status: 'FAILED',
      error: { code: 'ALREADY_EXISTS', step: 0 },
    });
  });

  const rowsOf = (values) =>
    values.map((likelihood, n) => ({
      source: { path: 'risks.csv', line: n + 2 },
      key: `risk:${n}`,
      title: 'r',
      fields: { likelihood },
    }));
  const startImport = async (project, rows) =>
    (
      await api.data('mutation ($input: ImportItemsInput!) { startImport(input: $input) { id } }', {
        input: { project: project.slug, rows },
      })
    ).startImport.id;

  test('an import is held to the types, with its text read as they say', async () => {
    const project = await api.project();
    await define(project, RISK);
    for (const dryRun of [true, false]) {
      const { errors } = await project.refusal('importItems', { dryRun, rows: rowsOf(['9', '2', 'high']) });
      expect(errors.map(({ key, actual }) => [key, actual])).toEqual([
        ['risk:0', 9],
        ['risk:2', 'high'],
      ]);
    }
    const rows = [...rowsOf(['3']), { source: { path: 'risks.csv', line: 9 }, key: 'nope:1', title: 'x' }];
    expect((await ended(project, await startImport(project, rows))).result).toMatchObject({
      counts: { CREATED: 1, SKIPPED: 1 },
      skipped: [{ line: 9 }],
    });
    expect(
      await project.mutate('importItems', { rows: rowsOf(['3']) }, 'changed results { outcome }'),
    ).toEqual({ changed: false, results: [{ outcome: 'UNCHANGED' }] });
    expect((await project.item('risk:0', 'fields')).fields).toEqual({ likelihood: 3 });
  });

  test('an import can be cancelled while it is under way', async () => {
    const project = await api.project();
    await define(project, RISK);
    const id = await startImport(project, rowsOf(Array(20_000).fill('1')));
    while ((await project.ask(`operation(id: "${id}") { status }`)).operation.status === 'PENDING');
    expect(await project.mutate('cancelOperation', { id }, 'status')).toEqual({ status: 'CANCELLED' });
    expect(await project.build({ 'note:later': {} })).toEqual({ revision: 2 });
    expect(await project.keys('risk')).toEqual([]);
  });
});
