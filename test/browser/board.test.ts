import { useServer } from '../support/server.js';
import { barriers, settled, useBrowser } from './browser.js';

const api = useServer();
const open = useBrowser();

async function openBoard() {
  const project = await api.project();
  const board = 'Offline maps';
  await project.mutate('createSpec', { title: board, goal: 'Use a map with no signal' });
  for (const title of ['Tiles', 'Routes']) await project.mutate('createCard', { board, title });
  const page = await open(api, `/p/${project.slug}/boards`);
  await page.getByRole('link', { name: board }).click();
  const lane = (name) => page.getByRole('region', { name, exact: true });
  const holds = (name, ...titles) =>
    Promise.all(
      titles.map((title, at) =>
        lane(name).getByRole('listitem').nth(at).getByRole('link', { name: title }).waitFor(),
      ),
    );
  return { project, board, page, lane, holds };
}

test('moves cards by button and by dragging, and undoes that', async () => {
  const { page, lane, holds } = await openBoard();
  await page.getByRole('button', { name: 'Move Routes up' }).press('Enter');
  await holds('Ideas', 'Routes', 'Tiles');
  await page.getByRole('button', { name: 'Move Tiles to Plan' }).press('Enter');
  await holds('Plan', 'Tiles');
  expect(await page.locator(':focus').innerText()).toContain('Tiles');

  await lane('Ideas').getByRole('listitem').dragTo(lane('Spec'));
  await holds('Spec', 'Routes');
  await page.getByRole('button', { name: 'Undo' }).click();
  await holds('Ideas', 'Routes');

  await page.getByLabel('New idea').fill('Compass');
  await page.keyboard.press('Enter');
  await holds('Ideas', 'Routes', 'Compass');
});

test('answers each sort of question as it arrives', async () => {
  const { project, board, page } = await openBoard();
  const ask = async (question, details) => {
    await project.mutate('askQuestion', { board, question, ...details });
    await page.getByRole('group', { name: question }).waitFor();
  };
  const answered = (question) => page.getByRole('group', { name: question }).waitFor({ state: 'detached' });

  await ask('Phones too?', { type: 'BOOLEAN' });
  await settled(page);
  expect(await barriers(page)).toEqual([]);
  await page.getByRole('button', { name: 'Yes' }).click();
  await answered('Phones too?');

  await ask('Where?', { type: 'MULTIPLE_CHOICE', choices: ['Land', 'Sea', 'Air'], allowMulti: true });
  for (const name of ['Air', 'Land']) await page.getByRole('checkbox', { name }).check();
  await page.getByRole('button', { name: 'Answer' }).click();
  await answered('Where?');

  await ask('Why?', { type: 'FREEFORM' });
  await page.getByLabel('Your answer').fill('No signal');
  await page.getByRole('button', { name: 'Answer' }).click();
  await answered('Why?');

  const { events } = (
    await project.ask(
      `board(id: "${board}") { events { nodes { payload { ... on QuestionAnswered { answer } } } } }`,
    )
  ).board;
  expect(events.nodes.flatMap(({ payload }) => payload.answer ?? [])).toEqual([
    'Yes',
    'Land, Air',
    'No signal',
  ]);
});

test('shows an earlier revision without controls', async () => {
  const { page, holds } = await openBoard();
  await holds('Ideas', 'Tiles', 'Routes');
  await page.getByLabel('Revision').selectOption('2');
  await page.getByRole('link', { name: 'Routes' }).waitFor({ state: 'detached' });
  expect(await page.getByRole('main').getByRole('button').count()).toBe(0);
});
