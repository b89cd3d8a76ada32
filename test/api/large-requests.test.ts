// A large request is checked in turns with others. It has to mean what it would if taken in at once.
import { useServer } from '../support/server.js';

const api = useServer();

async function post(body) {
  const response = await fetch(api.url, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body,
  });
  return { status: response.status, ...(await response.json()) };
}

test('a large body keeps its text whole, and a broken one is refused as a small one is', async () => {
  const project = await api.project();
  const items = Array.from({ length: 600 }, (_, n) => ({
    key: `note:${1000 + n}`,
    title: 'N',
    body: `${n} "],\\ é😀`.repeat(100),
  }));
  const body = JSON.stringify({
    query: 'mutation ($input: BatchInput!) { batch(input: $input) { revision } }',
    variables: {
      input: {
        project: project.slug,
        steps: items.map((item) => ({ createItem: { kind: 'note', ...item } })),
      },
    },
  });
  expect(body.length).toBeGreaterThan(500_000);
  const { errors, status } = await post(body.slice(0, -1));
  expect({ status, message: errors[0].message }).toEqual({
    status: 400,
    message: (await post('{"a":[1]')).errors[0].message,
  });
  expect(await post(body)).toEqual({ status: 200, data: { batch: { revision: 1 } } });
  expect(await project.all('items', 'key title body')).toEqual(items);
});

test('a large sync stores what small ones do, and is refused in the same words', async () => {
  const files = Array.from({ length: 300 }, (_, n) => ({
    path: `${n}.md`,
    fingerprint: 'f',
    items: [{ key: `ticket:${n}`, title: 'T', line: 1, ...(n % 2 && { status: 'done', fields: { n } }) }],
    ...(n % 3 && { links: [{ from: `ticket:${n}`, type: 'depends_on', to: `${n - 1}`, line: 2 }] }),
    ...(n === 7 && { runs: [{ subject: 'benchmark:b', at: '2026-01-01T00:00:00Z', metrics: { m: 1 } }] }),
  }));
  const [whole, halves] = [await api.project(), await api.project()];
  await whole.mutate('syncFiles', { expectedSyncCount: 0, files });
  await halves.mutate('syncFiles', { expectedSyncCount: 0, files: files.slice(0, 150) });
  await halves.mutate('syncFiles', { expectedSyncCount: 1, files: files.slice(150) });
  const stored = async (project) => [
    await project.all('items', 'key status phase fields body'),
    await project.links(),
    await project.findings(),
  ];
  expect(await stored(whole)).toEqual(await stored(halves));
  expect(await whole.links()).toHaveLength(200);

  for (const odd of [
    { line: 'one' },
    { colour: 'red' },
    { phase: 'LOST' },
    { fields: [] },
    { title: null },
  ]) {
    const bad = {
      path: 'bad.md',
      fingerprint: 'f',
      items: [{ key: 'ticket:bad', title: 'T', line: 1, ...odd }],
    };
    const refusal = (rest) => whole.refusal('syncFiles', { expectedSyncCount: 1, files: [bad, ...rest] });
    expect(await refusal(files)).toEqual(await refusal([]));
  }
  expect(await whole.refusal('syncFiles', { expectedSyncCount: 0, files })).toMatchObject({
    code: 'SYNC_CONFLICT',
  });
});
