// Small requests that could unfold without end. Each gets an answer, or a refusal that names its limit.
import fc from 'fast-check';
import { getNamedType, getNullableType, isInterfaceType, isListType, isObjectType } from 'graphql';
import { Allowance } from '../../../src/api/limits/results.js';
import { schema } from '../../../src/api/schema/index.js';
import { workbookFor } from '../../../src/features/exports/workbooks.js';
import { EXAMPLE } from '../../support/folders.js';
import { codesOnEveryTransport, post } from '../../support/http.js';
import { serve, subscribe, useServer } from '../../support/server.js';

const api = useServer();
const times = (count, make) => Array.from({ length: count }, (_, n) => make(n));
let project;
beforeAll(async () => {
  project = await api.project();
  await project.build(
    { 'ticket:T': {}, ...Object.fromEntries(times(40, (n) => [`criterion:${n}`, {}])) },
    times(40, (n) => `criterion:${n} part_of ticket:T`),
  );
});
const nested = (depth) =>
  `item(key: "ticket:T") { ... on Ticket { ${'context { criteria { ticket { '.repeat(depth)} key ${'} } }'.repeat(depth)} } }`;
const inProject = (selection) => `{ project(slug: "${project.slug}") { ${selection} } }`;

test('plain lists that lead back to themselves are refused by what they really give', async () => {
  expect(await api.send(inProject(nested(5)))).toMatchObject({
    data: null,
    errors: [{ extensions: { code: 'LIMIT_EXCEEDED', limit: 'results' } }],
  });
});

test('that holds on every transport, once the query is compiled, and for each event', async () => {
  const server = await serve(api.databaseUrl, { limits: 'results=1000' });
  const codes = [];
  const event = (depth) =>
    `subscription { changes(project: "${project.slug}", after: 0) { project { ${nested(depth)} } } }`;
  for (const query of [...Array(4).fill(inProject(nested(2))), event(2)])
    codes.push(...(await codesOnEveryTransport(server.url, query, {}, subscribe)));
  const within = await codesOnEveryTransport(server.url, event(1), {}, subscribe).finally(() =>
    server.close(),
  );
  expect([new Set(codes), new Set(within)]).toEqual([new Set(['LIMIT_EXCEEDED']), new Set(['OK'])]);
});

test('every list that lies on a cycle of plain lists is counted', () => {
  const hasFields = (type) => (isObjectType(type) || isInterfaceType(type)) && !type.name.startsWith('__');
  const objectsOf = (type) =>
    isInterfaceType(type) ? schema.getPossibleTypes(type) : hasFields(type) ? [type] : [];
  const unpaged = (type) =>
    Object.values(type.getFields()).filter(({ name }) => name !== 'nodes' && name !== 'edges');
  const leadsTo = (field, wanted) => {
    const reached = new Set(objectsOf(getNamedType(field.type)));
    for (const type of reached)
      for (const next of unpaged(type))
        objectsOf(getNamedType(next.type)).forEach((each) => reached.add(each));
    return reached.has(wanted);
  };
  const onCycles = Object.values(schema.getTypeMap())
    .filter((type) => isObjectType(type) && hasFields(type))
    .flatMap((type) =>
      unpaged(type)
        .filter((field) => isListType(getNullableType(field.type)) && leadsTo(field, type))
        .map((field) => [`${type.name}.${field.name}`, field]),
    );
  expect(onCycles.map(([name]) => name)).toContain('ContextPacket.criteria');

  // A field that heeds the allowance gives nothing once that is spent, without so much as looking at its parent.
  const allowance = new Allowance({ results: 0 });
  allowance.spend([1]);
  const given = onCycles.map(([name, { resolve }]) => [name, resolve(null, {}, { allowance }, {})]);
  expect(given).toEqual(onCycles.map(([name]) => [name, []]));
});

test('pages of unstated size are not refused for what they might hold', async () => {
  const example = await api.project(EXAMPLE);
  const { useCases } = await example.ask(
    'useCases { nodes { specs { nodes { requirements { nodes { links { nodes { type from { key } } } } } } } } }',
  );
  expect(useCases.nodes[0].specs.nodes[0].requirements.nodes[0].links.nodes).not.toEqual([]);
});

test('a filter that is nested too deeply names the limit, and one within it is answered', async () => {
  const ask = async (depth) => {
    const where = `${'{"and":['.repeat(depth)}{"field":"title","value":"ticket:T"}${']}'.repeat(depth)}`;
    const query = `query ($where: FieldFilter) ${inProject('queryItems(query: { where: $where }) { totalCount }')}`;
    const body = `{"query":${JSON.stringify(query)},"variables":{"where":${where}}}`;
    return (
      await fetch(api.url, { method: 'POST', headers: { 'content-type': 'application/json' }, body })
    ).json();
  };
  expect((await ask(90)).data.project.queryItems.totalCount).toBe(1);
  for (const depth of [2000, 100_000])
    expect((await ask(depth)).errors).toMatchObject([
      { extensions: { code: 'LIMIT_EXCEEDED', limit: 'depth' } },
    ]);
});

test('a field that is repeated too often to check names the limit', async () => {
  const query = inProject('item(key: "T") { key } '.repeat(495));
  for (let asked = 0; asked < 2; asked++)
    expect((await post(api.url, query)).errors).toMatchObject([
      { extensions: { code: 'LIMIT_EXCEEDED', limit: 'fields' } },
    ]);
  expect(new Set(await codesOnEveryTransport(api.url, query, {}, subscribe))).toEqual(
    new Set(['LIMIT_EXCEEDED']),
  );
});

test('a search is answered however many exclusions it stacks up', async () => {
  const piece = fc.array(
    fc.constantFrom('-', '-', '(', ')', '"', '!', '&', ' ', ' ', 'or', 'the', 'x', '_', 'ﾞ'),
    { maxLength: 5 },
  );
  await fc.assert(
    fc.asyncProperty(piece, async (parts) => {
      const text = `${parts.join('').repeat(40)}ticket`;
      expect(await project.ask(`search(text: ${JSON.stringify(text)}) { totalCount }`)).toHaveProperty(
        'search',
      );
    }),
    { seed: 1, numRuns: 150, examples: [[['-', '(', ' ']], [['-', '(']]] },
  );
});

test('the queue of workbooks is bounded, and drops those whose clients have left', async () => {
  const order = { title: 'T', tables: [] };
  const outcome = (isWanted) =>
    workbookFor(order, isWanted).then(
      () => 'written',
      ({ code }) => code,
    );
  let hasLeft = false;
  const first = [outcome(() => true), ...times(8, () => outcome(() => !hasLeft)), outcome(() => true)];
  hasLeft = true;
  expect(await Promise.all([...first, outcome(() => true)])).toEqual([
    'written',
    ...Array(8).fill('SERVICE_UNAVAILABLE'),
    'CAPACITY_EXCEEDED',
    'written',
  ]);
});

test('a SARIF log keeps the 25,000 most severe findings, and says so', async () => {
  const large = await api.project();
  const findings = times(25_001, (n) => ({
    check: 'INVALID_VALUE',
    severity: n ? 'WARNING' : 'INFO',
    message: `${n}`,
    line: 1,
  }));
  await large.mutate('syncFiles', {
    expectedSyncCount: 0,
    files: [{ path: 'a.md', fingerprint: '1', findings }],
  });
  const { content, warnings } = (await large.ask('exports { findings(format: SARIF) { content warnings } }'))
    .exports.findings;
  const [{ results, invocations }] = JSON.parse(content).runs;
  expect([results.length, new Set(results.map(({ level }) => level))]).toEqual([
    25_000,
    new Set(['warning']),
  ]);
  expect(warnings).toEqual([expect.stringContaining('25000 most severe of 25001')]);
  expect(invocations[0].toolExecutionNotifications[0].message.text).toBe(warnings[0]);
});
