import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

function findChromium() {
  const found = NAMES.flatMap((name) =>
    process.env.PATH.split(delimiter).map((folder) => join(folder, name)),
  ).find(existsSync);
  if (!found) throw new Error(`These tests need one of ${NAMES.join(', ')} on PATH.`);
  return found;
}

/**
 * Gives a test file `open(server, path)`, which opens a page in a fresh profile. A test fails if its page throws,
 * breaks the content security policy or asks anything of another host.
 */
export function useBrowser() {
  let browser;
  let faults = [];
  beforeAll(async () => {
    browser = await chromium.launch({
      executablePath: findChromium(),
      args: ['--disable-background-networking', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
    });
  });
  afterEach(async () => {
    await Promise.all(browser.contexts().map((context) => context.close()));
    const seen = faults;
    faults = [];
    expect(seen).toEqual([]);
  });
  afterAll(() => browser?.close());

  return async (server, path, prepare = (page) => page) => {
    const { origin } = new URL(server.url);
    const context = await browser.newContext({ baseURL: origin, viewport: { width: 1360, height: 850 } });
    context.setDefaultTimeout(60_000);
    const page = await context.newPage();
    page.on('pageerror', (error) => faults.push(error.message));
    page.on(
      'console',
      (message) => /Content Security Policy/.test(message.text()) && faults.push(message.text()),
    );
    page.on('request', (request) => new URL(request.url()).origin !== origin && faults.push(request.url()));
    await prepare(page);
    await page.goto(path);
    return page;
  };
}

export const heading = (page, name) => page.getByRole('heading', { level: 1, name }).waitFor();

export const panel = (page, title) =>
  page.locator('section.panel', { has: page.getByRole('heading', { name: title }) });

/** Waits until the view has all of its answers. */
export async function settled(page) {
  await page.locator('h1').first().waitFor();
  await page.locator('[aria-busy=true]').first().waitFor({ state: 'detached' });
}

/** What axe finds that is serious or critical. */
export async function barriers(page) {
  await page.evaluate(AXE);
  const { violations } = await page.evaluate('axe.run({ resultTypes: ["violations"], preload: false })');
  return violations
    .filter(({ impact }) => ['serious', 'critical'].includes(impact))
    .map(({ id, nodes }) => `${id} at ${page.url()}: ${nodes[0].html} ${nodes[0].failureSummary}`);
}
