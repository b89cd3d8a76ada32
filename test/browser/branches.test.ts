import { folder } from '../support/folders.js';
import { projectOn, useServer } from '../support/server.js';
import { useBrowser } from './browser.js';

const api = useServer();
const open = useBrowser();
const SPEC = { 'docs/specs/s.md': '# S\n\n## A\n' };

test('leads from the portfolio to a branch, and to what it makes worse', async () => {
  const [{ slug }] = [await api.project({ ...SPEC, 'src/a.js': '// [[spec:s#a]]' }), await api.project(SPEC)];
  await api.data(
    `mutation { openBranch(project: "${slug}", branch: "fix/a", defaultBranch: "main") { slug } }`,
  );
  await projectOn(api, `${slug}@fix/a`, folder(SPEC)).sync();

  const page = await open(api, '/');
  await page.getByRole('row').filter({ hasText: '1 of 1' }).getByRole('link', { name: slug }).click();
  await page.getByLabel('Branch').selectOption({ label: 'fix/a' });
  await page.getByRole('link', { name: 'Compare with the tracked branch' }).click();
  await page.getByRole('heading', { name: '1 regression' }).waitFor();
  await page.reload();
  await page.getByText('code:src/a.js').waitFor();
  expect(new URL(page.url()).pathname).toBe(`/p/${slug}@fix%2Fa/branch`);
});
