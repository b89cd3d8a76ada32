import { useServer } from '../../support/server.js';

const api = useServer();
const CONSTITUTION = `
  ## Offline

  No network.

  - Forbid \`fetch\\(\` in \`src\` except \`src/net/**\`

  ## Owned
  - Require \`^Owner:\` in \`docs/specs/*.md\`, \`Dockerfile\`

  ## Kind
`;

test('a principle constrains what names it, what lies below that, and what its rules cover', async () => {
  const project = await api.project({
    'CONSTITUTION.md': CONSTITUTION,
    'docs/specs/s.md': '---\nprinciples: [owned]\n---\nOwner: ops\n## A',
    'docs/specs/other.md': '---\nprinciples: [offline]\n---\nOwner: ops',
    'src/a.js': '// [[spec:s#a]]',
  });
  const constraints = async (key) =>
    (await project.item(key, 'constraints { how principle { name } }')).constraints.map(
      ({ how, principle }) => `${principle.name} ${how}`,
    );
  expect(await constraints('spec:s')).toEqual(['owned NAMED', 'kind GENERAL']);
  expect(await constraints('src/a.js')).toEqual(['owned INHERITED', 'offline RULE', 'kind GENERAL']);
});

test('a breach is a finding that says whether to fix the spec or the code, and follows the rule as it changes', async () => {
  const project = await api.project({
    'CONSTITUTION.md': CONSTITUTION,
    'docs/specs/s.md': '# S',
    Dockerfile: 'Owner: ops',
    'src/a.js': '// one\nfetch(url)',
    'src/net/b.js': 'fetch(url)',
    'src/logo.png': Buffer.from([0, 1, 2, 0, 0]),
  });
  const breaches = async () =>
    (
      await project.all(
        'findings(filter: { checks: ["PRINCIPLE_BREACH"] })',
        'fix item { name } source { path line }',
      )
    ).map(({ fix, item, source }) => [item.name, source.path, source.line, fix.split('.')[0]]);
  expect(await breaches()).toEqual([
    ['owned', 'docs/specs/s.md', 1, 'Fix the spec'],
    ['offline', 'src/a.js', 2, 'Fix the code'],
  ]);
  project.replace('CONSTITUTION.md', 'except `src/net/**`', 'except `src/a.js`');
  await project.sync({ 'docs/specs/s.md': 'Owner: ops', Dockerfile: '' });
  expect(await breaches()).toEqual([
    ['owned', 'Dockerfile', 1, 'Fix the code'],
    ['offline', 'src/net/b.js', 1, 'Fix the code'],
  ]);
});

test.each([
  '- Forbid `(` in `src`',
  '- Forbid `x` everywhere',
  '- Forbid `x` in `lib`; use `src` instead',
  '- Forbid `x` in `lib`, `!lib/old`',
])('the rule %j is a finding, and not skipped in silence', async (rule) => {
  expect(await (await api.project({ 'CONSTITUTION.md': `## P\n${rule}` })).findings()).toMatchObject([
    { check: 'INVALID_VALUE', at: 'CONSTITUTION.md:2' },
  ]);
});

test('a principle that changes is a finding until a reason is recorded, or the change is undone', async () => {
  const project = await api.project({ 'CONSTITUTION.md': '## P\nBe brief.' });
  const changed = async (text) => {
    await project.sync({ 'CONSTITUTION.md': text });
    return (await project.findings('PRINCIPLE_CHANGED')).map(({ key }) => key);
  };
  expect(await changed('## P\n\nBe\nbrief.\n')).toEqual([]);
  expect(await changed('## P\nBe long.')).toEqual(['principle:p']);
  expect(await changed('## P\nBe brief.')).toEqual([]);
  expect(await changed('## Reworded\nBe brief.')).toEqual(['principle:reworded']);
  expect(await changed('## Reworded\nBe long.\n\nAmended 2026-03-31: readers\nasked.')).toEqual([]);
  expect(await project.item('reworded', '... on Principle { amendments { date reason } }')).toEqual({
    amendments: [{ date: '2026-03-31', reason: 'readers asked.' }],
  });
  expect(await changed('## Reworded\nBe longer.\n\nAmended 2026-03-31: readers asked.')).toEqual([
    'principle:reworded',
  ]);
});

test('through the API the reason is part of the update', async () => {
  const project = await api.project();
  await project.build({ 'principle:p': {}, 'principle:q': {} });
  await project.mutate('updateItem', { key: 'p', body: 'New', reason: 'We learned.' });
  await project.mutate('updateItem', { key: 'q', body: 'New' });
  expect(await project.findings()).toMatchObject([{ check: 'PRINCIPLE_CHANGED', key: 'principle:q' }]);
});

test.each(['- **Forbid** `x` in `src` except in `src/old`', 'Forbid `x` in `src`, except for `src/old`.'])(
  '%j is read as it is meant',
  async (rule) => {
    const project = await api.project({
      'CONSTITUTION.md': `## P\n${rule}`,
      'src/a.txt': 'x',
      'src/old/a.txt': 'x',
    });
    expect(await project.findings()).toMatchObject([{ check: 'PRINCIPLE_BREACH', at: 'src/a.txt:1' }]);
    await project.sync({ 'src/a.txt': null });
    expect(await project.findings()).toMatchObject([{ message: expect.stringContaining('covers no file') }]);
  },
);
