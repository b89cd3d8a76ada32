import { once } from 'node:events';
import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import ExcelJS from 'exceljs';
import pg from 'pg';
import WebSocket from 'ws';
import { unpack } from '../../../src/readers/text/zip.js';
import { spawnTrk, startTrkServe } from '../../support/cli.js';
import { folder } from '../../support/folders.js';
import { codesOnEveryTransport, post, serverSentEvents } from '../../support/http.js';
import { serve, subscribe, useServer } from '../../support/server.js';
import { zipOf } from '../../support/zip.js';

const api = useServer();
const times = (count, make) => Array.from({ length: count }, (_, n) => make(n));
let project;
beforeAll(async () => {
  project = await api.project();
  await project.build(Object.fromEntries(times(1000, (n) => [`note:n${n}`, {}])));
});
const inProject = (selection) => `{ project(slug: "${project.slug}") { ${selection} } }`;

async function withServer(limits, work) {
  const server = await serve(api.databaseUrl, { limits });
  await work(server).finally(() => server.close());
}

describe('at their usual values, on a server whose memory is capped', () => {
  let server, limits;
  beforeAll(async () => {
    server = await startTrkServe([], {
      env: { TRK_DATABASE_URL: api.databaseUrl, NODE_OPTIONS: '--max-old-space-size=768' },
    });
    ({ limits } = (
      await post(
        server.url,
        '{ server { limits { requestBytes documentTokens fields depth aliases cost results } } }',
      )
    ).data.server);
  });
  afterAll(async () => expect(await server.stop()).toMatchObject({ status: 0 }));
  const codes = async (query, variables) => [
    ...new Set(await codesOnEveryTransport(server.url, query, { variables }, subscribe)),
  ];

  // Each makes an operation that uses exactly so much of its limit.
  const USING = {
    // The rest of this document is 24 tokens.
    documentTokens: (count) =>
      inProject(`items(filter: { statuses: [${'"" '.repeat(count - 24)}] }) { totalCount }`),
    fields: (count) =>
      `{ ${times(50, (n) => `a${n}: server { ${'version '.repeat(19)} }`)} ${'__typename '.repeat(count - 1000)} }`,
    depth: (count) =>
      inProject(
        `${times(count - 2, (n) => (n % 2 ? 'project {' : 'commit {')).join(' ')} revision ${'}'.repeat(count - 2)}`,
      ),
    aliases: (count) => `{ ${times(count, (n) => `a${n}: __typename`).join(' ')} }`,
  };
  test.each(Object.keys(USING))('%s', async (name) => {
    expect([await codes(USING[name](limits[name])), await codes(USING[name](limits[name] + 1))]).toEqual([
      ['OK'],
      ['LIMIT_EXCEEDED'],
    ]);
    expect((await post(server.url, USING[name](limits[name] + 1))).errors[0].extensions).toMatchObject({
      limit: name,
      max: limits[name],
    });
  });

  test('cost, with a page size in a variable', async () => {
    // 2 + 1000 × (2 + 1000 × (3 + size)) objects
    const query = `query ($size: Int) ${inProject('items(first: 1000) { nodes { links(first: 1000) { nodes { to { links(first: $size) { nodes { type } } } } } } }')}`;
    expect([limits.cost, await codes(query, { size: 46 }), await codes(query, { size: 47 })]).toEqual([
      50_000_000,
      ['OK'],
      ['LIMIT_EXCEEDED'],
    ]);
  });

  test('requestBytes', async () => {
    const padded = (bytes) => ({ padding: 'x'.repeat(bytes) });
    expect([
      await codes('{ __typename }', padded(limits.requestBytes - 200)),
      await codes('{ __typename }', padded(limits.requestBytes)),
    ]).toEqual([['OK'], ['MESSAGE_TOO_LARGE']]);
  });

  test('requestBytes, in a body of unknown length', async () => {
    const body = Readable.from(times(65, () => Buffer.alloc(1024 * 1024, ' ')));
    const response = await fetch(server.url, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body,
      duplex: 'half',
    });
    expect([response.status, (await response.json()).errors[0].extensions.code]).toEqual([
      413,
      'MESSAGE_TOO_LARGE',
    ]);
  });

  test('documents that are small but unfold without end', async () => {
    const doubling = times(40, (n) => `fragment f${n} on Query { ...f${n + 1} ...f${n + 1} }`).join(' ');
    expect(await codes(`{ ...f0 } ${doubling} fragment f40 on Query { a: __typename }`)).toEqual([
      'LIMIT_EXCEEDED',
    ]);
    expect(await codes('{ a'.repeat(20_000))).toEqual(['LIMIT_EXCEEDED']);
  });
});

test('results', () =>
  withServer('results=10', async (server) => {
    const codes = async (first) => [
      ...new Set(
        await codesOnEveryTransport(
          server.url,
          inProject(`items(first: ${first}) { nodes { key } }`),
          {},
          subscribe,
        ),
      ),
    ];
    expect([await codes(10), await codes(11)]).toEqual([['OK'], ['LIMIT_EXCEEDED']]);
  }));

test('subscriptions, across transports, and a place is freed when one ends', () =>
  withServer('subscriptions=2', async (server) => {
    const query = `subscription { coverageChanged(project: "${project.slug}") { revision } }`;
    const [socket, events] = [server.subscribe(query), serverSentEvents(server.url, query)];
    expect([await socket.next(), (await events.next()).value.data.coverageChanged]).toEqual([
      { revision: 1 },
      { revision: 1 },
    ]);
    expect(await codesOnEveryTransport(server.url, query, {}, subscribe)).toEqual([
      'LIMIT_EXCEEDED',
      'LIMIT_EXCEEDED',
    ]);
    await Promise.all([socket.close(), events.return()]);
    const metrics = async () => (await fetch(new URL('/metrics', server.url))).text();
    while (!/^trk_subscriptions 0$/m.test(await metrics())) await sleep(20);
    expect(await server.subscribe(query).next()).toEqual({ revision: 1 });
  }));

test('requestsPerSecond', () =>
  withServer('requestsPerSecond=0.001', async (server) => {
    expect((await post(server.url, '{ __typename }')).code).toBe('OK');
    expect(await codesOnEveryTransport(server.url, '{ __typename }', {}, subscribe)).toEqual(
      Array(3).fill('RATE_LIMIT_EXCEEDED'),
    );
    const { status, headers } = await post(server.url, '{ __typename }');
    expect([status, Number(headers.get('retry-after')) > 0]).toEqual([429, true]);
  }));

test('statementSeconds', () =>
  withServer('statementSeconds=1', async (server) => {
    const query = inProject('baselines { totalCount }');
    expect((await post(server.url, query)).code).toBe('OK');
    const holder = new pg.Client(api.databaseUrl);
    await holder.connect();
    await holder.query('BEGIN; LOCK baseline');
    expect(await server.error(query).finally(() => holder.end())).toMatchObject({
      code: 'LIMIT_EXCEEDED',
      limit: 'statementSeconds',
    });
  }));

describe('a subscriber that stops reading is let go, with the cursor to resume from', () => {
  const COMMITS = 60;
  let query;
  beforeAll(async () => {
    // More than the sockets' own buffers can hold.
    const large = await api.project();
    await large.build({ 'note:n': { fields: { padding: 'x'.repeat(1_000_000) } } });
    for (let n = 1; n < COMMITS; n++) await large.build({ [`note:n${n}`]: {} });
    query = `subscription { changes(project: "${large.slug}", after: 0) { revision project { item(key: "n") { fields } } } }`;
  });
  const untilLetGo = async (server) => {
    while (!/^trk_subscriptions 0$/m.test(await (await fetch(new URL('/metrics', server.url))).text()))
      await sleep(50);
  };
  const expectResumable = (events) => {
    const { extensions } = events.pop().errors[0];
    expect(events.map(({ data }) => data.changes.revision)).toEqual(times(extensions.after, (n) => n + 1));
    expect([extensions.code, extensions.after < COMMITS]).toEqual(['SLOW_SUBSCRIBER', true]);
  };

  test('over WebSocket', () =>
    withServer('stallSeconds=1', async (server) => {
      const socket = new WebSocket(server.url.replace('http', 'ws'), 'graphql-transport-ws');
      await once(socket, 'open');
      socket.send('{"type":"connection_init"}');
      await once(socket, 'message');
      const events = [];
      const ended = new Promise((resolve) =>
        socket.on('message', (message) => {
          const { type, payload } = JSON.parse(message);
          if (events.push(type === 'error' ? { errors: payload } : payload) && type === 'error') resolve();
        }),
      );
      socket.send(JSON.stringify({ id: '1', type: 'subscribe', payload: { query } }));
      await once(socket, 'message');
      socket.pause();
      await untilLetGo(server);
      socket.resume();
      await ended;
      socket.close();
      expectResumable(events);
    }));

  test('over server-sent events', () =>
    withServer('stallSeconds=1', async (server) => {
      const stream = serverSentEvents(server.url, query);
      const events = [(await stream.next()).value];
      await untilLetGo(server);
      for await (const event of stream) events.push(event);
      expectResumable(events);
    }));
});

test('the limits on files', async () => {
  const { limits } = (await api.data('{ server { limits { fileBytes yamlAliasedValues yamlDepth } } }'))
    .server;
  const files = (more) => ({
    'docs/tickets/size.md': `${'x'.repeat(999)}\n`
      .repeat(limits.fileBytes / 1000)
      .padEnd(limits.fileBytes + more, 'x'),
    'docs/tickets/aliases.md': `---\na: &a [${times(99, () => 1)}]\nc: &c 1\nb: [${times(limits.yamlAliasedValues / 100, () => '*a')}${more ? ', *c' : ''}]\n---`,
    'docs/tickets/depth.md': `---\na: ${'['.repeat(limits.yamlDepth + more)}${']'.repeat(limits.yamlDepth + more)}\n---`,
  });
  const unreadable = async (more) =>
    (await (await api.project(files(more))).findings('UNREADABLE_FILE')).map(({ at }) => at.split(':')[0]);
  expect([await unreadable(0), await unreadable(1)]).toEqual([[], Object.keys(files(0)).sort()]);
});

test('the unpacked size of a workbook', async () => {
  const { workbookBytes } = (await api.data('{ server { limits { workbookBytes } } }')).server.limits;
  const workbook = new ExcelJS.Workbook();
  workbook.addWorksheet('S').addRows([
    ['ID', 'Title'],
    ['R-1', 'One'],
  ]);
  const { parts } = await unpack(Buffer.from(await workbook.xlsx.writeBuffer()), () => true, Infinity);
  const importing = (padding) => {
    const content = zipOf({ ...Object.fromEntries(parts), 'padding.bin': Buffer.alloc(padding) });
    const env = { TRK_DATABASE_URL: api.databaseUrl, NODE_OPTIONS: '--max-old-space-size=768' };
    return spawnTrk(['import', 'a.xlsx', '--kind', 'requirement', '-p', project.slug, '--dry-run'], {
      cwd: folder({ 'a.xlsx': content }).root,
      env,
    });
  };
  expect([await importing(workbookBytes - 100_000), await importing(workbookBytes)]).toMatchObject([
    { status: 0 },
    { status: 2, stderr: expect.stringContaining('unpacks to more than') },
  ]);
});
