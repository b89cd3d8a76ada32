import { startTrkServe, useTrk } from '../support/cli.js';
import { EXAMPLE, folder } from '../support/folders.js';
import { heading, useBrowser } from './browser.js';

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
