import axe from 'axe-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { launchBrowser } from '../support/browser.js';

export const PATIENTLY = { timeout: 60_000 };

export const textOf = (locator) => expect.poll(() => locator.innerText(), PATIENTLY);
export const panel = (page, name) => textOf(page.getByRole('region', { name, exact: true }));

/** The screen passes axe, and fits the window's width. */
export async function checkAccess(page) {
  if (!(await page.evaluate('!!window.axe'))) await page.evaluate(`${axe.source}; 0`);
  // The rows are all alike, and axe is slow.
  const { violations } = await page.evaluate(
    `axe.run({ exclude: ['tbody tr:nth-child(n+5)'] }, { resultTypes: ['violations'], preload: false })`,
  );
  const place = page.url();
  expect(violations.map(({ id, nodes }) => [place, id, nodes[0].html, nodes[0].failureSummary])).toEqual([]);
  expect(await page.evaluate('document.documentElement.scrollWidth'), place).toBeLessThanOrEqual(
    page.viewportSize().width,
  );
}

/** Keeps a browser for the tests of a suite, and gives the function that opens a page in it. */
export function useBrowser() {
  let browser;
  beforeAll(async () => void (browser = await launchBrowser()));
  afterAll(() => browser?.close());

  /** The test fails if the page throws, breaks its policy, runs a user's text, or asks anything of another place. */
  return async function open(url, { alsoFrom = url, ...options } = {}, isVisited = true) {
    const page = await browser.newPage(options);
    const faults = [];
    page.setDefaultTimeout(PATIENTLY.timeout);
    page.on('pageerror', (error) => faults.push(error));
    page.on(
      'console',
      (message) => /Failed to load resource/.test(message.text()) || faults.push(message.text()),
    );
    page.on(
      'request',
      (request) =>
        [url, alsoFrom].some((place) => request.url().startsWith(place)) || faults.push(request.url()),
    );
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
