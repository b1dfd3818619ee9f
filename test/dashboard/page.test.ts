import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Aggregator } from '../../src/engine/aggregator.js';
import { Crowd } from '../../src/evaluation/simulation/crowd.js';
import { reportHtml } from '../../src/dashboard/report.js';
import { serve, vote } from '../server/support.js';
import { runBila, scratchFolder, spawnBila } from '../support/cli.js';
import { lacks } from '../support/needs.js';
import { output } from '../support/processes.js';
import { checkAccess, panel, PATIENTLY, textOf, useBrowser } from './browsing.js';
import { ODD, oddChunk, query } from './support.js';

const SCREENS = [
  {},
  { view: 'workers' },
  { worker: ODD.swapper },
  { view: 'tasks' },
  { task: ODD.task },
  ...['review', 'audit', 'settings', 'downloads', 'load'].map((view) => ({ view })),
];

describe.skipIf(lacks('browser'))('in Chromium', () => {
  const open = useBrowser();

  const firstCells = (page) => expect.poll(() => page.locator('tbody th').allInnerTexts(), PATIENTLY);
  /** The page's clock is moved on until it has asked again. */
  const later = (page, selector = 'body') =>
    expect.poll(() => page.clock.fastForward(2000).then(() => page.innerText(selector)), PATIENTLY);

  async function live() {
    const api = await serve();
    expect((await api.post(oddChunk())).body.rejected).toEqual([]);
    return { api, url: api.url };
  }

  async function saved() {
    const folder = scratchFolder();
    writeFileSync(join(folder, 'votes.json'), JSON.stringify(oddChunk()));
    const result = await runBila(['aggregate', 'votes.json', '--report', 'report.html'], { cwd: folder });
    expect(result.code, result.stderr).toBe(0);
    return { url: pathToFileURL(join(folder, 'report.html')).href };
  }

  test.each([
    ['the service', live],
    ['a saved report', saved],
  ])('%s shows every screen, and ids stay text', async (_name, start) => {
    const page = await open((await start()).url);
    await textOf(page.locator('h1')).toBe(ODD.project);
    await textOf(page.locator('main')).toContain('3,660 votes on 600 tasks from 70 workers');
    await textOf(page.locator('.meaning')).toMatch(/always answering “.+” would score 3\d%/);
    await panel(page, 'Progress').toMatch(/Gold\s+20\b/);
    await panel(page, 'Crowd').toMatch(/Mixes up classes\s+1\b[^]*Spammer\s+1\b[^]*Too early to tell\s+60\b/);
    await panel(page, 'Audited accuracy').toContain('on 100 audits');
    await panel(page, 'Expected accuracy').toMatch(/\d\.\d%/);
    await panel(page, 'Agreement').toMatch(/0\.\d\d/);
    const bins = await page.locator('.histogram small').allInnerTexts();
    expect(bins.reduce((total, labels) => total + Number(labels), 0)).toBe(600);
    await panel(page, 'Most confused').toContain(ODD.classes[2]);
    await panel(page, 'Recent alerts').toContain(ODD.spammer);
    await page.getByRole('button', { name: ODD.model }).click();
    await panel(page, 'Graded models').toContain(ODD.classes[1]);

    await page.getByRole('link', { name: ODD.swapper }).first().click();
    await textOf(page.locator('h1')).toBe(ODD.swapper);
    await panel(page, 'Why they are flagged').toContain(
      `answer ${ODD.classes[2]} when the truth is ${ODD.classes[0]}`,
    );
    await panel(page, 'Recent and long-run accuracy').toMatch(
      /Long run\s+\d+%\s+Recent[^]*Without the mix-up/,
    );
    await panel(page, 'By kind of task').toContain(ODD.segment);
    const cells = (await page.locator('.heat-map tbody td').allInnerTexts()).map((text) => parseInt(text));
    expect(cells.flatMap((share, index) => (share > 50 ? [index] : []))).toEqual([2, 4, 6]);

    await page.getByRole('navigation').getByText('Workers').click();
    await textOf(page.getByRole('status').filter({ hasText: 'of' })).toBe('1–50 of 70');
    await page.getByRole('button', { name: 'Next page' }).click();
    await firstCells(page).toHaveLength(20);
    await page.getByRole('button', { name: 'Flagged' }).click();
    await firstCells(page).toEqual([ODD.spammer, ODD.swapper]);
    await page.getByRole('button', { name: 'All' }).click();
    for (const [search, worker] of [
      ['..', ODD.dots],
      ['%20#c+d', ODD.long],
    ]) {
      await page.getByRole('searchbox').fill(search);
      await firstCells(page).toHaveLength(1);
      await page.getByTitle(worker, { exact: true }).click();
      await textOf(page.locator('h1')).toBe(worker);
      await page.goBack();
      await expect.poll(() => page.getByRole('searchbox').inputValue(), PATIENTLY).toBe(search);
    }

    await page.getByRole('navigation').getByText('Tasks').click();
    await page.getByRole('button', { name: 'Gold' }).click();
    await firstCells(page).toHaveLength(20);
    await page.getByRole('combobox', { name: 'Class' }).selectOption(ODD.classes[1]);
    const gold = oddChunk().gold.filter(({ label }) => label === ODD.classes[1]);
    await firstCells(page).toHaveLength(gold.length);
    expect((await page.locator('tbody th').allInnerTexts()).sort()).toEqual(
      gold.map(({ task }) => task).sort(),
    );
    await page.getByRole('searchbox', { name: 'Search tasks' }).fill(ODD.task);
    await page.getByRole('link', { name: ODD.task }).click();
    await textOf(page.locator('h1')).toBe(ODD.task);
    await firstCells(page).toHaveLength(6);
    await panel(page, 'Votes').toMatch(/\d% right[^]*\d% sure/);

    await page.getByRole('navigation').getByText('Overview').click();
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.getByText('Labels CSV').click(),
    ]);
    expect(download.suggestedFilename()).toBe('_b_reviews_b_co_-labels.csv');
    expect(
      readFileSync(await download.path(), 'utf8')
        .trimEnd()
        .split('\n'),
    ).toHaveLength(601);
  });

  test.each([
    ['light', 1280],
    ['dark', 360],
  ])('each screen passes axe, and fits: %s, %i pixels wide', async (colorScheme, width) => {
    const { url } = await live();
    const page = await open(url, { colorScheme, viewport: { width, height: 700 } });
    await page.waitForURL(/project=/);
    let title = '';
    for (const screen of [...SCREENS, { worker: ODD.long }]) {
      await page.goto(`${url}/#${query({ project: ODD.project, ...screen })}`);
      await textOf(page.locator('h1')).not.toBe(title);
      title = await page.innerText('h1');
      await page.locator('.loading').waitFor({ state: 'detached' });
      await checkAccess(page);
    }
  });

  test("a swapper's vote is explained, and many classes fit a phone", async () => {
    const api = await serve();
    const workers = [
      { kind: 'honest', count: 4, accuracy: 0.9 },
      { kind: 'swapper', count: 1, accuracy: 0.95, swap: [0, 1] },
    ];
    const classes = [...'hgfedcba'];
    const votes = [...new Crowd({ tasks: 1000, votesPerTask: 5, classes, workers }).votes()];
    await api.post({ classes, votes, flush: true });
    const page = await open(api.url, { viewport: { width: 360, height: 700 } });
    // The page puts the project in its address, which must not cross a move of ours.
    await page.waitForURL(/project=/);
    await page.goto(`${api.url}/#project=default&worker=w5`);
    await panel(page, 'Likeliest mistakes').toMatch(/class\s+(h\s+is called\s+g|g\s+is called\s+h)\s+\d\d%/);
    expect(await page.locator('.heat-map tbody th').allInnerTexts()).toEqual(classes.toSorted());
    const overflow = (element) => element.scrollWidth - element.clientWidth;
    expect(await page.getByRole('group', { name: 'Heat map' }).evaluate(overflow)).toBe(0);

    await page.goto(
      `${api.url}/#project=default&task=${votes.find(({ worker, label }) => worker === 'w5' && label === 'h').task}`,
    );
    expect(await page.getByRole('group', { name: 'Each vote' }).evaluate(overflow)).toBe(0);
    await page.setViewportSize({ width: 1280, height: 700 });
    await panel(page, 'Votes').toContain('h their word for g');
  });

  test.each(['the service', 'a saved report'])('%s warns, and says why a majority lost', async (source) => {
    const votes = Array.from({ length: 240 }, (_, i) => ({
      task: `t${i >> 2}`,
      worker: `w${i}`,
      label: i % 4 === 3 ? '<b>unsure' : 'XY'[(i >> 2) % 2],
    }));
    const chunk = { votes, gold: [{ task: 't0', label: 'Y' }], flush: true };
    const warning = 'The class "<b>unsure" has 25% of the votes';
    const reason = '"X" has 3 votes and "Y" has none, but "Y" is the gold answer.';
    let url;
    if (source === 'the service') {
      const api = await serve();
      await api.post(chunk);
      expect((await api.get('/v1/projects/default/tasks/t0/votes')).body.reason).toBe(reason);
      ({ url } = api);
    } else {
      const cwd = scratchFolder();
      writeFileSync(join(cwd, 'votes.json'), JSON.stringify(chunk));
      const { stderr } = await runBila(['aggregate', 'votes.json', '--report', 'report.html'], { cwd });
      expect(stderr).toContain(`warning: ${warning}`);
      expect(stderr).toMatch(/unlike the count +1.7% of the labels/);
      url = pathToFileURL(join(cwd, 'report.html')).href;
    }
    const page = await open(url);
    await textOf(page.locator('.notice')).toContain(warning);
    await panel(page, 'Classes').toContain('1.7% of the labels differ');
    await page.goto(`${url}#project=default&task=t0`);
    await textOf(page.locator('.notice')).toBe(reason);
  });

  test('it says when no vote can be checked, until one can', async () => {
    const api = await serve();
    await api.post({ votes: Array.from({ length: 20 }, (_, index) => vote(`t${index}`)) });
    const page = await open(api.url);
    await textOf(page.locator('main')).toContain('no worker can be judged');
    await api.post({ votes: [vote('t1', 'another')] });
    await later(page).toContain('21 votes');
    await textOf(page.locator('main')).not.toContain('no worker can be judged');
  });

  test('the keyboard alone searches, sorts, and opens a worker', async () => {
    const page = await open((await live()).url);
    const enter = async (text) => {
      for (let presses = 0; (await page.evaluate('document.activeElement.textContent')) !== text; presses++) {
        expect(presses, `presses of Tab to reach ${text}`).toBeLessThan(30);
        await page.keyboard.press('Tab');
      }
      await page.keyboard.press('Enter');
    };
    await textOf(page.locator('h1')).toBe(ODD.project);
    await enter('Workers');
    await firstCells(page).toHaveLength(50);
    await page.keyboard.type('/new6');
    await firstCells(page).toEqual(['new6', 'new60']);
    await enter('Worker');
    await page.locator('th[aria-sort=ascending]', { hasText: 'Worker' }).waitFor();
    await page.keyboard.press('Enter');
    await firstCells(page).toEqual(['new60', 'new6']);
    await enter('new6');
    await panel(page, 'Accuracy').toContain('Unknown');
    expect(await page.evaluate('document.activeElement.tagName')).toBe('MAIN');
  });

  test('the empty page gives a command that works, and then follows the service', async () => {
    const api = await serve();
    const page = await open(api.url);
    await output('sh', ['-c', await page.locator('pre').first().innerText()], { env: { no_proxy: '*' } });
    await later(page).toContain('1 vote on 1 task from 1 worker');

    await api.post({ project: 'another', votes: [vote('t1'), vote('t2')] });
    await later(page, 'header').toContain('another');
    await textOf(page.locator('h1')).toBe('default');
    await page.getByRole('combobox', { name: 'Project' }).selectOption('another');
    await textOf(page.locator('main')).toContain('2 votes on 2 tasks');

    await page.getByRole('button', { name: 'Live' }).click();
    await page.getByRole('button', { name: 'Paused' }).waitFor();
    await api.server.close();
    await page.getByRole('button', { name: 'Paused' }).click();
    await later(page).toMatch(/Reconnecting[^]*does not answer[^]*2 votes on 2 tasks/);
  });

  test('it asks for the token, refuses a wrong one, and keeps the right one out of the address', async () => {
    const token = 'a-long-enough-test-token';
    const api = await serve({ token });
    await api.post({ votes: [vote('t1')] }, { authorization: `Bearer ${token}` });
    const page = await open(api.url);
    const give = (text) =>
      page
        .getByLabel('Token')
        .fill(text)
        .then(() => page.keyboard.press('Enter'));
    await give('€');
    await textOf(page.getByRole('alert')).toContain('only ASCII');
    await give('wrong');
    await textOf(page.getByRole('alert')).toBe('The token is wrong.');
    await give(token);
    await textOf(page.locator('h1')).toBe('default');
    await page.reload();
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.getByText('Workers CSV').click(),
    ]);
    expect(readFileSync(await download.path(), 'utf8')).toMatch(/^worker,.*\nw,1,/);
    expect(page.url()).not.toContain(token);
  });

  test('a report of no votes says so, and one that is damaged says that', async () => {
    const file = join(scratchFolder(), 'report.html');
    const html = reportHtml(undefined);
    writeFileSync(file, html);
    const page = await open(pathToFileURL(file).href);
    await textOf(page.locator('h1')).toBe('No votes');
    writeFileSync(file, html.replace('H4sI', 'AAAA'));
    await page.reload();
    await textOf(page.locator('body')).toContain('This report is damaged');
  });

  test('a report says what it had no room for', async () => {
    const engine = new Aggregator();
    const tasks = Array.from({ length: 4200 }, (_, index) => String(index).padStart(2000, 'x'));
    engine.push({ project: 'default', votes: tasks.map((task) => vote(task)) });
    const file = join(scratchFolder(), 'report.html');
    writeFileSync(file, reportHtml(engine));
    const page = await open(pathToFileURL(file).href);
    await page.getByText('Labels CSV').click();
    await textOf(page.getByRole('alert')).toContain(
      'too large for a report. Write it with bila aggregate --out',
    );
    await page.waitForURL(/project=/);
    await page.goto(`${pathToFileURL(file).href}#${query({ task: tasks.at(-1) })}`);
    await textOf(page.locator('main')).toContain('no page for that task');
  });

  test('bila demo --watch shows the votes coming', async () => {
    const demo = spawnBila(['demo', '--watch']);
    onTestFinished(() => demo.stop());
    const url = await demo.until('its address', () => /http:\/\/127\.0\.0\.1:\d+\//.exec(demo.stdout)?.[0]);
    const page = await open(url);
    await panel(page, 'Recent alerts').toContain('spammer');
    await later(page, '.heading').not.toBe(await page.innerText('.heading'));
    await later(page, '[aria-label="Votes coming in"]').toMatch(/[1-9][\d.K]* votes a second/);
  });
});
