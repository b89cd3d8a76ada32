import { startTrkServe, useTrk } from '../support/cli.js';
import { EXAMPLE, folder } from '../support/folders.js';
import { barriers, heading, useBrowser } from './browser.js';

const { env } = useTrk();
const open = useBrowser();

let repo, server;
beforeAll(async () => {
  repo = folder(EXAMPLE);
  server = await startTrkServe([repo.root], { env });
});
afterAll(() => server.stop());

test('sees an edit with no reload, says when the server is gone, and catches up', async () => {
  const page = await open(server, `/p/${server.project}/item?key=T-014`);
  const connection = page.getByRole('status', { name: 'Connection' });
  await heading(page, 'Retry failed jobs');
  await page.evaluate('window.sameLoad = true');

  repo.replace('docs/tickets/T-014.md', '# Retry failed jobs', '# Try again');
  await heading(page, 'Try again');

  await server.stop();
  await connection.getByText('Connection lost').waitFor();
  repo.replace('docs/tickets/T-014.md', '# Try again', '# Written meanwhile');
  server = await startTrkServe([repo.root, '--port', new URL(server.url).port], { env });
  await heading(page, 'Written meanwhile');
  await connection.getByText('Live').waitFor();
  expect(await page.evaluate('window.sameLoad')).toBe(true);
});

test('asks for a token when the server wants one, and forgets it on signing out', async () => {
  const frames = [];
  const page = await open(server, `/p/${server.project}/coverage`, async (page) => {
    page.on('websocket', (socket) =>
      socket.on('framesent', ({ payload }) => frames.push(JSON.parse(payload))),
    );
    await page.route('**/graphql', (route) => {
      const { authorization, ...headers } = route.request().headers();
      if (authorization === 'Bearer right') return route.continue({ headers });
      return route.fulfill({
        status: 401,
        json: { errors: [{ message: 'No.', extensions: { code: 'UNAUTHENTICATED' } }] },
      });
    });
  });
  const signIn = async (token) => {
    await page.getByLabel('Token').fill(token);
    await page.keyboard.press('Enter');
  };
  await signIn('wrong');
  await page.getByRole('alert').getByText('not valid').waitFor();
  expect(await barriers(page)).toEqual([]);
  const greeted = page.waitForEvent('websocket').then((socket) => socket.waitForEvent('framesent'));
  await signIn('right');
  await greeted;
  await heading(page, 'Coverage');
  await page.reload();
  await heading(page, 'Coverage');
  expect(frames).toContainEqual({ type: 'connection_init', payload: { token: 'right' } });

  await page.getByRole('button', { name: 'Sign out' }).click();
  await heading(page, 'Sign in');
  expect(await page.evaluate('sessionStorage.length')).toBe(0);
});
