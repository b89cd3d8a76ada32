import fc from 'fast-check';
import { projectOn, serve, useServer } from '../../support/server.js';

const api = useServer();
const [HASH, OTHER_HASH] = ['a'.repeat(64), 'b'.repeat(64)];

const keys = (kind, count) => Array.from({ length: count }, (_, n) => `${kind}:${kind}${n}`);
const [R, S, T, C, U] = [
  keys('requirement', 5),
  keys('spec', 2),
  keys('ticket', 3),
  keys('criterion', 2),
  keys('use_case', 3),
];
const [CODE, TEST, E, CAP, M, A] = ['code', 'test', 'evidence', 'capability', 'market', 'adr'].map((kind) =>
  keys(kind, 2),
);
const ALL = [R, S, T, C, U, CODE, TEST, E, CAP, M, A].flat();

const create = (key) => ({ createItem: { kind: key.split(':')[0], key, title: key } });
const oneOf = (values) => fc.constantFrom(...values);
const link = fc
  .oneof(
    ...[
      [R, 'refines', R],
      [R, 'part_of', S],
      [[...T, ...C], 'implements', R],
      [C, 'part_of', T],
      [CODE, 'implements', [...R, ...T, ...C]],
      [[...TEST, ...E], 'verifies', [...R, ...T, ...C, ...CAP]],
      [U, 'requires', [...U, ...S, ...R, ...CAP]],
      [U, 'serves', M],
      [T, 'depends_on', T],
      [A, 'decides', S],
      [A, 'supersedes', A],
    ].map(([from, type, to]) => fc.record({ from: oneOf(from), type: fc.constant(type), to: oneOf(to) })),
  )
  .filter(({ from, to }) => from !== to);
const edit = fc.oneof(
  { weight: 8, arbitrary: link.map((createLink) => ({ createLink })) },
  { weight: 2, arbitrary: fc.nat().map((unlink) => ({ unlink })) },
  {
    weight: 3,
    arbitrary: fc
      .record({ key: oneOf([...T, ...T, ...S, ...R]), status: oneOf(['done', 'done', 'todo', 'dropped']) })
      .map((updateItem) => ({ updateItem })),
  },
  {
    weight: 2,
    arbitrary: fc
      .record({ test: oneOf(TEST), passed: fc.boolean() })
      .map((recordTestRun) => ({ recordTestRun })),
  },
  fc.record({ key: oneOf(R), title: oneOf(['One', 'Another']) }).map((updateItem) => ({ updateItem })),
  fc
    .tuple(oneOf(E), oneOf([HASH, OTHER_HASH]))
    .map(([key, sha256]) => ({ updateItem: { key, fields: { sha256, recorded_sha256: HASH } } })),
  oneOf(ALL).map((key) => [{ deleteItem: { key } }, create(key)]),
);

const ANSWERS = `
  coverage { covered states { state count } specs { nodes { spec { key } covered total } }
    requirements { nodes { requirement { key title } state reason } } }
  useCases { nodes { key readiness { percent ready missing { name reason } } } }
  findings(first: 1000) { nodes { check message } }`;

test('answers that are carried from commit to commit equal those worked out afresh', async () => {
  const project = await api.project();
  // Lists are kept by the page of 256 items, so items that share a page would hide each other's staleness.
  const padded = ALL.flatMap((key, at) => [key, ...keys(`note`, 85).map((note) => `${note}-${at}`)]);
  await project.mutate('batch', { steps: padded.map(create) });
  const other = await serve(api.databaseUrl);
  const afresh = projectOn(other, project.slug);
  const { id } = await other.store.loaders.project.load(project.slug);

  const seen = new Set();
  try {
    for (const step of fc.sample(edit, { seed: 11, numRuns: 250 }).flat()) {
      if ('unlink' in step) {
        const links = await project.all('links', 'from: fromKey type to: toKey');
        if (links.length > 0) await project.mutate('deleteLink', links[step.unlink % links.length]);
      } else {
        await project.mutate('batch', { steps: [step] });
      }
      other.store.graphs.forget(id);
      const carried = await project.ask(ANSWERS);
      expect({ step, ...carried }).toEqual({ step, ...(await afresh.ask(ANSWERS)) });
      for (const { state } of carried.coverage.requirements.nodes) seen.add(state);
      for (const { check } of carried.findings.nodes) seen.add(check);
    }
  } finally {
    await other.close();
  }
  expect([...seen]).toEqual(
    expect.arrayContaining([
      'FAILING',
      'VERIFIED',
      'CLAIMED',
      'PLANNED',
      'LINK_CYCLE',
      'SUSPECT_LINK',
      'DONE_BUT_FAILING',
      'DANGLING_LINK',
    ]),
  );
});

test('a cycle is judged whole, though an earlier revision that shares some of its pages was asked first', async () => {
  const project = await api.project();
  const [near, far] = [0, 1].map((n) => ({ useCase: U[n], bystander: T[n] }));
  const padded = [near, far].flatMap((page, at) => [
    ...Object.values(page),
    ...keys('note', 300).map((key) => `${key}-${at}`),
  ]);
  const requires = (from, to) => ({ createLink: { from, type: 'requires', to } });
  await project.mutate('batch', {
    steps: [...padded.map(create), requires(U[0], U[1]), requires(U[1], U[0])],
  });
  await project.ask('coverage { total }');
  await project.mutate('updateItem', { key: near.bystander, title: 'Edited' });
  await project.ask('coverage { total }');

  const cycle =
    'useCases { nodes { readiness { missing { reason } } } } findings(filter: { checks: "LINK_CYCLE" }) { totalCount }';
  const inTurn = { readiness: { missing: [{ reason: 'requires this use case in turn' }] } };
  for (const at of [1, 2]) {
    expect(await project.ask(cycle, at)).toEqual({
      useCases: { nodes: [inTurn, inTurn] },
      findings: { totalCount: 1 },
    });
  }
});
