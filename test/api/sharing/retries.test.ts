import { serialize } from 'node:v8';
import { setTimeout as sleep } from 'node:timers/promises';
import { getNamedType, isLeafType, isNonNullType } from 'graphql';
import pg from 'pg';
import { schema } from '../../../src/api/schema/index.js';
import { digestOf } from '../../../src/model/meaning.js';
import { apply, shippedMigrations } from '../../../src/store/migrations.js';
import { logOf, specCreated, startBoard, ulid } from '../../features/boards/support.js';
import { collect, place } from '../../features/collections/support.js';
import { createDatabase, sql } from '../../support/database.js';
import { post } from '../../support/http.js';
import { serve, useServer } from '../../support/server.js';

const api = useServer();
let other;
beforeAll(async () => (other = await serve(api.databaseUrl)));
afterEach(operationsEnded);
afterAll(() => other.close());

const MUTATIONS = schema.getMutationType().getFields();

/** Every field that needs no argument, to some depth. */
function selectionOf(type, depth) {
  if (isLeafType(type)) return '';
  const fields = Object.values(type.getFields?.() ?? {}).filter(
    (field) =>
      !field.args.some((arg) => isNonNullType(arg.type)) &&
      (isLeafType(getNamedType(field.type)) || (depth > 0 && /Payload$|^NewToken$/.test(type.name))),
  );
  return `{ __typename ${fields.map((field) => `${field.name} ${selectionOf(getNamedType(field.type), depth - 1)}`).join(' ')} }`;
}

/** Sends a mutation under a key. `values` are its input, or its arguments if it has none. */
function send(server, key, name, values, options = {}) {
  const { args, type } = MUTATIONS[name];
  const list = (part) => args.map(part).join(', ');
  const query = `mutation (${list((arg) => `$${arg.name}: ${arg.type}`)}) {
    answer: ${name}(${list((arg) => `${arg.name}: $${arg.name}`)}) ${selectionOf(getNamedType(type), 1)} }`;
  const variables = args[0].name === 'input' ? { input: values } : values;
  return post(server.url, query, { variables, headers: { 'idempotency-key': key }, ...options });
}

const rowsOf = async (statement) => (await api.store.readers.query(statement)).rows;

async function everythingStored() {
  const tables = await rowsOf("SELECT tablename FROM pg_tables WHERE schemaname = 'public'");
  const rows = tables.map(({ tablename }) => `SELECT t::text AS row FROM "${tablename}" t`);
  return (await rowsOf(`${rows.join(' UNION ALL ')} ORDER BY 1`)).map(({ row }) => row);
}

async function operationsEnded() {
  const unfinished = "SELECT FROM operation WHERE status IN ('PENDING', 'IN_PROGRESS')";
  while ((await rowsOf(unfinished)).length > 0) await sleep(20);
}

const tokenFor = async (project, role) =>
  (
    await api.data(
      'mutation ($input: CreateTokenInput!) { createToken(input: $input) { secret token { id } } }',
      {
        input: { name: role, grants: [{ project, role }] },
      },
    )
  ).createToken;

const NOTE = { kind: 'note', title: 'N' };
const STEPS = [{ createItem: NOTE }];
const ROWS = [{ key: 'note:row', title: 'Row', source: { path: 'a.csv', line: 2 } }];
const LINK = { from: 'ticket:T', type: 'implements', to: 'requirement:R' };
const QUESTION = { type: 'FREEFORM', question: 'Why?', questionId: ulid(7) };
const ITEMS = {
  'ticket:T': { status: 'backlog' },
  'requirement:R': {},
  'criterion:c': { fields: { verify: 'true' } },
  'test:t': {},
  'benchmark:b': {},
  'adr:1': { status: 'proposed' },
};

const given = (values) => async (project) => ({ project: project.slug, ...values });
const after = (prepare) => async (project) => ({ project: project.slug, ...(await prepare(project)) });
const onBoard = (values) => after(async (project) => ({ board: (await startBoard(project)).id, ...values }));
const onCard = (values) =>
  after(async (project) => {
    const board = await startBoard(project);
    return { board: board.id, cardId: await board.add('Card'), ...values };
  });
const onPlacement = (values) =>
  after(async (project) => {
    await collect(project, 'wall');
    return { id: await place(project, 'wall', 'ticket:T'), ...values };
  });

/** For each mutation, values with which it succeeds in a project that has ITEMS and LINK. */
const SAMPLES = {
  answerQuestion: after(async (project) => {
    const board = await startBoard(project);
    await board.run('askQuestion', QUESTION);
    return { board: board.id, questionId: QUESTION.questionId, answer: 'Because' };
  }),
  appendTranscript: onBoard({ content: 'Hello' }),
  askQuestion: onBoard(QUESTION),
  batch: given({ steps: STEPS }),
  cancelOperation: after(async ({ slug }) => {
    const query = 'mutation ($input: BatchInput!) { startBatch(input: $input) { id } }';
    return (await api.data(query, { input: { project: slug, steps: STEPS } })).startBatch;
  }),
  claimWork: given({ agent: 'one' }),
  confirmLink: given(LINK),
  createBaseline: given({ name: 'v1' }),
  createCard: onBoard({ title: 'Card' }),
  createCollection: given({ title: 'Wall' }),
  createItem: given(NOTE),
  createLink: given({ ...LINK, type: 'mentions' }),
  createProject: async ({ slug }) => ({ slug: `${slug}-new` }),
  createSpec: given({ title: 'Spec' }),
  createToken: async ({ slug }) => ({ name: 'ci', grants: [{ project: slug, role: 'READER' }] }),
  defineCollectionType: given({ name: 'wall' }),
  defineItemType: given({ name: 'risk' }),
  deleteBaseline: after(async ({ slug }) => {
    await api.data(`mutation { createBaseline(project: "${slug}", name: "v1") { name } }`);
    return { name: 'v1' };
  }),
  deleteBranch: after(async ({ slug }) => {
    await api.data(
      `mutation { openBranch(project: "${slug}", branch: "fix", defaultBranch: "main") { slug } }`,
    );
    return { branch: 'fix' };
  }),
  deleteCard: onCard(),
  deleteItem: given({ key: 'test:t' }),
  deleteLink: given(LINK),
  deleteProject: async ({ slug }) => ({ slug }),
  finishAgentStep: onBoard({ diffSummary: 'Little' }),
  importBoard: given({ events: logOf(specCreated('Imported')) }),
  importItems: async ({ slug }) => ({ project: `${slug}-new`, createProject: true, rows: ROWS }),
  moveCard: onCard({ lane: 'Plan' }),
  openBranch: given({ branch: 'fix', defaultBranch: 'main' }),
  placeItem: after((project) =>
    collect(project, 'wall').then(() => ({ collection: 'wall', item: 'ticket:T' })),
  ),
  proposeAdr: given({ title: 'Use queues' }),
  pruneHistory: after(async (project) => ({ before: (await project.mutate('createItem', NOTE)).revision })),
  recordBenchmarkRun: given({ benchmark: 'benchmark:b', metrics: { rmse: 1 } }),
  recordProof: given({ criterion: 'criterion:c', passed: true }),
  recordTestResults: given({ cases: [{ name: 'works', file: 't', outcome: 'PASSED' }] }),
  recordTestRun: given({ test: 'test:t', passed: true }),
  releaseTicket: after((project) =>
    project.mutate('claimWork', { agent: 'one' }).then(() => ({ key: 'ticket:T' })),
  ),
  removePlacement: onPlacement(),
  revokeToken: async ({ slug }) => (await tokenFor(slug, 'READER')).token,
  startAgentStep: onBoard({ description: 'Think' }),
  startBatch: given({ steps: STEPS }),
  startImport: given({ rows: ROWS }),
  syncFiles: given({ expectedSyncCount: 0, files: [{ path: 'a.md', fingerprint: 'f' }] }),
  trackBranch: given({ branch: 'trunk' }),
  transitionItem: given({ key: 'adr:1', action: 'accept', human: true }),
  undo: onCard({ cardId: undefined }),
  updateCard: onCard({ title: 'Other' }),
  updateCollection: after((project) =>
    collect(project, 'wall').then(() => ({ key: 'wall', title: 'Other' })),
  ),
  updateItem: given({ key: 'ticket:T', title: 'Other', expectedVersion: 1 }),
  updatePlacement: onPlacement({ x: 500 }),
  updateProject: async ({ slug }) => ({ slug, name: 'Other' }),
  updateSpecCore: onBoard({ goal: 'More' }),
  uploadBlob: given({ base64: btoa('bytes') }),
};

// decideLinks makes no commit. It rewrites lines of a file, which comes to the same however often it is done.
// [[spec:sharing#retries]]
test.each(Object.keys(MUTATIONS).filter((name) => name !== 'decideLinks'))(
  '%s applies once, however its retries race or lag',
  async (name) => {
    expect(Object.keys(SAMPLES)).toContain(name);
    const project = await api.project();
    await project.build(ITEMS, [Object.values(LINK).join(' ')]);
    const values = await SAMPLES[name](project);

    const racing = await Promise.all(
      [api, other, api, api].map((server) => send(server, name, name, values)),
    );
    await operationsEnded();
    const stored = await everythingStored();
    const late = await send(other, name, name, values);
    expect(late.errors).toBeUndefined();
    expect(await everythingStored()).toEqual(stored);
    const withoutSecret = ({ data, errors }) =>
      errors ?? JSON.parse(JSON.stringify(data).replace(/"trk_[\w-]+"/, '""'));
    expect(racing.map(withoutSecret)).toEqual(Array(4).fill(late.data));

    // Some would change nothing a second time anyway. This shows that they too took the key.
    const slug = values.project ?? values.slug;
    const [different, its] = slug
      ? ['deleteBaseline', { project: slug, name: 'x' }]
      : ['revokeToken', { id: 'x' }];
    expect((await send(api, name, different, its)).code).toBe('IDEMPOTENCY_KEY_REUSED');
  },
);

test("an admin's retries are answered after their project is deleted, and leave a new one of its slug alone", async () => {
  const project = await api.project();
  const { slug } = project;
  const { secret: token } = await tokenFor(slug, 'ADMIN');
  const requests = [
    ['a', 'createItem', { project: slug, ...NOTE }, { token }],
    ['b', 'createItem', { project: slug, ...NOTE, title: 'Other' }],
    ['c', 'createBaseline', { project: slug, name: 'v1', at: 0 }],
    ['d', 'deleteProject', { slug }, { token }],
  ];
  const sendAll = async () => {
    const codes = [];
    for (const request of requests) codes.push((await send(other, ...request)).code);
    return codes;
  };
  const create = () => api.data(`mutation { createProject(input: { slug: "${slug}" }) { slug } }`);
  expect(await sendAll()).toEqual(['OK', 'OK', 'OK', 'OK']);
  expect(await sendAll()).toEqual(['NOT_FOUND', 'NOT_FOUND', 'OK', 'OK']);
  await create();
  await send(api, 'e', 'deleteProject', { slug });
  await create();
  expect(await sendAll()).toEqual(['NOT_FOUND', 'NOT_FOUND', 'OK', 'OK']);
  expect((await send(other, 'e', 'deleteProject', { slug })).data).toEqual({ answer: slug });
  expect(await project.ask('revision baselines { totalCount }')).toEqual({
    revision: 0,
    baselines: { totalCount: 0 },
  });
});

test('a retry does not bring back a project that its original made', async () => {
  const requests = [
    ['k', 'createProject', { slug: 'made' }],
    ['k', 'importItems', { project: 'imported', createProject: true, rows: ROWS }],
  ];
  for (const request of requests) expect((await send(api, ...request)).code).toBe('OK');
  await api.data('mutation { a: deleteProject(slug: "made") b: deleteProject(slug: "imported") }');
  for (const request of requests) await send(other, ...request);
  for (const slug of ['made', 'imported'])
    expect((await api.error(`{ project(slug: "${slug}") { slug } }`)).code).toBe('NOT_FOUND');
});

test("a token's secret is given once and stored nowhere, and a key is of no use to another caller", async () => {
  const { slug } = await api.project();
  const [ann, bob, reader] = await Promise.all(
    ['ADMIN', 'ADMIN', 'READER'].map((role) => tokenFor(slug, role)),
  );
  const create = ({ secret: token }) =>
    send(api, 'k', 'createToken', { name: 'ci', grants: [{ project: slug, role: 'READER' }] }, { token });
  const first = (await create(ann)).data.answer;
  expect((await create(ann)).data.answer).toEqual({ ...first, secret: '' });
  expect((await post(api.url, '{ __typename }', { token: first.secret })).code).toBe('OK');
  expect((await create(bob)).data.answer.token.id).not.toBe(first.token.id);
  expect((await create(reader)).code).toBe('FORBIDDEN');
  const stored = (await everythingStored()).join();
  for (const encoding of ['utf8', 'hex'])
    expect(stored).not.toContain(Buffer.from(first.secret).toString(encoding));
});

test('a write whose receipt cannot be stored is undone, and its key stays free', async () => {
  await sql(api.databaseUrl, "ALTER TABLE receipt ADD CONSTRAINT refuse CHECK (slug <> 'undone')");
  expect((await send(api, 'k', 'createProject', { slug: 'undone' })).code).toBe('INTERNAL_ERROR');
  await sql(api.databaseUrl, 'ALTER TABLE receipt DROP CONSTRAINT refuse');
  expect((await send(api, 'k', 'createProject', { slug: 'undone' })).code).toBe('OK');
});

test('after 24 hours a key is free again, and old receipts are removed', async () => {
  const { slug } = await api.project();
  for (const key of ['a', 'b']) await send(api, key, 'updateProject', { slug, name: key });
  await sql(api.databaseUrl, "UPDATE receipt SET at = at - interval '25 hours' WHERE slug = $1", [slug]);
  expect((await send(api, 'a', 'updateProject', { slug, name: 'New' })).data.answer.name).toBe('New');
  expect(await sql(api.databaseUrl, 'SELECT FROM receipt WHERE slug = $1', [slug])).toHaveLength(1);
});

test("a board command's receipt does not grow with the board, and a retry shows the card as it then was", async () => {
  const project = await api.project();
  const board = await startBoard(project);
  await board.add('Long', { body: 'x'.repeat(50_000) });
  const create = (server) =>
    send(server, 'k', 'createCard', { project: project.slug, board: board.id, title: 'Short' });
  const { card } = (await create(api)).data.answer;
  await board.run('deleteCard', { cardId: card.id });
  expect((await create(other)).data.answer.card).toEqual(card);
  const [{ result }] = await sql(api.databaseUrl, 'SELECT result FROM receipt WHERE slug = $1', [
    project.slug,
  ]);
  expect(result.length).toBeLessThan(2000);
});

test('a receipt from before receipts had slugs still answers its retry', async () => {
  const database = await createDatabase();
  const client = new pg.Client(database.url);
  await client.connect();
  for (const migration of await shippedMigrations())
    if (migration.name < '20261220') await apply(client, migration);
  const input = { expectedSyncCount: 0, files: [], project: 'old', removed: [] };
  await client.query(
    `WITH made AS (INSERT INTO project (slug, name, sync_count) VALUES ('old', 'old', 1) RETURNING id)
     INSERT INTO receipt SELECT id, $1, $2, 0, 0, $3, now() FROM made`,
    [digestOf('[null,"k","answer"]'), digestOf(JSON.stringify(['syncFiles', { input }])), serialize(1)],
  );
  await client.end();
  const server = await serve(database.url);
  const { data, errors } = await send(server, 'k', 'syncFiles', input);
  await server.close().finally(database.drop);
  expect(errors ?? data.answer).toMatchObject({ syncCount: 1 });
});
