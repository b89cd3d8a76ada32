import { corpus, describeCorpora } from '../support/folders.js';
import { keysOf, useServer } from '../support/server.js';

const api = useServer();
const labelled = async (project, filter = 'links') =>
  (await project.all(filter, 'fromKey type toKey labels')).map(({ fromKey, type, toKey, labels }) =>
    [fromKey, type, toKey, ...labels].join(' ').replaceAll('note:kb/notes/', ''),
  );
const adr = (rest) => `---\ntype: adr\n---\n${rest}`;

test('notes keep their front matter, and a file without any is text', async () => {
  const project = await api.project({
    'kb/types/note.md': '---\ntype: kb/types/type-spec.md\nname: note\n---\n# Note',
    'kb/types/type-spec.md': '---\ntype: kb/types/type-spec.md\n---\n# Type',
    'kb/notes/a.md':
      '---\ntype: ../types/note.md\nid: 007\ntags: cache, net\nstatus: seedling\nmood: odd\n---\n# Caches expire\n\nSoon.',
    'kb/notes/b.md': '---\ntype: note\n---\n# B',
    'kb/work/scrap.md': 'A thought.\n\n## Later',
    'kb/.replaced/then/kb/types/note.md': '# Old [[ticket:T]]',
  });
  expect(await project.item('kb/notes/a.md', 'title body status fields')).toEqual({
    title: 'Caches expire',
    body: 'Soon.',
    status: 'seedling',
    fields: { type: 'note', id: '007', kb_tree: 'user', tags: ['cache', 'net'], mood: 'odd' },
  });
  expect(await project.item('kb/work/scrap.md', 'title fields')).toEqual({
    title: 'scrap',
    fields: { type: 'text', kb_tree: 'user' },
  });
  expect(await labelled(project)).toEqual([
    'a.md mentions note:kb/types/note.md type',
    'b.md mentions note:kb/types/note.md type',
    'note:kb/types/note.md mentions note:kb/types/type-spec.md type',
  ]);
  expect([(await project.keys()).length, await project.findings()]).toEqual([5, []]);
});

test('links have open labels, and code holds none', async () => {
  const project = await api.project({
    'kb/notes/a.md': `
      # A

      **Builds on:** [B](b.md) and [C](./c.md#part), unlike [D](<d (old).md>)

      See [the \`e\`
      note](e%20f.md "Title"), \`[no](x.md)\`, \\[no\\](x.md), [web](https://example.org/x.md), [up](#a) and [g][].

      \`\`\`
      - [no](x.md) — extends: nothing
      \`\`\`

      [g]: /kb/notes/more/

      ## Relevant notes

      - [B](./b.md) — foundation: why
      - [B](./b.md) - Rests-On: why
      - [C](c.md) -- **example**: why
      - [D](d%20(old).md) — the reason: it is prose
      `,
    ...Object.fromEntries(
      ['b', 'c', 'd (old)', 'e f', 'more/README'].map((name) => [`kb/notes/${name}.md`, '# N']),
    ),
  });
  expect(await labelled(project)).toEqual([
    'a.md mentions b.md builds-on grounds rests-on',
    'a.md mentions c.md builds-on exemplifies',
    'a.md mentions d (old).md',
    'a.md mentions e f.md',
    'a.md mentions more/README.md',
  ]);
  expect(await labelled(project, 'links(labels: ["exemplifies"])')).toHaveLength(1);
  await project.sync({ 'kb/notes/a.md': '# A\n\n- [B](b.md) — extends: x' });
  await project.sync({ 'kb/notes/a.md': '# A\n\n- [B](b.md) — contradicts: x' });
  expect(await labelled(project)).toEqual(['a.md mentions b.md contradicts']);
});

test('a link leads to whatever item its file is, as files come and change', async () => {
  const project = await api.project({
    'kb/notes/a.md':
      '# A\n\n[1](../reference/adr/001-x.md) [s](../../docs/specs/q.md) [c](../../src/q.js) [r](../../README.md) [d](../../src)\n![p](p.png)',
    'docs/specs/q.md': '---\nid: queue\n---\n# Q',
    'src/q.js': '',
    'README.md': '# Hello',
  });
  const faults = async () =>
    (await project.findings('DANGLING_LINK', 'INVALID_REFERENCE')).map(({ check, at }) => `${check} ${at}`);
  expect(await faults()).toEqual(['DANGLING_LINK kb/notes/a.md:3', 'INVALID_REFERENCE kb/notes/a.md:4']);

  await project.sync({ 'kb/reference/adr/001-x.md': adr('# X'), 'kb/notes/p.png': 'p' });
  const links = ['a.md mentions adr:001', 'a.md mentions code:src/q.js', 'a.md mentions spec:queue'];
  expect([await labelled(project), await faults()]).toEqual([links, []]);
  await project.sync({ 'kb/reference/adr/001-x.md': '---\ntype: [\n---\n' });
  expect(await labelled(project)).toEqual(links);
  await project.sync({ 'kb/reference/adr/001-x.md': '# An appendix now' });
  expect(await labelled(project)).toContain('a.md mentions note:kb/reference/adr/001-x.md');
});

test('ADRs are known by type, and superseded by their status and not by a label', async () => {
  const project = await api.project({
    'kb/reference/adr/002-a.md': adr(
      '# 002-Use files\n\n**Status:** superseded by [B replaces A](./003-b.md) and [C](004-c.md)\n**Date:** 2026-03-23\n\n## Context\n\n- [B](003-b.md) — supersedes: backwards',
    ),
    'kb/reference/adr/003-b.md': adr('# 003-B\n\n**Status:** accepted  \n'),
    'kb/reference/adr/003-b-appendix.md': '---\ntype: note\n---\n# Appendix',
    'kb/reference/adr/004-c.md': '---\ntype: adr\nstatus: accepted\ndate: 2026-04-01\n---\n# 3-way merges',
    'kb/ops/adr/002-d.md': '---\ntype: adr\nstatus: proposed\nsupersedes: 004\n---\n## Context',
  });
  const records = await project.all(
    'items(filter: { kinds: ["adr"] })',
    'key title status ... on Adr { date }',
  );
  expect(records.map(Object.values).sort()).toEqual([
    ['adr:002', 'Use files', 'superseded', '2026-03-23'],
    ['adr:003', 'B', 'accepted', null],
    ['adr:004', '3-way merges', 'accepted', '2026-04-01'],
    ['adr:ops/adr/002', 'd', 'proposed', null],
  ]);
  expect(await project.links('supersedes')).toEqual([
    'adr:003 supersedes adr:002',
    'adr:004 supersedes adr:002',
    'adr:ops/adr/002 supersedes adr:004',
  ]);
});

test('a note is checked against its type, again when that changes', async () => {
  const type = (rules) => ({ 'kb/types/incident.md': `---\n${rules}\n---\n# Incident` });
  const project = await api.project({
    ...type('required_fields: [cause]\nstatuses: [open]'),
    'kb/notes/a.md': '---\ntype: kb/types/incident.md\nstatus: closed\n---\n# A',
    'kb/notes/b.md': '---\ntype: kb/types/incidnet.md\n---\n# B',
  });
  const messages = async () => (await project.findings()).map(({ message }) => message).sort();
  expect(await messages()).toEqual([
    'The status "closed" is not one that kb/types/incident.md allows.',
    'The type kb/types/incidnet.md is not defined.',
    'kb/notes/a.md has no cause, which kb/types/incident.md requires.',
  ]);
  await project.sync(type('statuses: [open, closed]'));
  expect(await messages()).toHaveLength(1);
});

test.each(['commonplace/kb', 'kb/commonplace'])(
  '%s is searched only on request, and is never audited',
  async (tree) => {
    const project = await api.project({
      'kb/notes/mine.md': '# Zebra crossings',
      [`${tree}/reference/adr/001-theirs.md`]: adr('# Zebra stripes\n\n[gone](gone.md) [[ticket:T]]'),
      [`${tree}/tool.py`]: 'print(1)',
    });
    const hits = async (more) =>
      keysOf(
        (await project.all(`search(text: "zebra" ${more})`, 'item { key }')).map(({ item }) => item),
      ).sort();
    const [mine, theirs] = ['note:kb/notes/mine.md', `note:${tree}/reference/adr/001-theirs.md`];
    expect(await hits('')).toEqual([mine]);
    expect(await hits('framework: true')).toEqual([theirs, mine]);
    const queried = async (query) =>
      keysOf((await project.ask(`queryItems(query: { ${query} }) { nodes { key } }`)).queryItems);
    expect([await queried(''), await queried('framework: false')]).toEqual([[theirs, mine], [mine]]);
    expect([await project.keys(), await project.findings()]).toEqual([[theirs, mine], []]);
  },
);

test('folders that only share a name with the trees are left to other formats', async () => {
  const project = await api.project({
    'docs/specs/a.md': '# A',
    'kb/help.md': '# Help',
    'commonplace/a.js': '',
  });
  expect((await project.keys()).sort()).toEqual(['code:commonplace/a.js', 'spec:a']);
  await project.sync({ 'kb/notes/a.md': '# A' });
  expect(await project.keys('code')).toEqual(['code:commonplace/a.js']);
});

describeCorpora('the Commonplace corpus', () => {
  test('gives its known counts', async () => {
    const project = await api.project(corpus('commonplace'));
    const items = await project.all('items(filter: { path: "kb/reference/adr" })', 'kind status');
    const count = (kind, status) =>
      items.filter((item) => item.kind === kind && item.status === status).length;
    expect([items.length, count('adr', 'accepted'), count('adr', 'superseded'), count('note', null)]).toEqual(
      [68, 57, 9, 2],
    );
    expect(await project.links('supersedes')).toContain('adr:014 supersedes adr:006');
    expect(await project.findings('UNREADABLE_FILE', 'DUPLICATE_KEY', 'LINK_CYCLE', 'INVALID_VALUE')).toEqual(
      [],
    );
  });
});
