// A manager's whole job in the page, for either service.
import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { Crowd } from '../../src/evaluation/simulation/crowd.js';
import { checkAccess, panel, PATIENTLY, textOf } from './browsing.js';

const CLASSES = ['cat', 'dog', 'fox'];
const MARKUP = '<img src=x onerror=window.ran=1>';

export const csv = (rows) => rows.map((row) => `${row.join(',')}\n`).join('');

/** As a file manager does it. */
export async function drop(page, files: Record<string, string>) {
  const dataTransfer = await page.evaluateHandle((entries) => {
    const transfer = new DataTransfer();
    for (const [name, text] of entries) transfer.items.add(new File([text], name));
    return transfer;
  }, Object.entries(files));
  await page.dispatchEvent('main', 'drop', { dataTransfer });
}

export async function download(page, button) {
  const [file] = await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('button', { name: button }).click(),
  ]);
  return readFileSync(await file.path(), 'utf8');
}

export const tab = (page, name) => page.getByRole('navigation').getByText(name).click();

/** The id of the task in hand, once a key would answer it. */
export async function inHand(page, unlike?: string) {
  const heading = page.locator('[aria-busy=false] > .asked h2#asked');
  await textOf(heading).not.toBe(`Task ${unlike}`);
  return (await heading.innerText()).replace('Task ', '');
}

export async function runJob(page, api) {
  const workers = [
    { kind: 'honest', count: 6, accuracy: 0.75 },
    { kind: 'random', count: 1 },
  ];
  const crowd = new Crowd({ tasks: 400, votesPerTask: 4, classes: CLASSES, workers });
  const votes = [...crowd.votes()];
  const truth = new Map([...crowd.truth()].map(({ task, label }) => [task, label]));
  const files = {
    'pets.csv': csv([
      ['task', 'worker', 'label'],
      ...votes.map(({ task, worker, label }) => [task, worker, label]),
      ['t1', '', 'cat'],
    ]),
    'tasks.csv': csv([
      ['task', 'text'],
      ...[...truth].map(([task, label]) => [task, `A ${label} ${MARKUP}`]),
    ]),
  };
  const get = async (path) => (await api.get(`/v1/projects/pets${path}`)).body;
  const posts = [];
  page.on(
    'request',
    (request) => request.method() === 'POST' && posts.push(request.url().replace(api.url, '')),
  );

  await page.getByText('Drop a file of votes here').waitFor();
  await drop(page, files);
  await panel(page, 'How it was read').toMatch(
    /1,600 votes on 400 tasks from 7 workers[^]*400 tasks[^]*skipped 1: .*line 1602/,
  );
  expect((await api.get('/v1/projects')).body.projects).toEqual([]);
  await checkAccess(page);
  await page.getByRole('button', { name: 'Start the project' }).click();
  await panel(page, 'Result').toMatch(/^Loaded\n[^]*has 1,600 votes\./);
  await page.keyboard.press('Enter');
  await textOf(page.locator('.heading')).toContain('1,600 votes on 400 tasks from 7 workers');

  await drop(page, files);
  await page.getByRole('button', { name: 'Add to the project' }).click();
  await panel(page, 'Result').toContain('1,600 votes, as it had before');

  await page.getByRole('link', { name: 'Open the project' }).click();
  await tab(page, 'Review');
  const task = await inHand(page);
  await panel(page, 'The task').toContain(`A ${truth.get(task)} ${MARKUP}`);
  const before = await get(`/tasks/${task}`);
  // The texts give the classes away, so tasks whose votes they contradict come first.
  const { items } = await get('/tasks?contradicted=true&limit=400');
  expect([before.contradicted, before.confidence]).toEqual([
    true,
    Math.min(...items.map(({ confidence }) => confidence)),
  ]);
  const [slip, correction] = CLASSES.filter((name) => name !== before.label);
  const press = (label) => page.keyboard.press(String(CLASSES.indexOf(label) + 1));
  await press(slip);
  await inHand(page, task);
  expect(await get(`/tasks/${task}`)).toMatchObject({ label: slip, status: 'gold' });
  await page.keyboard.press('u');
  await expect.poll(() => inHand(page), PATIENTLY).toBe(task);
  expect((await get(`/tasks/${task}`)).status).toBe(before.status);
  await press(correction);
  await inHand(page, task);

  await tab(page, 'Audit');
  await textOf(page.locator('h1')).toBe('Audit');
  const audited = await inHand(page);
  expect(audited).toBe((await get('/tasks-to-check')).audit[0].task);
  await panel(page, 'What is the right answer?').not.toMatch(/vote|%/);
  await press(truth.get(audited));
  await inHand(page, audited);
  expect([(await get('')).audits, (await get('')).labels.gold]).toEqual([1, 1]);
  await page.keyboard.press('Control+z');
  await expect.poll(() => inHand(page), PATIENTLY).toBe(audited);
  expect((await get('')).audits).toBe(0);

  await tab(page, 'Overview');
  await page.getByRole('link', { name: 'Review their work' }).first().click();
  await textOf(page.locator('h1')).toBe('w7');
  await panel(page, 'Their work').toMatch(/agrees/);
  await page.getByRole('button', { name: 'Only where they differ' }).click();
  await panel(page, 'Their work').not.toMatch(/agrees/);
  await panel(page, 'Their work').toContain('differs');
  for (const [button, banned] of [
    ['Ban this worker', true],
    ['Lift the ban', false],
    ['Ban this worker', true],
  ]) {
    await page.getByRole('button', { name: button }).click();
    await page.getByRole('button', { name: button }).waitFor({ state: 'detached' });
    expect((await get('/workers/w7')).banned).toBe(banned);
  }

  await tab(page, 'Settings');
  await page.getByLabel('Fewest votes on a task').fill('30');
  await page.keyboard.press('Enter');
  await textOf(page.getByRole('alert')).toBe('The service refused it: minVotes (30) is above maxVotes (20).');
  await page.getByLabel('Fewest votes on a task').fill('3');
  await page.getByLabel('Sure enough at').fill('97.5');
  await page.keyboard.press('Enter');
  await page.getByText('Saved.').waitFor();
  expect(await get('/settings')).toMatchObject({ minVotes: 3, targetConfidence: 0.975 });

  await tab(page, 'Downloads');
  const labels = (await download(page, 'Labels CSV')).trimEnd().split('\n');
  expect(labels).toHaveLength(401);
  expect(labels.filter((line) => line.includes(',gold'))).toEqual([
    expect.stringMatching(`^${task},${correction},`),
  ]);
  expect(await download(page, 'Statements CSV')).toMatch(/^w7,.*(banned|true)/m);
  await page.getByLabel('Last day').fill('2001-01-01');
  expect(await download(page, 'Statements CSV')).not.toMatch(/^w7,[1-9]/m);

  await drop(page, { 'kept.jsonl': await download(page, 'Export the project') });
  await page.getByRole('button', { name: 'Add to the project' }).waitFor();
  await page.getByLabel('Name of the project').fill('copy');
  await page.getByRole('button', { name: 'Start the project' }).click();
  await panel(page, 'Result').toMatch(/^Loaded\n[^]*has 1,600 votes\./);
  expect((await api.get('/v1/projects/copy/workers/w7')).body.banned).toBe(true);

  const changes = posts.filter((path) => !path.startsWith('/dashboard/reading'));
  expect(new Set(changes)).toEqual(new Set(['/v1/chunks?wait=true']));
}
