import { corpus, describeCorpora } from './support/folders.js';
import { useServer } from './support/server.js';

const api = useServer();

async function kindCounts(project) {
  const { layers } = await project.ask('layers { kinds { kind count } }');
  return Object.fromEntries(layers.flatMap(({ kinds }) => kinds).map(({ kind, count }) => [kind, count]));
}

describeCorpora("Keel's own board", () => {
  let keel;
  beforeAll(async () => (keel = await api.project(corpus('keel'))));

  test('has its known counts', async () => {
    expect(await kindCounts(keel)).toMatchObject({
      epic: 11,
      voyage: 34,
      ticket: 126,
      goal: 43,
      scope: 86,
      requirement: 299,
      criterion: 317,
      evidence: 261,
      knowledge: 58,
    });
    const count = async (filter) =>
      (await keel.ask(`items(filter: { ${filter} }) { totalCount }`)).items.totalCount;
    expect(await count('kinds: ["ticket"], phases: [DONE]')).toBe(126);
    expect(await count('kinds: ["knowledge"], statuses: ["applied"]')).toBe(50);
    expect(await keel.links('refines')).toHaveLength(130);
    expect(await keel.findings('INVALID_REFERENCE')).toHaveLength(70);
    expect(await keel.findings('EVIDENCE_TAMPERED', 'UNRECORDED_EVIDENCE', 'UNREADABLE_FILE')).toEqual([]);
  });

  test('has 47 SRS rows that no criterion cites, all non-functional', async () => {
    const rows = await keel.all(
      'items(filter: { kinds: ["requirement"] })',
      'fields source { path } ... on Requirement { criteria { totalCount } }',
    );
    const uncited = rows.filter(
      ({ source, criteria }) => source.path.endsWith('SRS.md') && criteria.totalCount === 0,
    );
    expect(uncited.map(({ fields }) => fields.functional)).toEqual(Array(47).fill(false));
  });

  test('traces from evidence to its goals and back, and to no sibling', async () => {
    const evidence = 'evidence:1vyGZEO8S/ac-1.log';
    const goals = ['goal:1vyFgR2MA#GOAL-01', 'goal:1vyFgR2MA#GOAL-02'];
    const between = ['criterion:1vyGZEO8S#1', 'requirement:1vyFiQPoH#SRS-02', 'requirement:1vyFgR2MA#FR-02'];
    expect(await keel.trace(evidence, 'UP', 'kinds: ["criterion", "requirement", "goal"]')).toEqual([
      ...between,
      ...goals,
    ]);
    for (const goal of goals) {
      expect(await keel.trace(goal, 'DOWN')).toEqual(
        expect.arrayContaining([...between, 'ticket:1vyGZEO8S', evidence]),
      );
    }
    expect(await keel.trace('ticket:1vyGZEO8S', 'UP')).toEqual(expect.arrayContaining(goals));
    expect(await keel.trace('1vyFiQPoH#SRS-02', 'DOWN')).not.toContain('evidence:1vyGZEO8S/ac-2.log');
  });

  test('has one proof that dangles', async () => {
    expect(await keel.findings('DANGLING_LINK')).toMatchObject([
      {
        key: 'criterion:1vxH83MOO#4',
        at: '.keel/stories/1vxH83MOO/README.md:26',
        message: expect.stringContaining('ac-4.log'),
      },
    ]);
  });
});

describeCorpora('other repositories', () => {
  test('a later Keel board has its known counts', async () => {
    const sift = await api.project(corpus('sift'));
    expect(await kindCounts(sift)).toMatchObject({
      mission: 19,
      epic: 36,
      voyage: 51,
      ticket: 120,
      evidence: 263,
      adr: 3,
    });
    expect(await sift.findings('UNREADABLE_FILE', 'DUPLICATE_KEY', 'LINK_CYCLE')).toEqual([]);
    expect(await sift.links('serves')).toContain('epic:1vzXLN000 serves goal:VDPxuxum3#MG-01');
  });

  test("MADR's own records are 19, of which one has a status", async () => {
    const adrs = await (await api.project(corpus('madr'))).all('items', 'key status');
    expect(adrs).toHaveLength(19);
    expect(adrs.filter(({ status }) => status !== null)).toEqual([{ key: 'adr:0003', status: 'on hold' }]);
  });
});
