import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { amount } from '../../src/dashboard/answers/brief.js';
import { taskDetailOf } from '../../src/dashboard/answers/details.js';
import { reportHtml } from '../../src/dashboard/report.js';
import { Aggregator } from '../../src/engine/aggregator.js';
import { serve } from '../server/support.js';
import { scratchFolder } from '../support/cli.js';
import { lacks } from '../support/needs.js';
import { checkAccess, panel, textOf, useBrowser } from './browsing.js';
import { ODD, query } from './support.js';

const MARKUP = ODD.swapper;
const square = (x, y, side) => [x, y, x + side, y, x + side, y + side, x, y + side];
const box = (x, label = 'cat') => ({ x, y: 10, width: 20, height: 20, label });

/** For the task `t0`: the usual answer, and that of the worker `odd`; then what its page says, and the workers' last column. */
const KINDS = {
  ordinal: {
    answerOf: (n, isOdd) => ({ label: String(8 + ((n + +isOdd) % 3)) }),
    label: /on average[^]*8\s+3 votes[^]*9\s+1 vote[^]*10/,
    vote: '9',
    habit: 'Lean',
  },
  number: {
    answerOf: (n, isOdd) => ({ value: (10 + n + +isOdd * (n % 2 ? -1 : 1)) * 1e-9 }),
    label: /e-8\s+likely range/,
    vote: '1.1e-8',
    habit: 'Usual error',
  },
  labels: {
    answerOf: (n, isOdd) => ({ labels: [`c${n % 4}`, ...(isOdd ? [MARKUP] : [])] }),
    label: /c0\s+>?\d+%[^]*<img/,
    vote: '<img',
    habit: 'Invented',
  },
  pair: {
    answerOf: (n, isOdd) => ({
      task: '',
      left: `t${n % 8}`,
      right: `t${(n % 8) + 1 + (n >> 3)}`,
      winner: isOdd && n === 0 ? 'tie' : `t${n % 8}`,
    }),
    label: /Rank \d[^]*3–1–0/,
    vote: 'tied with t1',
    habit: 'Ties',
  },
  spans: {
    answerOf: (n, isOdd) => ({
      spans: [{ start: 2 + (n % 5), end: (isOdd ? 10 : 6) + (n % 5), label: '<i>' }],
    }),
    label: /😀 <img<i> >?\d+% src/,
    vote: '<img src',
    habit: 'Found',
  },
  text: {
    answerOf: (n, isOdd) => ({ text: `Say ${isOdd ? '<b>' : 'one'} word ${n}` }),
    label: /Say\s+one/,
    vote: 'Say one <b> word 0',
    habit: 'Error rate',
  },
  boxes: {
    answerOf: (n, isOdd) => ({ boxes: [box(n), ...(isOdd ? [box(70, '<i>')] : [])] }),
    label: /1 × cat[^]*100 by 50/,
    vote: '1 × <i>',
    habit: 'Looseness',
  },
  mask: {
    answerOf: (n, isOdd) => ({ polygons: [square(n, 0, 40), ...(isOdd ? [square(n + 10, 10, 20)] : [])] }),
    label: /1 outline/,
    vote: '75% overlap',
    habit: 'Invented',
  },
};

function chunkOf(answer) {
  const numbers = [...Array(40).keys()];
  const votes = numbers.flatMap((n) =>
    ['ann', 'bob', 'cy', 'odd'].map((worker) => ({
      task: `t${n}`,
      worker,
      ...KINDS[answer].answerOf(n, worker === 'odd'),
    })),
  );
  const tasks = [
    { task: 't0', text: `😀 ${MARKUP}`, url: 'http://127.0.0.1:1/picture.png', width: 100, height: 50 },
  ];
  return { project: answer, settings: { answer }, tasks, votes, flush: true };
}

describe.skipIf(lacks('browser'))('in Chromium', () => {
  const open = useBrowser();

  test.each([
    ['the service', 'light', 1280],
    ['a saved report', 'dark', 360],
  ])('%s draws every kind, and passes axe: %s, %i pixels wide', async (source, colorScheme, width) => {
    const api = source === 'the service' ? await serve() : undefined;
    const folder = scratchFolder();
    const base = api?.url ?? pathToFileURL(folder).href;
    const page = await open(base, { colorScheme, viewport: { width, height: 700 } }, false);
    for (const [answer, { label, vote, habit }] of Object.entries(KINDS)) {
      if (api) expect((await api.post(chunkOf(answer))).body.rejected).toEqual([]);
      else {
        const view = new Aggregator({ project: answer });
        view.push(chunkOf(answer));
        writeFileSync(join(folder, `${answer}.html`), reportHtml(view));
      }
      const go = (place) =>
        page.goto(`${base}/${api ? '' : `${answer}.html`}#${query({ project: answer, ...place })}`);
      await go({});
      await panel(page, "Workers' habits").toContain(habit);
      await textOf(page.locator('main')).not.toMatch(/Most confused|None yet|NaN|undefined/);
      if (['pair', 'boxes'].includes(answer)) await checkAccess(page);
      await go({ view: 'workers' });
      await textOf(page.locator('thead th').last()).toBe(habit);
      await go({ worker: 'ann' });
      await panel(page, 'Their habits').toContain(habit);
      await go({ view: 'tasks' });
      await textOf(page.locator('h1')).toBe(answer === 'pair' ? 'Ranking' : 'Tasks');
      await go({ task: 't0' });
      await panel(page, answer === 'pair' ? 'Score' : 'Label').toMatch(label);
      const rows = page.getByRole('group', { name: 'Each vote' }).getByRole('row', { name: /^odd/ });
      expect((await rows.allInnerTexts()).join()).toContain(vote);
      await panel(page, 'Task').toContain('picture.png');
      await checkAccess(page);
    }
  });

  test('a worker can be singled out', async () => {
    const api = await serve();
    await api.post(chunkOf('boxes'));
    const page = await open(api.url, {}, false);
    await page.goto(`${api.url}/#project=boxes&task=t0`);
    const singled = () => expect.poll(() => page.locator('.shapes .focus path').count());
    await page.getByRole('button', { name: 'Single out odd' }).click();
    await singled().toBe(2);
    await page.getByRole('button', { name: 'Single out odd', pressed: true }).click();
    await singled().toBe(0);
  });
});

test("a task's page lists every vote, and carries only as many answers as it has room for", () => {
  const view = new Aggregator({ settings: { answer: 'text' } });
  const text = 'x'.repeat(999).concat(' ').repeat(45);
  view.push({
    project: 'default',
    votes: Array.from({ length: 20 }, (_, at) => ({ task: 't', worker: `w${at}`, text })),
  });
  const detail = taskDetailOf(view, view.label('t'));
  expect([detail.votes.length, detail.votes.filter(({ given }) => given).length]).toEqual([20, 8]);
  expect(JSON.stringify(detail).length).toBeLessThan(450_000);
});

test('a number keeps the digits that its scale asks for', () => {
  expect([
    amount(1234567, 5000),
    amount(-0.01234),
    amount(1e-9, 0),
    amount(0.001, 100),
    amount(2.5e30),
  ]).toEqual(['1,234,570', '−0.0123', '1e-9', '0', '2.5e+30']);
});
