// Remakes the pictures of the dashboard in docs/images, from simulated votes. With the argument `boxes`, only that one.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { root } from '../../scripts/workspace.js';
import { launchBrowser } from '../support/browser.js';
import { runBila, scratchFolder, spawnBila, waitFor } from '../support/cli.js';
import { cleanUp } from '../support/processes.js';

const PICTURES = [
  { name: 'dashboard', place: '', colorScheme: 'light', height: 976 },
  { name: 'dashboard-worker', place: '#worker=w25', colorScheme: 'dark', height: 1044 },
] as const;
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

const browser = await launchBrowser();
try {
  if (process.argv[2] !== 'boxes') await ofTheDemo();
  await ofBoxes();
} finally {
  await browser.close();
  await cleanUp();
}
