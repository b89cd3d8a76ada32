import { startTrkServe, useTrk } from '../support/cli.js';
import { folder } from '../support/folders.js';
import { LIBRARY } from '../support/library.js';
import { barriers, settled, useBrowser } from './browser.js';

const trk = useTrk();
const open = useBrowser();

test('suggestions are reviewed by keyboard, and the verdicts reach trk.links', async () => {
  const repo = folder(LIBRARY);
  const server = await startTrkServe([], { cwd: repo.root, env: trk.env });
  try {
    const page = await open(server, `/p/${server.project}/suggestions`);
    await settled(page);
    await page.getByText('def renew_loan(loan):').waitFor();
    expect(await barriers(page)).toEqual([]);
    await page.keyboard.press('y');
    await page.getByText('def test_renew_loan_twice():').waitFor();
    await page.keyboard.press('n');
    await page.getByText('Rejected', { exact: true }).or(page.getByText('3 of 8 on this page')).waitFor();
    expect(repo.read('trk.links')).toMatch(/renew_loan\taccepted\t[^]*test_renew_loan_twice\trejected\t/);
    await page.close();
  } finally {
    await server.stop();
  }
});
