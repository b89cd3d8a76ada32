import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../../support/folders.js';
import { useServer } from '../../support/server.js';
import { define, refused } from './support.js';

const api = useServer();

test("each type and field in the manual's table of the protocol is in the schema", async () => {
  const [, table] = /\| Commonplace \| GraphQL \|([^]*?)\n\n/.exec(
    readFileSync(join(ROOT, 'docs/collections.md'), 'utf8'),
  );
  const { __schema: schema } = await api.data('{ __schema { types { name fields { name } } } }');
  const known = schema.types.flatMap(({ name, fields }) => [
    name,
    ...(fields ?? []).map((field) => `${name}.${field.name}`),
  ]);
  const named = [...table.matchAll(/`([A-Z][\w.]*)`/g)].map(([, name]) => name);
  expect(named.length).toBeGreaterThan(40);
  expect(named.filter((name) => !known.includes(name))).toEqual([]);
});

test('the server says who is asking, and keeps to the sizes that it states', async () => {
  const { server, session, connection } = await api.data(
    '{ server { name protocolVersion capabilities { maxBlobBytes maxFieldBytes } } session { actor } connection { id } }',
  );
  expect({ server, session, connection }).toMatchObject({
    server: { name: 'trk', protocolVersion: 2 },
    session: { actor: 'tester' },
    connection: { id: expect.any(String) },
  });
  const { maxBlobBytes, maxFieldBytes } = server.capabilities;
  const project = await api.project();
  const blob = (size) => ({ base64: Buffer.alloc(size).toString('base64') });
  expect(await project.mutate('uploadBlob', blob(maxBlobBytes), 'size')).toEqual({ size: maxBlobBytes });
  expect((await project.refusal('uploadBlob', blob(maxBlobBytes + 1))).code).toBe('CAPACITY_EXCEEDED');
  await define(project, { name: 'thing' });
  expect((await refused(project, 'thing:a', { a: 'x'.repeat(maxFieldBytes) })).errors).toMatchObject([
    { expected: { max: maxFieldBytes } },
  ]);
});

test.each([
  ['{ nope }', 'GRAPHQL_VALIDATION_FAILED'],
  ['{', 'GRAPHQL_PARSE_FAILED'],
  ['{ project(slug: "nope") { slug } }', 'NOT_FOUND'],
])('%s gets the code %s', async (query, code) => expect((await api.error(query)).code).toBe(code));
