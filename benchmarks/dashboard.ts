// The dashboard's table with 100,000 workers, and what watching it costs the service.
import { setTimeout as sleep } from 'node:timers/promises';
import { Crowd } from '../dist/evaluation/simulation/crowd.js';
import { batches } from '../dist/evaluation/order.js';
import { launchBrowser } from '../test/support/browser.js';
import { serveBila } from '../test/support/cli.js';
import { scratchFolder } from '../test/support/processes.js';
import { count, progress, quick, Report, times } from './support/report.js';
import { post } from './support/service.js';

const WORKERS = quick ? 5000 : 100_000;
const REPEATS = 9;

const report = new Report('dashboard');
const { url } = await serveBila(['--state', scratchFolder()]);

async function timed(path: string): Promise<{ milliseconds: number; text: string }> {
  const began = performance.now();
  const response = await fetch(url + path);
  const text = await response.text();
  if (!response.ok) throw new Error(`${path}: ${text}`);
  return { milliseconds: performance.now() - began, text };
}

/** The time until `work` is done, and the longest that a health check waited meanwhile. */
async function probed(work: () => Promise<unknown>): Promise<{ milliseconds: number; stall: number }> {
  const began = performance.now();
  let milliseconds: number | undefined;
  let stall = 0;
  const done = work().finally(() => (milliseconds = performance.now() - began));
  while (milliseconds === undefined) {
    stall = Math.max(stall, (await timed('/healthz')).milliseconds);
    await sleep(5);
  }
  await done;
  return { milliseconds, stall };
}

async function measure(): Promise<void> {
  progress(`sending the votes of ${count(WORKERS)} workers`);
  const crowd = new Crowd({ tasks: 2 * WORKERS, workers: WORKERS, votesPerTask: 5, classes: 4 });
  for (const votes of batches(crowd.votes(), 20_000)) await post({ url }, JSON.stringify({ votes }));
  const ask = (route: string, query = ''): ReturnType<typeof timed> =>
    timed(`/dashboard/${route}?project=default${query}`);
  const whole = async (route: string): Promise<void> => {
    while ((await ask(route)).text.includes('"partial":true'));
  };
  const download = await probed(() => ask('download', '&table=workers'));
  const rows: [string, typeof download][] = [['Download every worker', download]];
  const once = async (name: string, work: () => Promise<unknown>): Promise<void> =>
    void rows.push([name, await probed(work)]);
  const median = async (name: string, queryOf: (repeat: number) => string): Promise<void> => {
    const runs: (typeof download)[] = [];
    while (runs.length < REPEATS) runs.push(await probed(() => ask('workers', queryOf(runs.length + 1))));
    rows.push([name, runs.sort((a, b) => a.milliseconds - b.milliseconds)[REPEATS >> 1]]);
  };
  await once('Open the workers, the first time', () => whole('workers'));
  await once('Sort by accuracy', () => ask('workers', '&sort=accuracy'));
  await once('Sort by id', () => ask('workers', '&sort=worker'));
  await median('Turn a page', (repeat) => `&page=${repeat}`);
  await median('Search', (repeat) => `&search=w${repeat}7`);
  const browser = await launchBrowser();
  try {
    const page = await browser.newPage();
    await page.goto(`${url}/#project=default&view=workers`);
    await page.locator('tbody tr').first().waitFor();
    await once('In Chromium, from typing an id to seeing its row', async () => {
      await page.getByRole('searchbox').fill(`w${WORKERS - 1}`);
      await page.getByText('1–1 of 1', { exact: true }).waitFor();
    });
  } finally {
    await browser.close();
  }
  await once('Open the tasks in doubt, the first time', () => whole('tasks'));
  await once('Open the overview, the first time', () => ask('overview'));

  await report.text(
    `The embedded service, with ${count(10 * WORKERS)} simulated votes from ${count(WORKERS)} workers on ` +
      `${count(2 * WORKERS)} tasks. A page and a search are medians of ${REPEATS}; the others are single requests.`,
  );
  await report.table(
    ['Request', 'Time', 'Times as fast as the download', 'Longest wait of a health check'],
    rows.map(([name, { milliseconds, stall }]) => [
      name,
      `${count(milliseconds)} ms`,
      times(download.milliseconds / milliseconds),
      `${count(stall)} ms`,
    ]),
  );
  await report.finish();
}

await measure();
