import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { launchBrowser } from '../support/browser.js';

export const PATIENTLY = { timeout: 60_000 };

export const textOf = (locator) => expect.poll(() => locator.innerText(), PATIENTLY);
export const panel = (page, name) => textOf(page.getByRole('region', { name, exact: true }));

/** Keeps a browser for the tests of a suite, and gives the function that opens a page in it. */
export function useBrowser() {
  let browser;
  beforeAll(async () => void (browser = await launchBrowser()));
  afterAll(() => browser?.close());

  /** The test fails if the page throws, breaks its policy, runs a user's text, or asks anything of another place. */
  return async function open(url, options = {}, isVisited = true) {
    const page = await browser.newPage(options);
    const faults = [];
    page.setDefaultTimeout(PATIENTLY.timeout);
    page.on('pageerror', (error) => faults.push(error));
    page.on(
      'console',
      (message) => /Failed to load resource/.test(message.text()) || faults.push(message.text()),
    );
    page.on('request', (request) => request.url().startsWith(url) || faults.push(request.url()));
    onTestFinished(async () => {
      const ran = await page.evaluate('window.ran');
      await page.close();
      expect([ran, faults]).toEqual([undefined, []]);
    });
    await page.clock.install();
    if (isVisited) await page.goto(url);
    return page;
  };
}
