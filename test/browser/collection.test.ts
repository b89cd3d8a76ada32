import { useServer } from '../support/server.js';
import { barriers, heading, settled, useBrowser } from './browser.js';

const api = useServer();
const open = useBrowser();

async function openCollection(settings, placements) {
  const project = await api.project();
  await project.build(
    Object.fromEntries(Object.keys(placements).map((name) => [`note:${name}`, { title: name }])),
  );
  await project.mutate('createCollection', { key: 'wall', title: 'Wall', ...settings });
  for (const [item, position] of Object.entries(placements))
    await project.mutate('placeItem', { collection: 'wall', item, ...position });
  const page = await open(api, `/p/${project.slug}/collections`);
  await page.getByRole('link', { name: 'Wall' }).click();
  await heading(page, 'Wall');
  return { project, page };
}

test('draws placements, saves a move by pointer or keyboard, and leads to the item', async () => {
  const { project, page } = await openCollection(
    {},
    { Near: { x: 0, y: 0 }, Far: { x: 300, y: 200 }, Unseen: { visibility: 'HIDDEN' } },
  );
  const card = page.getByRole('group', { name: 'Far' });
  await card.click({ position: { x: 150, y: 10 } });
  await settled(page);
  expect(await page.locator('.placement').count()).toBe(2);
  for (const colorScheme of ['light', 'dark']) {
    await page.emulateMedia({ colorScheme });
    expect(await barriers(page)).toEqual([]);
  }
  const query = new URL(
    await page.getByRole('link', { name: 'Open in GraphiQL' }).getAttribute('href'),
    api.url,
  ).searchParams.get('query');
  expect((await api.data(query)).project.collection.contents.totalCount).toBe(2);

  const saved = async (gesture) => {
    await Promise.all([
      page.waitForResponse((response) => response.request().postData()?.includes('updatePlacement')),
      gesture(),
    ]);
    return (await project.item('Far', 'placements { nodes { x y } }')).placements.nodes[0];
  };
  expect(await saved(() => card.press('ArrowDown'))).toEqual({ x: 300, y: 205 });
  const { x, y } = await card.boundingBox();
  const dragged = await saved(async () => {
    await page.mouse.move(x + 150, y + 10);
    await page.mouse.down();
    await page.mouse.move(x + 250, y + 10, { steps: 10 });
    await page.mouse.up();
  });
  expect(dragged.x).toBeGreaterThan(350);

  await card.getByRole('link').click();
  await heading(page, 'Far');
});

test('arranges a collection of columns by position', async () => {
  const { page } = await openCollection({ layout: 'COLUMNS' }, { C: { x: 9 }, B: { y: 2 }, A: { y: 1 } });
  const columns = await page.locator('.arranged').all();
  expect(await Promise.all(columns.map((column) => column.getByRole('link').allInnerTexts()))).toEqual([
    ['A', 'B'],
    ['C'],
  ]);
});
