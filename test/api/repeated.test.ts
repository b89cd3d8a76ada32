// A query that keeps coming is run as generated code. That may not change an answer.
import { EXAMPLE } from '../support/folders.js';
import { useServer } from '../support/server.js';

const api = useServer();
let slug;
beforeAll(async () => ({ slug } = await api.project(EXAMPLE)));

async function post(query, variables) {
  const response = await fetch(api.url, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ query, variables: { slug, ...variables } }),
  });
  return { status: response.status, text: await response.text() };
}

const inProject = (selection, more = '') =>
  `query ($slug: String! ${more}) { project(slug: $slug) { ${selection} } }`;
const AWKWARD = JSON.stringify('\'"`${1}\\ \u2028 */ </script>');

test.each([
  [
    'interfaces',
    inProject(
      'items(first: 40) { nodes { __typename key createdAt ... on Ticket { code { nodes { key } } } } }',
    ),
    [{}],
  ],
  [
    'bodies',
    inProject('item(key: $key) { body fields layer }', '$key: String = "T-003"'),
    [{}, { key: 'UC-004' }, { key: 'absent' }, { key: null }, { key: 5 }],
  ],
  [
    'pages',
    inProject(
      'useCases(first: $n) { totalCount edges { cursor node { readiness { percent } } } }',
      '$n: Int',
    ),
    [{}, { n: 1 }, { n: -1 }, { n: 1.5 }, { slug: 'absent' }],
  ],
  [
    'lists',
    inProject('coverage { requirements(states: $states) { totalCount } }', '$states: [CoverageState!]'),
    [{}, { states: 'PLANNED' }, { states: [] }, { states: ['LOST'] }],
  ],
  [
    'literals',
    inProject(`items(filter: { titleContains: ${AWKWARD} }) { totalCount } item(key: ${AWKWARD}) { key }`),
    [{}],
  ],
  [
    'times',
    `query ($slug: String!) { project(slug: $slug, asOf: "2001-01-01T00:00:00Z") { revision } }`,
    [{}],
  ],
  [
    'input objects',
    inProject('items(filter: $filter) { totalCount }', '$filter: ItemFilter'),
    [{ filter: { kinds: 'adr' } }, { filter: [] }],
  ],
  [
    'directives',
    inProject('slug @skip(if: $skip) name', '$skip: Boolean!'),
    [{ skip: true }, { skip: false }],
  ],
  ['promised values', inProject('queryItems { pageInfo { hasPreviousPage hasNextPage } totalCount }'), [{}]],
  [
    'null arguments',
    'query ($slug: String = "absent") { project(slug: $slug) { slug } }',
    [{}, { slug: null }],
  ],
  ['names of the language', inProject('__proto__: slug constructor: name'), [{}]],
])('%s are answered at the tenth time as at the first', async (_, query, cases) => {
  // Each text is a document of its own, and so is interpreted.
  const first = await Promise.all(cases.map((variables, at) => post(query + ' '.repeat(at + 1), variables)));
  expect(JSON.parse(first[0].text)).toEqual({ data: { project: expect.any(Object) } });
  for (let time = 0; time < 10; time++)
    expect(await Promise.all(cases.map((variables) => post(query, variables)))).toEqual(first);
});

test('subscribers who share an event each get what they asked for', async () => {
  const project = await api.project();
  const query =
    'subscription ($project: String!, $first: Int) { changes(project: $project, after: 0) { revision items(first: $first) { nodes { key } } } }';
  const feeds = [1, 2, 1, 2].map((first) => api.subscribe(query, { project: project.slug, first }));
  for (const revision of [1, 2]) {
    const events = Promise.all(feeds.map((feed) => feed.next()));
    const [a, b] = [`ticket:a${revision}`, `ticket:b${revision}`];
    await project.build({ [a]: {}, [b]: {} });
    expect(await events).toEqual(
      [[a], [a, b], [a], [a, b]].map((keys) => ({
        revision,
        items: { nodes: keys.map((key) => ({ key })) },
      })),
    );
  }
});
