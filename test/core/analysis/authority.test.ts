import { keysOf, useServer } from '../../support/server.js';

const api = useServer();
const conflicts = async (project) =>
  (await project.all('conflicts', 'subject winner { value item { key } } losers { value item { key } }')).map(
    ({ subject, winner, losers }) => [
      subject,
      ...[winner, ...losers].map((side) => side && `${side.item.key}=${side.value}`),
    ],
  );
const adr = (frontMatter, body = '') => `---\n${frontMatter}\n---\n# A decision\n${body}`;

test('tests beat code, code beats current documents, and those beat old ones', async () => {
  const project = await api.project({
    'test/a.test.js': '// [[claim:limit=1]]',
    'src/a.js': '// [[claim:limit=2]] [[claim:agreed=50]]',
    'docs/specs/s.md': '---\nclaims: { limit: 3, agreed: 50.0 }\n---',
    'docs/adr/1-a.md': adr('status: deprecated', '[[claim:Limit=4]]'),
  });
  expect(await conflicts(project)).toEqual([
    ['limit', 'test:test/a.test.js=1', 'code:src/a.js=2', 'spec:s=3', 'adr:1=4'],
  ]);
  expect(keysOf(await project.findings('CLAIM_CONFLICT'))).toEqual(['spec:s', 'code:src/a.js']);

  await project.mutate('recordTestRun', { test: 'test/a.test.js', passed: false });
  expect(await conflicts(project)).toEqual([
    ['limit', 'code:src/a.js=2', 'spec:s=3', 'adr:1=4', 'test:test/a.test.js=1'],
  ]);
});

test('between equals there is no winner', async () => {
  const project = await api.project({
    'docs/specs/a.md': '[[claim:x=1]]',
    'docs/specs/b.md': '[[claim:x=2]]',
  });
  expect(await conflicts(project)).toEqual([['x', null, 'spec:a=1', 'spec:b=2']]);
});

test('a done ticket loses to its failing test', async () => {
  const project = await api.project({
    'docs/tickets/t.md': '---\nstatus: Done\n---',
    'test/a.test.js': '// [[ticket:t]]',
  });
  await project.mutate('recordTestRun', { test: 'test/a.test.js', passed: false });
  expect(await conflicts(project)).toEqual([['ticket:t', 'test:test/a.test.js=failing', 'ticket:t=Done']]);
  expect(await project.findings('DONE_BUT_FAILING')).toMatchObject([{ severity: 'ERROR', key: 'ticket:t' }]);
});

describe('with a chain of decisions', () => {
  let project;
  beforeAll(async () => {
    project = await api.project({
      'docs/adr/1-a.md': adr('status: superseded\ndecides: s#a'),
      'docs/adr/2-b.md': adr('status: accepted\nsupersedes: 1'),
      'docs/adr/3-c.md': adr('status: accepted\nsupersedes: 2'),
      'docs/adr/4-d.md': adr('status: proposed\nsupersedes: 3\ndecides: s'),
      'docs/adr/5-e.md': adr('paths: [src/net/**]'),
      'docs/specs/s.md': '# S\n## A\n## B',
      'docs/tickets/live.md': '---\nimplements: s#a\ncode: src/net/a.js\n---',
      'docs/tickets/aware.md': '---\nimplements: s#a\n---\nFollows [[adr:3]].',
      'docs/tickets/closed.md': '---\nstatus: done\nimplements: s#a\n---',
      'src/net/a.js': '',
    });
  });

  test('the chain ends at the decision in force, which a proposal does not replace', async () => {
    const { chain, current } = await project.item(
      'adr:1',
      '... on Adr { chain { key inForce } current { key } }',
    );
    expect(chain).toEqual([
      { key: 'adr:1', inForce: false },
      { key: 'adr:2', inForce: false },
      { key: 'adr:3', inForce: true },
    ]);
    expect(current).toEqual([{ key: 'adr:3' }]);
  });

  test('an item or a path is bound by the current form of the decisions above it', async () => {
    const ofItem = async (key) =>
      keysOf((await project.item(key, 'bindingDecisions { nodes { key } }')).bindingDecisions);
    const ofPath = async (path) => keysOf(await project.all(`bindingDecisions(path: "${path}")`, 'key'));
    expect([await ofItem('live'), await ofItem('s#b'), await ofItem('src/net/a.js')]).toEqual([
      ['adr:3'],
      [],
      ['adr:3', 'adr:5'],
    ]);
    expect([await ofPath('src/net/new.js'), await ofPath('./src/'), await ofPath('lib')]).toEqual([
      ['adr:5'],
      ['adr:3', 'adr:5'],
      [],
    ]);
  });

  test('live work that rests on the old one is a conflict', async () => {
    expect(await conflicts(project)).toEqual([
      ['adr:1', 'adr:3=adr:3', 'requirement:s#a=adr:1', 'ticket:live=adr:1'],
    ]);
  });
});

test("the API refuses to change an accepted decision's text, by any route", async () => {
  const project = await api.project();
  await project.build({ 'adr:1': { status: 'proposed', body: 'Draft' } });
  await project.mutate('updateItem', { key: 'adr:1', body: 'Status codes: 200', status: 'accepted' });
  for (const [name, input] of [
    ['updateItem', { body: 'Status codes: 500' }],
    ['updateItem', { title: 'Other' }],
    ['updateItem', { status: 'proposed' }],
    ['deleteItem', {}],
  ]) {
    expect(await project.refusal(name, { key: 'adr:1', ...input })).toMatchObject({
      code: 'DECISION_FROZEN',
    });
  }
  expect(await project.mutate('updateItem', { key: 'adr:1', status: 'deprecated' }, 'changed')).toEqual({
    changed: true,
  });
});

test('in a file that is a finding, though a change of status is not', async () => {
  const record = (status, decision) => ({
    'doc/adr/0001-a.md': `# 1. A\n\nDate: 2026-01-01\n\n## Status\n\n${status}\n\n## Decision\n\n${decision}\n`,
  });
  const project = await api.project(record('Proposed', 'Draft.'));
  const edited = async (...parts) => {
    await project.sync(record(...parts));
    return (await project.findings('DECISION_EDITED')).length;
  };
  expect([
    await edited('Accepted', 'Final.'),
    await edited('Deprecated', 'Final.'),
    await edited('Deprecated', 'Other.'),
    await edited('Proposed', 'Other.'),
    await edited('Deprecated', 'Final.'),
  ]).toEqual([0, 0, 1, 1, 0]);
});
