// Remakes the pictures of the dashboard in docs/images, from simulated votes. An argument, `demo`, `boxes` or `job`, picks some.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { root } from '../../scripts/workspace.js';
import { launchBrowser } from '../support/browser.js';
import { runBila, scratchFolder, serveBila, spawnBila, waitFor } from '../support/cli.js';
import { cleanUp } from '../support/processes.js';

const PICTURES = [
  { name: 'dashboard', place: '', colorScheme: 'light', height: 1152 },
  { name: 'dashboard-worker', place: '#worker=w25', colorScheme: 'dark', height: 1060 },
] as const;
/** Made-up texts for simulated tasks, by class. */
const REMARKS = {
  billing: 'I was charged twice for March, and the second invoice has the wrong address on it.',
  delivery: 'The tracking page has said “out for delivery” since Tuesday, and nothing has come.',
  returns: 'The boots are a size too small. Can I swap them, or do I send them back and order again?',
  other: 'Do you have a shop anywhere near the harbour?',
};
/** Nearly the minute that the chart of throughput starts with. */
const HISTORY_SECONDS = 58;

async function ofTheDemo() {
  const demo = spawnBila(['demo', '--watch', '--rate', '500']);
  const url = await demo.until('its address', () => /http:\/\/127\.0\.0\.1:\d+\//.exec(demo.stdout)?.[0]);
  await waitFor(
    'a full chart of throughput',
    async () => {
      const { throughput } = await (await fetch(`${url}dashboard/overview?project=demo`)).json();
      return (
        throughput.rates.filter((rate) => rate !== null).length * throughput.spanSeconds >= HISTORY_SECONDS
      );
    },
    { timeoutMs: 120_000, intervalMs: 500 },
  );
  for (const { name, place, colorScheme, height } of PICTURES) {
    const page = await browser.newPage({ viewport: { width: 1360, height }, colorScheme });
    await page.goto(url + place);
    await page.locator('h1').waitFor();
    await page.screenshot({ path: join(root, `docs/images/${name}.png`) });
  }
}

async function ofBoxes() {
  const cwd = scratchFolder();
  await runBila(
    'simulate --answer boxes --tasks 400 --workers 12 --classes car,bike,person --out .'.split(' '),
    { cwd },
  );
  await runBila('aggregate votes.csv --report report.html'.split(' '), { cwd });
  const page = await browser.newPage({ viewport: { width: 1360, height: 880 }, colorScheme: 'light' });
  await page.goto(`${pathToFileURL(join(cwd, 'report.html')).href}#project=default&view=tasks`);
  await page
    .getByRole('row', { name: /×.*×.*×/ })
    .first()
    .getByRole('link')
    .click();
  await page.getByRole('button', { name: 'Single out' }).last().click();
  await page.screenshot({ path: join(root, 'docs/images/dashboard-boxes.png') });
}

async function ofAJob() {
  const cwd = scratchFolder();
  const classes = Object.keys(REMARKS);
  await runBila(
    `simulate --tasks 600 --workers 15 --votes-per-task 4 --classes ${classes.join()} --out .`.split(' '),
    { cwd },
  );
  const truth = readFileSync(join(cwd, 'truth.csv'), 'utf8').trim().split('\n').slice(1);
  const tasks = truth.map((line) => line.split(',')).map(([task, label]) => `${task},"${REMARKS[label]}"`);
  const { url } = await serveBila([], { cwd });
  const page = await browser.newPage({ viewport: { width: 1360, height: 1230 }, colorScheme: 'light' });
  await page.goto(url);
  await page.locator('input[type=file]').setInputFiles([
    { name: 'tickets.csv', mimeType: 'text/csv', buffer: readFileSync(join(cwd, 'votes.csv')) },
    { name: 'tasks.csv', mimeType: 'text/csv', buffer: Buffer.from(['task,text', ...tasks].join('\n')) },
  ]);
  await page.locator('.primary[aria-disabled=false]').waitFor();
  await page.screenshot({ path: join(root, 'docs/images/dashboard-files.png') });
  await page.getByRole('button', { name: 'Start the project' }).click();
  await page.getByRole('link', { name: 'Open the project' }).click();
  await page.setViewportSize({ width: 1360, height: 600 });
  await page.getByRole('link', { name: 'Review', exact: true }).click();
  await page.locator('[aria-busy=false] > .asked').waitFor();
  await page.screenshot({ path: join(root, 'docs/images/dashboard-review.png') });
}

const browser = await launchBrowser();
try {
  for (const [name, make] of Object.entries({ demo: ofTheDemo, boxes: ofBoxes, job: ofAJob }))
    if ((process.argv[2] ?? name) === name) await make();
} finally {
  await browser.close();
  await cleanUp();
}
