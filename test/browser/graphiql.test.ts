import { serve, useServer } from '../support/server.js';
import { useBrowser } from './browser.js';

const api = useServer();
const open = useBrowser();

test("GraphiQL sends the explorer's token, and does not store it", async () => {
  const { slug } = await api.project();
  const guarded = await serve(api.databaseUrl, { auth: true });
  try {
    const input = `{ name: "reader", grants: { project: "${slug}", role: READER } }`;
    const { secret } = (await api.data(`mutation { createToken(input: ${input}) { secret } }`)).createToken;
    const page = await open(guarded, `/p/${slug}`);
    await page.getByLabel('Token').fill(secret);
    await page.keyboard.press('Enter');
    const [graphiql] = await Promise.all([
      page.context().waitForEvent('page'),
      page.getByRole('link', { name: 'Open in GraphiQL' }).first().click(),
    ]);
    await graphiql.getByRole('button', { name: /Execute query/ }).click();
    await graphiql.getByText('"project": {').waitFor();
    expect(await graphiql.evaluate('JSON.stringify(localStorage)')).not.toContain(secret);
  } finally {
    await guarded.close();
  }
});
