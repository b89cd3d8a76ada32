import { once } from 'node:events';
import { request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { createClient } from 'graphql-ws';
import WebSocket from 'ws';
import { PROTOCOL_CODES } from '../../../src/model/protocol.js';
import { sql } from '../../support/database.js';
import { post } from '../../support/http.js';
import { serve, useServer } from '../../support/server.js';
import { create, define, refused, RISK } from './support.js';

const api = useServer();
let project;
beforeAll(async () => {
  project = await api.project();
  await define(project, RISK);
  await create(project, 'risk:a');
});

const PING = '{ __typename }';
const refusal = async (...args) => (await post(...args)).errors[0].extensions;

async function onServer(options, use) {
  const server = await serve(api.databaseUrl, options);
  return use(server.url).finally(() => server.close());
}

async function overSocket(operation) {
  const client = createClient({
    url: api.url.replace('http', 'ws'),
    webSocketImpl: WebSocket,
    retryAttempts: 0,
  });
  return client
    .iterate(operation)
    .next()
    .then(
      ({ value }) => value,
      (errors) => ({ errors }),
    )
    .finally(() => client.dispose());
}

async function newToken() {
  const { createToken } = await api.data(
    `mutation { createToken(input: { name: "reader", grants: [{ project: "${project.slug}", role: READER }] }) { secret token { id } } }`,
  );
  return { token: createToken.secret, id: createToken.token.id };
}

async function withEndedToken(end) {
  const { token, id } = await newToken();
  await end(id);
  return refusal(api.url, PING, { token });
}

/** Has Postgres fail each new row of a table with one of its own conditions. */
async function failing(table, condition, use) {
  await sql(
    api.databaseUrl,
    `CREATE FUNCTION fail() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE ${condition}; END';
     CREATE TRIGGER fail BEFORE INSERT ON ${table} EXECUTE FUNCTION fail()`,
  );
  return use().finally(() => sql(api.databaseUrl, 'DROP FUNCTION fail CASCADE'));
}

const write = () => refused(project, 'risk:b', {});
const startBatch = () =>
  `mutation { startBatch(input: { project: "${project.slug}", steps: [{ createItem: { kind: "risk", title: "Later" } }] }) { id } }`;

async function withForeignHost() {
  const [response] = await once(
    request(api.url, { headers: { host: 'elsewhere.example' } }).end(),
    'response',
  );
  return JSON.parse(Buffer.concat(await response.toArray())).errors[0].extensions;
}

async function withBody(body) {
  const response = await fetch(api.url, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body,
  });
  return (await response.json()).errors[0].extensions;
}

const SITUATIONS = [
  [
    'INVALID_PROTOCOL_VERSION',
    'another version',
    'INVALID_PROTOCOL_VERSION',
    () => refusal(api.url, '{ nope }', { extensions: { protocolVersion: 1 } }),
  ],
  [
    'CONNECTION_REFUSED',
    'a foreign origin',
    'FORBIDDEN',
    () => refusal(api.url, PING, { headers: { origin: 'https://elsewhere.example' } }),
  ],
  ['CONNECTION_REFUSED', 'a foreign host', 'FORBIDDEN', withForeignHost],
  [
    'AUTHENTICATION_FAILED',
    'no token',
    'UNAUTHENTICATED',
    () => onServer({ auth: true }, (url) => refusal(url, PING)),
  ],
  [
    'AUTHENTICATION_FAILED',
    'an unknown token',
    'UNAUTHENTICATED',
    () => refusal(api.url, PING, { token: 'nope' }),
  ],
  [
    'SESSION_EXPIRED',
    'an expired token',
    'UNAUTHENTICATED',
    () =>
      withEndedToken((id) =>
        sql(api.databaseUrl, "UPDATE token SET expires_at = '2000-01-01' WHERE id = $1", [id]),
      ),
  ],
  [
    'SESSION_EXPIRED',
    'a revoked token',
    'UNAUTHENTICATED',
    () => withEndedToken((id) => api.data(`mutation { revokeToken(id: "${id}") { live } }`)),
  ],
  ['INVALID_MESSAGE_FORMAT', 'a body that is not JSON', 'BAD_REQUEST', () => withBody('{')],
  ['INVALID_MESSAGE_FORMAT', 'a body without a query', 'BAD_REQUEST', () => withBody('{}')],
  ['INVALID_MESSAGE_FORMAT', 'bad syntax', 'GRAPHQL_PARSE_FAILED', () => api.error('{')],
  [
    'INVALID_MESSAGE_FORMAT',
    'a missing argument',
    'GRAPHQL_VALIDATION_FAILED',
    () => api.error('{ project { slug } }'),
  ],
  [
    'INVALID_MESSAGE_FORMAT',
    'two operations',
    'OPERATION_RESOLUTION_FAILURE',
    () => api.error(`query A ${PING} query B ${PING}`),
  ],
  [
    'UNKNOWN_MESSAGE_TYPE',
    'an unknown mutation',
    'GRAPHQL_VALIDATION_FAILED',
    () => api.error('mutation { nope }'),
  ],
  [
    'UNKNOWN_MESSAGE_TYPE',
    'an unknown query on a socket',
    'GRAPHQL_VALIDATION_FAILED',
    async () => (await overSocket({ query: '{ nope }' })).errors[0].extensions,
  ],
  [
    'MESSAGE_TOO_LARGE',
    'a large request',
    'MESSAGE_TOO_LARGE',
    () => onServer({ limits: 'requestBytes=100' }, (url) => refusal(url, PING.padEnd(200))),
  ],
  [
    'RATE_LIMIT_EXCEEDED',
    'a burst',
    'RATE_LIMIT_EXCEEDED',
    () =>
      onServer({ limits: 'requestsPerSecond=1' }, async (url) => {
        const answers = await Promise.all(Array.from({ length: 20 }, () => post(url, PING)));
        return answers.find(({ errors }) => errors).errors[0].extensions;
      }),
  ],
  [
    'CARD_NOT_FOUND',
    'a change to no item',
    'NOT_FOUND',
    () => project.refusal('updateItem', { key: 'risk:nope', title: 'x' }),
  ],
  [
    'CARD_NOT_FOUND',
    'a link to no item',
    'NOT_FOUND',
    () => project.refusal('createLink', { from: 'risk:a', type: 'affects', to: 'nope' }),
  ],
  [
    'CARD_NOT_FOUND',
    'a step of a batch',
    'NOT_FOUND',
    () => project.refusal('batch', { steps: [{ deleteItem: { key: 'nope' } }] }),
  ],
  [
    'COLLECTION_NOT_FOUND',
    'placing in no collection',
    'COLLECTION_NOT_FOUND',
    () => project.refusal('placeItem', { collection: 'nope', item: 'risk:a' }),
  ],
  [
    'COLLECTION_NOT_FOUND',
    'deleting no collection',
    'NOT_FOUND',
    () => project.refusal('deleteItem', { key: 'collection:nope' }),
  ],
  [
    'PERMISSION_DENIED',
    "a reader's write",
    'FORBIDDEN',
    async () =>
      refusal(api.url, `mutation { deleteProject(slug: "${project.slug}") }`, {
        token: (await newToken()).token,
      }),
  ],
  [
    'VALIDATION_FAILED',
    'a bad value',
    'VALIDATION_FAILED',
    () => refused(project, 'risk:b', { likelihood: 9 }),
  ],
  [
    'SCHEMA_MISMATCH',
    'a type that its items do not fit',
    'SCHEMA_MISMATCH',
    () => project.refusal('defineItemType', { name: 'risk', fields: [{ name: 'likelihood', type: 'DATE' }] }),
  ],
  ['INTERNAL_ERROR', 'a fault', 'INTERNAL_ERROR', () => failing('commit', 'division_by_zero', write)],
  [
    'SERVICE_UNAVAILABLE',
    'a database that is starting',
    'SERVICE_UNAVAILABLE',
    () => failing('commit', 'cannot_connect_now', write),
  ],
  ['STORAGE_ERROR', 'a full disk', 'INTERNAL_ERROR', () => failing('commit', 'disk_full', write)],
  [
    'STORAGE_ERROR',
    'a disk that fails under Prisma',
    'INTERNAL_ERROR',
    () => failing('operation', 'io_error', () => api.error(startBatch())),
  ],
  [
    'CAPACITY_EXCEEDED',
    'a deep query',
    'LIMIT_EXCEEDED',
    () =>
      onServer({ limits: 'depth=1' }, (url) => refusal(url, '{ server { capabilities { maxBlobBytes } } }')),
  ],
];

test.each(SITUATIONS)('%s is given for %s, beside %s', async (protocolCode, _, code, provoke) => {
  expect(await provoke()).toMatchObject({ code, protocolCode });
});

test('those are all the codes of the protocol', () => {
  expect([...new Set(SITUATIONS.map(([code]) => code))]).toEqual(PROTOCOL_CODES);
});

test('a missing project or type is not a missing card', async () => {
  expect([
    await api.error('{ project(slug: "nope") { slug } }'),
    await project.refusal('createCollection', { title: 'x', type: 'nope' }),
  ]).toEqual(Array(2).fill({ code: 'NOT_FOUND', message: expect.any(String) }));
});

test.each([
  ['HTTP', (operation) => post(api.url, operation.query, operation)],
  ['a socket', overSocket],
])('over %s only the right version of the protocol is let through', async (_, send) => {
  const query = `mutation { createItem(input: { project: "${project.slug}", kind: "risk", title: "Versioned" }) { revision } }`;
  const { revision } = await project.ask('revision');
  for (const protocolVersion of [1, 3, '2', {}]) {
    expect((await send({ query, extensions: { protocolVersion } })).errors).toMatchObject([
      { extensions: { protocolCode: 'INVALID_PROTOCOL_VERSION', supportedVersions: [2] } },
    ]);
  }
  expect((await send({ query, extensions: { protocolVersion: 2 } })).data).toEqual({
    createItem: { revision: revision + 1 },
  });
});

test("a background operation's fault is in the server's log, under the incident that it reports", async () => {
  const error = await failing('commit', 'disk_full', async () => {
    const { id } = (await api.data(startBatch())).startBatch;
    for (;;) {
      const { operation } = await project.ask(`operation(id: "${id}") { status error }`);
      if (!['PENDING', 'IN_PROGRESS'].includes(operation.status)) return operation.error;
      await sleep(20);
    }
  });
  expect(error).toMatchObject({ code: 'INTERNAL_ERROR', protocolCode: 'STORAGE_ERROR' });
  expect(api.logged.filter(({ incident }) => incident === error.incident)).toMatchObject([
    { msg: 'fault', stack: expect.stringContaining('disk_full') },
  ]);
});
