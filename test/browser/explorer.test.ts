import { readFileSync } from 'node:fs';
import ExcelJS from 'exceljs';
import { EXAMPLE } from '../support/folders.js';
import { BOARD } from '../support/keel-board.js';
import { useServer } from '../support/server.js';
import { barriers, heading, panel, settled, useBrowser } from './browser.js';

const api = useServer();
const open = useBrowser();

let atlas;
const visit = (project, path = '') => open(api, `/p/${project.slug}${path}`);

beforeAll(async () => {
  atlas = await api.project(EXAMPLE);
  atlas.replace(
    'docs/tickets/T-016.md',
    /status: .*/.exec(atlas.read('docs/tickets/T-016.md'))[0],
    'status: done',
  );
  await atlas.sync();
});

test('leads from a use case to its failing benchmark', async () => {
  const page = await open(api, '/');
  await page.getByRole('navigation').getByRole('link', { name: 'Use cases' }).click();
  await heading(page, 'Use cases');
  await page.getByRole('link', { name: 'Renewable Energy Siting' }).click();
  await panel(page, 'What it requires').getByText('agreement 78%, need 85%').waitFor();
  await panel(page, 'Trace')
    .getByRole('link', { name: /failing/ })
    .and(page.locator('[href*=benchmark]'))
    .click();
  await heading(page, 'Siting matches a survey');
  const row = page.getByRole('row', { name: /classification_agreement/ });
  expect(await row.innerText()).toMatch(/≥ 0\.85\s+0\.78\s+outside/);

  await page.goBack();
  await heading(page, 'Renewable Energy Siting');
});

test('leads from a goal to its evidence', async () => {
  const page = await visit(await api.project(BOARD));
  await page.getByRole('link', { name: /^\d goals$/ }).click();
  await page.getByRole('link', { name: 'Fewer fines' }).click();
  await panel(page, 'Trace')
    .getByRole('link', { name: /intact/ })
    .click();
  await page.getByText('It matches its recorded hash.').waitFor();
  expect(decodeURIComponent(page.url())).toMatch(/key=evidence:.*ac-1\.log/);
  await panel(page, 'Trace')
    .getByRole('link', { name: /Fewer fines/ })
    .waitFor();
});

test('shows hostile text as text', async () => {
  const title = '<script>window.ran = 1</script>';
  const body = [
    '<img src="/x" onerror="window.ran = 1"> and <id>, **bold** <!-- hidden -->',
    '[a](javascript:window.ran=1) <a href="javascript:window.ran=1">b</a> ![c](http://elsewhere.invalid/c.png)',
    '[[ticket:x" onclick="window.ran=1]] [there](https://elsewhere.invalid/)',
    '<style>* { display: none }</style>',
    '| a |\n|--:|\n| 1 |',
  ].join('\n\n');
  const project = await api.project();
  const key = 'ticket:50%25/a&b#c';
  await project.build({ [key]: { title, body } });

  const page = await visit(project, '/items');
  await page.getByRole('link', { name: title }).click();
  await heading(page, title);
  const prose = page.locator('.prose');
  await prose.locator('strong').waitFor();
  expect(await prose.innerText()).toContain('<img src="/x" onerror="window.ran = 1"> and <id>, bold');
  expect(await prose.innerText()).not.toContain('hidden');
  expect(await prose.locator('img, script, style, [onclick], [href^=javascript]').count()).toBe(0);
  expect(await prose.getByRole('link', { name: 'there' }).getAttribute('rel')).toBe('noopener noreferrer');
  expect(await page.evaluate('window.ran')).toBeUndefined();
});

test('searches from the keyboard', async () => {
  const page = await visit(atlas);
  await settled(page);
  await page.keyboard.press('/');
  await page.keyboard.type('T-014');
  await page.locator('[role=listbox][aria-busy=false]').getByText('Retry failed jobs').waitFor();
  expect(await barriers(page)).toEqual([]);
  await page.keyboard.press('Enter');
  await heading(page, 'Retry failed jobs');

  // Enter comes before the answer does.
  await page.keyboard.press('Control+k');
  await page.keyboard.type('UC-002\n');
  await heading(page, 'Carbon MRV');
});

test('supposes work finished, and keeps that in the URL', async () => {
  const page = await visit(atlas, '/use-cases');
  await page.getByLabel('admin-boundaries is provided').check();
  await page.reload();
  const change = panel(page, 'What if?').getByRole('listitem').filter({ hasText: 'Carbon MRV' });
  expect(await change.innerText()).toContain('87% → 100%');
});

test('shows an earlier revision, and marks what differs from one', async () => {
  const page = await visit(atlas, '/item?key=T-016');
  await page.getByText('done, unproved').first().waitFor();
  await page.getByLabel('Compare with').selectOption('1');
  expect(await page.locator('ins').innerText()).toBe('+ status: done');
  await page.getByRole('link', { name: 'Coverage' }).click();
  await page.getByRole('link', { name: 'claimed 1' }).click();
  await page.getByText('was planned').first().waitFor();

  await page.getByLabel('Revision').selectOption('1');
  await page.getByRole('heading', { name: '0 requirements' }).waitFor();
});

test('folds a large trace, unfolds it, and pages through all of it', async () => {
  const project = await api.project();
  const keys = Array.from({ length: 120 }, (_, at) => `requirement:r${String(at).padStart(3, '0')}`);
  await project.build(
    Object.fromEntries(['spec:S', ...keys].map((key) => [key, {}])),
    keys.map((key) => `${key} part_of spec:S`),
  );
  const page = await visit(project, '/item?key=spec:S');
  await page.getByRole('link', { name: '116 more requirements' }).click();
  await page.getByRole('link', { name: '70 more requirements' }).click();
  await heading(page, 'Trace');
  for (const [step, first] of [
    ['Next', 'r050'],
    ['Next', 'r100'],
    ['Previous', 'r050'],
  ]) {
    await page.getByRole('link', { name: step, exact: true }).click();
    await page.locator('tbody tr').first().getByRole('link', { name: first }).waitFor();
  }
});

test('says what is wrong with a URL', async () => {
  const page = await open(api, '/p/nowhere');
  expect(await page.getByRole('alert').innerText()).toContain('nowhere');
  await page.goto(`/p/${atlas.slug}/coverage?at=99`);
  expect(await page.getByRole('alert').innerText()).toContain('99');
  await page.goto(`/p/${atlas.slug}/item?key=ticket:none`);
  await page.getByText('There is no such item at revision 2').waitFor();
});

const VIEWS = [
  '',
  '/items?layer=TICKETS',
  '/item?key=UC-004&compare=1',
  '/item?key=bench-renewable-siting',
  '/item?key=T-016&compare=1',
  '/trace?key=T-014&direction=UP',
  '/coverage?spec=spec:queue-system',
  '/matrix',
  '/findings?severity=WARNING',
  '/use-cases?suppose=ticket:T-017',
  '/benchmarks',
  '/roadmap',
  '/queues',
  '/history?compare=1',
];

test.each(VIEWS)(
  '"%s" has no serious barrier in either theme, and its GraphiQL queries run',
  async (view) => {
    const page = await visit(atlas, view);
    await settled(page);
    expect(await page.getByRole('alert').allInnerTexts()).toEqual([]);
    for (const colorScheme of ['light', 'dark']) {
      await page.emulateMedia({ colorScheme });
      expect(await barriers(page)).toEqual([]);
    }
    const links = await page.getByRole('link', { name: 'Open in GraphiQL' }).all();
    expect(links).not.toEqual([]);
    for (const link of links) {
      const query = new URL(await link.getAttribute('href'), api.url).searchParams.get('query');
      expect((await api.data(query)).project).not.toBeNull();
    }
  },
);

test('every view of an empty project says so', async () => {
  const page = await visit(await api.project());
  await settled(page);
  for (const link of await page.getByRole('navigation', { name: 'Views' }).getByRole('link').all()) {
    await link.click();
    await settled(page);
    expect(await page.getByRole('alert').allInnerTexts()).toEqual([]);
    expect(await page.locator('.empty').count()).toBeGreaterThan(0);
  }
});

test('filters the matrix, and downloads it', async () => {
  const page = await visit(atlas, '/matrix');
  await page.getByLabel('Show').selectOption('gaps');
  await page.getByRole('heading', { name: '2 requirements' }).waitFor();
  const download = async (name) => {
    const [file] = await Promise.all([
      page.waitForEvent('download'),
      page.getByRole('button', { name }).click(),
    ]);
    return readFileSync(await file.path());
  };
  expect((await download('CSV')).toString()).toMatch(/queue-system#retry.*T-014/);
  const workbook = await new ExcelJS.Workbook().xlsx.load(await download('Excel'));
  expect(JSON.stringify(workbook.worksheets[0].getSheetValues())).toContain('T-014');
});

test('GraphiQL opens on the query of a view', async () => {
  const page = await visit(atlas, '/roadmap');
  const [graphiql] = await Promise.all([
    page.context().waitForEvent('page'),
    page.getByRole('link', { name: 'Open in GraphiQL' }).click(),
  ]);
  await graphiql.getByRole('button', { name: /Execute query/ }).click();
  await graphiql.getByText('"title": "Foundations"').waitFor();
});

test('shows the head of each queue, and follows it', async () => {
  const project = await api.project();
  await project.build({
    'adr:A': { status: 'proposed', title: 'Use queues' },
    'ticket:T': { status: 'backlog', title: 'Build it' },
  });
  const page = await visit(project, '/queues');
  await panel(page, 'For people').getByRole('link', { name: 'Use queues' }).waitFor();
  await panel(page, 'Ready').getByRole('link', { name: 'Build it' }).waitFor();
  await project.mutate('claimWork', { agent: 'one' });
  await panel(page, 'In progress').getByRole('link', { name: 'Build it' }).waitFor();
});
