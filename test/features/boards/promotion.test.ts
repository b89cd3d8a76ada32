import { existsSync } from 'node:fs';
import { useTrk } from '../../support/cli.js';
import { folder } from '../../support/folders.js';
import { useServer } from '../../support/server.js';
import { BOARD, cardCreated, logOf, specCreated, startBoard, ulid } from './support.js';

const api = useServer();
const trk = useTrk();

async function promote(project, board) {
  const { promotion } = await board.ask('promotion { ideaCount files { path content } }');
  await project.sync(Object.fromEntries(promotion.files.map(({ path, content }) => [path, content])));
  return promotion;
}

test('a promoted board syncs as a linked spec, tickets and ADRs', async () => {
  const project = await api.project({
    'docs/decisions/0007-old.md': '# Old',
    'docs/use_cases/UC-1.md': '# Hike',
  });
  const board = await startBoard(project, { goal: 'No signal needed' });
  await project.mutate('createLink', { from: board.id, type: 'serves', to: 'UC-1' });
  const idea = await board.add('Some day');
  const need = await board.add('Tiles last a week', { cardType: 'constraint', lane: 'Spec' });
  const choice = await board.add('Use SQLite', { cardType: 'decision', lane: 'Spec', refs: [need] });
  await board.add('Cache tiles', {
    cardType: 'task',
    lane: 'Plan',
    refs: [need, choice, idea],
    body: '## Acceptance Criteria\n\n- [ ] Works',
  });
  await board.add('Write docs', { cardType: 'task', lane: 'Plan' });
  await board.add('Disk fills', { cardType: 'risk', lane: 'Plan' });

  expect((await promote(project, board)).ideaCount).toBe(1);
  expect((await project.ask('coverage { specs { nodes { spec { key } } } }')).coverage.specs.nodes).toEqual([
    { spec: { key: 'spec:offline-maps' } },
  ]);
  expect((await project.links()).filter((link) => !/card:|spec:01/.test(link)).sort()).toEqual([
    'adr:0008 decides requirement:offline-maps#tiles-last-a-week',
    'criterion:offline-maps-1#1 part_of ticket:offline-maps-1',
    'requirement:offline-maps#tiles-last-a-week part_of spec:offline-maps',
    'spec:offline-maps serves use_case:UC-1',
    'ticket:offline-maps-1 implements requirement:offline-maps#tiles-last-a-week',
    'ticket:offline-maps-1 mentions adr:0008',
    'ticket:offline-maps-2 implements spec:offline-maps',
  ]);
  expect(await project.item('spec:offline-maps', 'body ... on Spec { board { id } }')).toEqual({
    body: expect.stringMatching(/No signal needed[^]*## Risks[^]*Disk fills/),
    board: { id: board.id },
  });
  expect(await project.item('adr:8', 'title status')).toEqual({ title: 'Use SQLite', status: 'accepted' });
  expect(project.read('docs/tickets/offline-maps-1.md')).toContain('See also: [[adr:0008]], Some day');
  expect(await project.findings()).toEqual([]);
  expect(await project.askError(`board(id: "${board.id}") { promotion { ideaCount } }`)).toMatchObject({
    code: 'ALREADY_EXISTS',
    key: 'spec:offline-maps',
  });
  expect(
    (await project.askError(`board(id: "${board.id}") { promotion(name: "../x") { ideaCount } }`)).code,
  ).toBe('VALIDATION_FAILED');
});

test("a card's text cannot add requirements, or hide those that follow", async () => {
  const project = await api.project({ 'docs/use_cases/UC-1.md': '# Hike' });
  const board = await startBoard(project, { title: 'Template', oneLiner: '## Not one', goal: '```' });
  const cards = [
    ['*Stars* and `ticks` <b> &amp; #', '# One\n\nTwo\n---\n\ntext'],
    ['Pinned {#x}', '```\nnever closed'],
    ['Hidden <!-- trk:ignore -->', '<!-- never closed'],
    ['地図 [[ticket:none]]', '<<<<<<< ours\na\n=======\nb\n>>>>>>> theirs'],
    ['Marked', '<!-- trk:ignore -->\ntext'],
    ['Twice', '<script>'],
    ['Twice', '---\nid: x\n---'],
    ['???', null],
  ];
  for (const [title, body] of cards) await board.add(title, { body, lane: 'Spec' });
  await promote(project, board);
  const { requirements } = await project.item(
    'spec:template-spec',
    '... on Spec { requirements { nodes { title body } } }',
  );
  expect(requirements.nodes.map(({ title }) => title)).toEqual(cards.map(([title]) => title));
  expect(requirements.nodes[0].body).toBe('### One\n\n#### Two\n\ntext');
  expect(
    await project.findings('UNCLOSED_BLOCK', 'UNREADABLE_FILE', 'DANGLING_LINK', 'DUPLICATE_KEY'),
  ).toEqual([]);
});

test('the command imports, shows, exports and promotes, and overwrites nothing', async () => {
  const log = logOf(specCreated('Maps \x1B[2J'), cardCreated(1), cardCreated(2, { card_type: 'decision' }));
  const repo = folder({
    'trk.yaml': 'paths:\n  tickets: work\n',
    'doc/adr/0002-old.md': '# Old',
    'work/maps-1.md': '---\nid: mine\n---\n# Mine',
    'events.jsonl': `${log}{"event_id":4,`,
    'bad.jsonl': `oops\n${log}`,
  });
  const [bad, imported] = [
    await trk(repo, 'board', 'import', 'bad.jsonl', '-p', 'never'),
    await trk(repo, 'board', 'import', 'events.jsonl'),
  ];
  expect(bad).toMatchObject({ status: 2, stderr: expect.stringContaining('line 1') });
  expect(imported).toMatchObject({ status: 0, stderr: expect.stringContaining('line 4') });

  const [projects, list, shown, exported, kept, refused] = [
    await trk(repo, 'query', '{ projects { nodes { slug } } }'),
    await trk(repo, 'board', 'list', '--json'),
    await trk(repo, 'board', 'show'),
    await trk(repo, 'board', 'export'),
    await trk(repo, 'board', 'export', '-o', 'events.jsonl'),
    await trk(repo, 'board', 'promote', '--name', 'maps'),
  ];
  expect(projects.json().data.projects.nodes).toEqual([{ slug: 'repo' }]);
  expect(list.json().boards).toMatchObject([{ id: BOARD, cardCount: 2 }]);
  expect(shown.stdout).toMatch(new RegExp(`Plan \\(2\\)\n +${ulid(1)} +task +Card 1`));
  expect(shown.stdout).not.toContain('\x1B');
  expect(exported.stdout).toBe(log);
  expect([kept.status, repo.read('events.jsonl')]).toEqual([2, `${log}{"event_id":4,`]);
  expect(refused).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('work/maps-1.md exists already'),
  });
  expect(existsSync(repo.path('docs'))).toBe(false);

  const { files } = (await trk(repo, 'board', 'promote', '--name', 'atlas', '--json')).json();
  expect(files.map(({ path }) => path)).toEqual([
    'docs/specs/atlas.md',
    'work/atlas-1.md',
    'doc/adr/0003-card-2.md',
  ]);
  expect(repo.read('doc/adr/0003-card-2.md')).toContain('status: proposed');
});
