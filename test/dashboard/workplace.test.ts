import { describe, expect, test } from 'vitest';
import { serve, vote } from '../server/support.js';
import { lacks } from '../support/needs.js';
import { checkAccess, panel, textOf, useBrowser } from './browsing.js';
import { csv, drop, inHand, runJob, tab } from './job.js';
import { ODD, oddChunk, query } from './support.js';

const rows = (tasks, answerOf) =>
  Array.from({ length: 3 * tasks }, (_, at) => [`t${Math.floor(at / 3)}`, `w${at % 3}`, ...answerOf(at)]);

describe.skipIf(lacks('browser'))('in Chromium', () => {
  const open = useBrowser();

  test('a job goes from a dropped file, through a correction and a ban, to the download', async () => {
    const api = await serve();
    await runJob(await open(api.url), api);
  });

  test('a wrong reading is mended, gold is added, and a file past the limit is left out', async () => {
    const api = await serve();
    const page = await open(api.url, { colorScheme: 'dark', viewport: { width: 360, height: 700 } });
    const choose = async (button, name, buffer) => {
      const [chooser] = await Promise.all([
        page.waitForEvent('filechooser'),
        page.getByRole('button', { name: button }).click(),
      ]);
      await chooser.setFiles({ name, mimeType: 'text/csv', buffer });
    };
    const table = csv([['task', 'worker', 'stars', 'price'], ...rows(30, (at) => [at % 2, 10 + (at % 7)])]);
    await choose('Choose files', 'shop.csv', Buffer.from(table));
    await textOf(page.getByRole('alert')).toContain('This needs your decision');
    expect(await page.getByRole('button', { name: 'Start the project' }).getAttribute('aria-disabled')).toBe(
      'true',
    );
    await page.getByText('More ways to read it').click();
    await checkAccess(page);
    await page.getByRole('button', { name: '--question stars' }).click();
    await panel(page, 'How it was read').toMatch(/answer\s+"stars"/);
    await page.getByLabel('Answer column').selectOption('price');
    await page.getByLabel('Kind of answer').selectOption('number');
    await panel(page, 'How it was read').toMatch(/answers are numbers[^]*"price"/);
    await choose('Right answers', 'known.csv', Buffer.from('task,price\nt0,99\n'));
    await panel(page, 'How it was read').toContain('1 gold answer');
    await page.evaluate(() => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([new Uint8Array(16_000_001)], 'large.csv'));
      dispatchEvent(new DragEvent('drop', { dataTransfer }));
    });
    await textOf(page.getByRole('alert')).toContain('the page takes 16 MB at a time, so it was left out');
    await page.getByRole('button', { name: 'Start the project' }).click();
    await panel(page, 'Result').toContain('has 90 votes');
    expect((await api.get('/v1/projects/shop/tasks/t0')).body).toMatchObject({ value: 99, status: 'gold' });
  });

  test('a load that breaks off says so until it is finished, and so do rows that are refused', async () => {
    const api = await serve();
    await api.post({ project: 'big', classes: ['a', 'b'] });
    const page = await open(api.url);
    let posts = 0;
    await page.route('**/v1/chunks*', (route) => (++posts === 3 ? route.abort() : route.continue()));
    const files = {
      'big.csv': csv([
        ['task', 'worker', 'label'],
        ...rows(4000, (at) => [at === 11_000 ? 'c' : 'ab'[(at % 7) % 2]]),
      ]),
    };
    const load = async () => {
      await page.getByRole('link', { name: 'New project' }).waitFor();
      await drop(page, files);
      await page.getByRole('button', { name: 'Add to the project' }).click();
    };
    await load();
    await textOf(page.getByRole('alert')).toContain('The project is incomplete: 10,000 of 12,000 rows');
    await tab(page, 'Overview');
    await page.reload();
    await textOf(page.locator('main')).toContain('not all of their rows have arrived');
    await load();
    await panel(page, 'Result').toMatch(
      /Loaded, but for 1 row[^]*11,999 votes[^]*1 × .*"c".*task t3666, worker w2/,
    );
    await tab(page, 'Overview');
    await textOf(page.locator('.heading')).toContain('11,999 votes');
    await textOf(page.locator('main')).not.toContain('not all of their rows');
  });

  test('a token that only reads sees no controls, and one that only votes sees nothing', async () => {
    const tokens = ['read', 'vote', 'manage'].map((scope) => ({ token: `the-token-to-${scope}`, scope }));
    const api = await serve({ tokens });
    await api.post(oddChunk(), { authorization: `Bearer ${tokens[2].token}` });
    const page = await open(api.url);
    const give = async ({ token }) => {
      await page.getByLabel('Token', { exact: true }).fill(token);
      await page.keyboard.press('Enter');
    };
    await give(tokens[1]);
    await textOf(page.getByRole('alert')).toContain('This token opens no screen');
    const controls = page.locator('a, button, input, textarea').filter({
      hasText:
        /^(Review|Audit|Review the unsure ones|Audit some tasks|New project|Add files|Ban this worker|Give the right answer|Save the changes)$/,
    });
    const screens = [
      [{}, ODD.project, 5],
      [{ worker: ODD.spammer }, ODD.spammer, 4],
      [{ task: ODD.task }, ODD.task, 4],
      [{ view: 'settings' }, 'Settings', 4],
    ];
    for (const token of [tokens[0], tokens[2]]) {
      await give(token);
      await page.waitForURL(/project=/);
      for (const [place, title, offered] of screens) {
        await page.goto(`${api.url}/#${query({ project: ODD.project, ...place })}`);
        await textOf(page.locator('h1')).toBe(title);
        expect(await controls.allInnerTexts(), title).toHaveLength(token.scope === 'read' ? 0 : offered);
      }
      if (token.scope === 'manage') break;
      expect(await page.locator('main :is(input, textarea, button)').count()).toBe(0);
      await drop(page, { 'votes.csv': 'task,worker,label\n' });
      await page.goto(`${api.url}/#${query({ project: ODD.project, view: 'review' })}`);
      await textOf(page.locator('h1')).toBe(ODD.project);
      await page.getByRole('button', { name: 'Forget the token' }).click();
    }
  });

  test("a task's own page changes its gold, undo brings the old back, and a closed project refuses", async () => {
    const api = await serve();
    await api.post({
      votes: [vote('t1', 'a', 'cat'), vote('t1', 'b', 'dog')],
      gold: [{ task: 't1', label: 'dog' }],
    });
    const label = async () => (await api.get('/v1/projects/default/tasks/t1')).body;
    const page = await open(api.url, {}, false);
    await page.goto(`${api.url}/#project=default&task=t1`);
    await page.getByRole('link', { name: 'Change the answer' }).click();
    await inHand(page);
    await page.keyboard.press('1');
    await page.getByRole('link', { name: 'Back to the task' }).waitFor();
    expect((await label()).label).toBe('cat');
    await page.keyboard.press('u');
    await inHand(page);
    expect(await label()).toMatchObject({ label: 'dog', status: 'gold' });

    await api.post({ settings: { closed: true } });
    await page.keyboard.press('1');
    await textOf(page.getByRole('alert')).toContain('the project is closed');
    expect(await inHand(page)).toBe('t1');
    await api.post({ settings: { closed: false } });
    await page.getByRole('link', { name: 'The task', exact: true }).click();
    await page.getByRole('button', { name: 'Take back the gold' }).click();
    await page.getByRole('link', { name: 'Give the right answer' }).waitFor();

    await tab(page, 'Settings');
    await page.getByText('Delete this project').click();
    await page.getByPlaceholder('Type its name').fill('default');
    await page.keyboard.press('Enter');
    await textOf(page.locator('h1')).toBe('Start your first project');
  });
});
