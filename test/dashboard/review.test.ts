import { once } from 'node:events';
import { createServer } from 'node:http';
import { describe, expect, onTestFinished, test } from 'vitest';
import { reasonOf } from '../../src/dashboard/review/queue.js';
import { dashboardRoutes } from '../../src/dashboard/routes.js';
import { DEFAULT_SETTINGS } from '../../src/messages/settings.js';
import { serverSettingsSchema } from '../../src/server/settings.js';
import { serve } from '../server/support.js';
import { lacks } from '../support/needs.js';
import { checkAccess, panel, PATIENTLY, textOf, useBrowser } from './browsing.js';
import { inHand } from './job.js';
import { query } from './support.js';

const PICTURE = '<svg xmlns="http://www.w3.org/2000/svg" width="200" height="100"><circle r="40"/></svg>';
const box = (x, label = 'cat') => ({ x, y: 10, width: 20, height: 20, label });
const square = (x) => [x, 0, x + 40, 0, x + 40, 40, x, 40];
const classes = (count) => Array.from({ length: count }, (_, at) => `class ${String(at).padStart(3, '0')}`);
const TO_CORNER = ['Space', 'Shift+ArrowRight', 'Shift+ArrowDown', 'Space'];

/**
 * The two answers on a project's one task; then for a review and for an audit, the keys to press and the answer that they give.
 * The picture is 200 by 100, its cursor starts in the middle, and a step with Shift is a twentieth.
 */
const CASES = {
  'twelve classes': {
    classes: classes(12),
    given: [{ label: 'class 000' }, { label: 'class 001' }],
    review: [['b'], { label: 'class 011' }],
    audit: [['0'], { label: 'class 009' }],
  },
  'two hundred classes': {
    classes: classes(200),
    given: [{ label: 'class 150' }, { label: 'class 151' }],
    review: [['2'], { label: expect.stringMatching(/15[01]/) }],
    audit: [['/', '1', '9', '9', 'Enter'], { label: 'class 199' }],
  },
  ordinal: {
    answer: 'ordinal',
    given: [{ label: '3' }, { label: '0' }],
    review: [['3'], { label: '3' }],
    audit: [['0'], { label: '0' }],
  },
  number: {
    answer: 'number',
    given: [{ value: 10 }, { value: 30 }],
    review: [[...'1,5', 'Enter', 'Control+a', ...'-2.5', 'Enter'], { value: -2.5 }],
    audit: [['7', 'Enter'], { value: 7 }],
  },
  labels: {
    answer: 'labels',
    given: [{ labels: ['x', 'a'] }, { labels: ['x', 'b'] }],
    review: [['x', 'x', 'Enter'], { labels: expect.arrayContaining(['x']) }],
    audit: [['a', 'b', 'a', 'Enter'], { labels: ['b'] }],
  },
  pair: {
    answer: 'pair',
    given: ['t', 'u'].map((winner) => ({ task: '', left: 't', right: 'u', winner })),
    review: [['ArrowRight'], { winner: 'u' }],
    audit: [['t'], { winner: 'tie' }],
  },
  text: {
    answer: 'text',
    given: [{ text: 'one two' }, { text: 'six ten' }],
    review: [['e', 'Control+a', ...'us', 'Enter'], { text: 'us' }],
    audit: [['Enter', ...'sun', 'Enter'], { text: 'sun' }],
  },
  spans: {
    answer: 'spans',
    given: [0, 2].map((start) => ({ spans: [{ start, end: start + 1, label: 'PER' }] })),
    review: [['2'], { spans: expect.any(Array) }],
    audit: [
      ['ArrowRight', 'Shift+ArrowRight', '1', 'Enter'],
      { spans: [{ start: 2, end: 9, label: 'PER' }] },
    ],
  },
  tags: {
    answer: 'spans',
    given: [{ tags: ['B-PER', 'O', 'O'] }, { tags: ['O', 'O', 'B-LOC'] }],
    review: [
      ['e', 'Shift+ArrowRight', 'Shift+ArrowRight', 'Backspace', 'ArrowLeft', '1', 'Enter'],
      { tags: ['O', 'B-LOC', 'O'] },
    ],
    audit: [['Shift+ArrowRight', '2', 'Enter'], { tags: ['B-PER', 'I-PER', 'O'] }],
  },
  boxes: {
    answer: 'boxes',
    given: [{ boxes: [box(0)] }, { boxes: [box(70, 'dog')] }],
    review: [['1'], { boxes: expect.any(Array) }],
    audit: [['2', ...TO_CORNER, 'Enter'], { boxes: [{ x: 100, y: 50, width: 10, height: 5, label: 'dog' }] }],
  },
  mask: {
    answer: 'mask',
    given: [{ polygons: [square(0)] }, { polygons: [square(25)] }],
    review: [['2'], { polygons: [expect.toBeOneOf([square(0), square(25)])] }],
    audit: [[...TO_CORNER, 'Shift+ArrowLeft', 'Space', 'Enter'], { polygons: [[100, 50, 110, 55, 100, 55]] }],
  },
};

/** Serves one picture, and notes what was asked for. */
async function pictures(redirectTo?: string) {
  const asked = [];
  const server = createServer((request, response) => {
    asked.push([request.url, request.headers.referer]);
    if (request.url === '/moved') response.writeHead(302, { location: redirectTo }).end();
    else response.writeHead(200, { 'content-type': 'image/svg+xml' }).end(PICTURE);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return { asked, origin: `http://127.0.0.1:${server.address().port}` };
}

function chunkOf(project, url) {
  const { answer = 'class', given, classes } = CASES[project];
  const votes = given.map((fields, at) => ({ task: 't', worker: `worker-${at}`, ...fields }));
  return {
    project,
    classes,
    settings: { answer, targetConfidence: 0.99 },
    tasks: [{ task: 't', text: '😀 Ann Lee', url }],
    votes,
  };
}

describe.skipIf(lacks('browser'))('in Chromium', () => {
  const open = useBrowser();

  test.each([
    ['review', 'gold', 'light', 1280],
    ['audit', 'audits', 'dark', 360],
  ])(
    'the %s takes every kind of answer by keys, as %s, with undo: %s, %i pixels wide',
    async (view, list, colorScheme, width) => {
      const { origin } = await pictures();
      const api = await serve({ pages: dashboardRoutes([origin]) });
      const page = await open(
        api.url,
        { alsoFrom: origin, colorScheme, viewport: { width, height: 700 } },
        false,
      );
      const sent = [];
      page.on('request', (request) => request.method() === 'POST' && sent.push(request.postDataJSON()));
      for (const [
        project,
        {
          [view]: [keys, expected],
        },
      ] of Object.entries(CASES)) {
        expect((await api.post(chunkOf(project, `${origin}/t.svg`))).body.rejected).toEqual([]);
        const known = async () => {
          const { labels, audits } = (await api.get(`/v1/projects/${encodeURIComponent(project)}`)).body;
          const unchecked = (await api.get(`/v1/projects/${encodeURIComponent(project)}/tasks-to-check`)).body
            .audit;
          return view === 'audit' ? audits : project === 'pair' ? 1 - unchecked.length : labels.gold;
        };
        await page.goto(`${api.url}/#${query({ project, view })}`);
        await expect.poll(() => page.title(), PATIENTLY).toContain(project);
        await inHand(page);
        await page.locator('main :is(img, image)').first().waitFor();
        await checkAccess(page);
        for (const key of keys) await page.keyboard.press(key);
        await textOf(page.locator('main')).toContain('Nothing left');
        expect(sent.splice(0), project).toMatchObject([{ project, [list]: [expected] }]);
        expect(await known(), project).toBe(1);
        await page.keyboard.press('u');
        await inHand(page);
        expect([sent.splice(0).length, await known()], project).toEqual([1, 0]);
      }
    },
  );

  test('a box is dragged in the units of the task, and without its picture there is no blind audit', async () => {
    const { origin } = await pictures();
    const api = await serve({ pages: dashboardRoutes([origin]) });
    await api.post({ ...chunkOf('boxes'), tasks: [{ task: 't' }] });
    const page = await open(api.url, { alsoFrom: origin }, false);
    await page.goto(`${api.url}/#project=boxes&view=audit`);
    await textOf(page.locator('main')).toContain('would not be blind');
    await api.post({
      project: 'boxes',
      tasks: [{ task: 't', url: `${origin}/t.svg`, width: 1000, height: 500 }],
    });
    await page.reload();
    const { x, y, width, height } = await page.locator('.canvas image').boundingBox();
    await page.mouse.move(x + width / 2, y + height / 2);
    await page.mouse.down();
    await page.mouse.move(x + width / 4, y + height / 4);
    await page.mouse.up();
    const [request] = await Promise.all([page.waitForRequest(/chunks/), page.keyboard.press('Enter')]);
    const near = (value) => expect.closeTo(value, -1);
    expect(request.postDataJSON().audits[0].boxes).toEqual([
      { x: near(250), y: near(125), width: near(250), height: near(125), label: 'cat' },
    ]);
  });

  test('a picture is loaded only from a listed origin, by the page and by its policy', async () => {
    const other = await pictures();
    const listed = await pictures(`${other.origin}/t.svg`);
    const api = await serve({ pages: dashboardRoutes([`${listed.origin}/`]) });
    const urls = {
      listed: `${listed.origin}/t.svg`,
      other: `${other.origin}/t.svg`,
      script: 'javascript:window.ran=1',
      moved: `${listed.origin}/moved`,
    };
    const tasks = Object.entries(urls).map(([task, url]) => ({ task, url }));
    await api.post({ tasks, votes: tasks.map(({ task }) => ({ task, worker: 'w', label: 'cat' })) });
    expect(listed.asked).toEqual([]);
    const page = await open(api.url, { alsoFrom: listed.origin }, false);
    const show = (task) => page.goto(`${api.url}/#project=default&task=${task}`);
    await show('listed');
    await page.getByRole('img', { name: "The task's picture" }).waitFor();
    expect(listed.asked[0]).toEqual(['/t.svg', undefined]);
    await show('other');
    await panel(page, 'Task').toContain(`--content-origins ${other.origin}`);
    await show('script');
    await panel(page, 'Task').toContain('Only an address that starts with http');
    // The policy's refusal is a line in the console, and the redirect is a request that is never sent.
    page.removeAllListeners('console').removeAllListeners('request');
    await show('moved');
    await panel(page, 'Task').toContain('It could not be loaded');
    expect(other.asked).toEqual([]);
  });
});

test('a blind question and its queue say nothing of the label or the votes', async () => {
  const api = await serve();
  for (const project of Object.keys(CASES)) {
    await api.post(chunkOf(project));
    const { tasks, ...queue } = (await api.get(`/dashboard/queue?${query({ project, queue: 'audit' })}`))
      .body;
    expect(queue).toEqual({ audits: 0 });
    const ask = async (blind) =>
      (await api.get(`/dashboard/question?${query({ project, task: tasks[0], blind })}`)).text;
    const telling = /worker-\d|"(label|votes|confidence|winner)"/;
    expect(await ask(false), project).toMatch(telling);
    expect(await ask(true), project).not.toMatch(telling);
  }
});

test.each([
  [{ status: 'settled', confidence: 0.95, contradicted: true }, 'contradicted'],
  [{ status: 'gold', confidence: 1, contradicted: true }, undefined],
  [{ status: 'exhausted', confidence: 0.6 }, 'exhausted'],
  [{ status: 'open', confidence: 0.6, votes: 3 }, 'disputed'],
  [{ status: 'open', confidence: 0.6, votes: 1 }, 'early'],
  [{ status: 'open', confidence: 0.95, votes: 1 }, undefined],
])('%j waits for review as %s', (record, reason) => {
  expect(reasonOf(record, DEFAULT_SETTINGS)).toBe(reason);
});

test.each([
  '*',
  'https:',
  'https://*.example.com',
  'https://example.com/path',
  "https://a.test 'unsafe-inline'",
  'data:',
  'example.com',
])('%s is no origin for the setting', (origin) =>
  expect(serverSettingsSchema.safeParse({ contentOrigins: [origin] }).success).toBe(false),
);
