import { serve, useServer } from '../support/server.js';
import { barriers, heading, useBrowser } from './browser.js';

const api = useServer();
const open = useBrowser();

let guarded, project;
beforeAll(async () => {
  guarded = await serve(api.databaseUrl, { auth: true });
  project = await api.project();
  await project.mutate('createSpec', { title: 'Draft', goal: 'A goal' });
  await project.mutate('createCard', { board: 'Draft', title: 'Tiles' });
});
afterAll(() => guarded.close());

async function readerToken(name) {
  const input = `{ name: "${name}", grants: { project: "${project.slug}", role: READER } }`;
  return (await api.data(`mutation { createToken(input: ${input}) { secret token { id } } }`)).createToken;
}

async function signIn(page, token) {
  await page.getByLabel('Token').fill(token);
  await page.keyboard.press('Enter');
}

test('asks for a token, keeps it for the tab, and forgets it on signing out', async () => {
  const page = await open(guarded, `/p/${project.slug}/board?key=Draft`);
  await signIn(page, 'wrong');
  await page.getByRole('alert').getByText('not valid').waitFor();
  expect(await barriers(page)).toEqual([]);
  await signIn(page, (await readerToken('kept')).secret);
  await heading(page, 'Draft');
  await page.reload();

  await page.getByRole('button', { name: 'Move Tiles to Plan' }).click();
  expect(await page.getByRole('alert').innerText()).toMatch(/editor|writer|role/i);
  await project.mutate('createCard', { board: 'Draft', title: 'Routes' });
  await page.getByRole('link', { name: 'Routes' }).waitFor();
  await page.getByRole('status', { name: 'Connection' }).getByText('Live').waitFor();

  await page.getByRole('button', { name: 'Sign out' }).click();
  await heading(page, 'Sign in');
  expect(await page.evaluate('sessionStorage.length')).toBe(0);
});

test('asks again when the token is revoked', async () => {
  const { secret, token } = await readerToken('revoked');
  const page = await open(guarded, '/');
  await signIn(page, secret);
  await page.getByRole('status', { name: 'Connection' }).getByText('Live').waitFor();
  await api.data(`mutation { revokeToken(id: "${token.id}") { id } }`);
  await page.getByRole('alert').getByText('no longer').waitFor();
});
