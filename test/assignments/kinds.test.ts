import { expect, onTestFinished, test, vi } from 'vitest';
import { AnswerCrowd } from '../../src/evaluation/simulation/answer-crowd.js';
import { Random } from '../../src/model/random.js';
import { OTHER_ANSWERS } from '../support/answer-jobs.js';
import { job, numbered, registered, skipSeconds } from './support.js';

const WORKERS = numbered(6, 'w');
const PAIRS = { settings: { answer: 'pair' } };

/** The workers ask and answer together, until none of them is given anything. Returns their votes. */
async function workOff({ ask, post }, voteOn) {
  const all = [];
  for (let before = -1; all.length > before;) {
    before = all.length;
    const given = await Promise.all(
      WORKERS.map(async (worker, at) => (await ask(worker, 5)).map((one) => voteOn(one, at))),
    );
    all.push(...given.flat());
    await post({ votes: given.flat() });
  }
  return all;
}

test.each(OTHER_ANSWERS.filter((answer) => answer !== 'pair'))(
  '%s: a job runs until no task is open',
  async (answer) => {
    const crowd = new AnswerCrowd({ answer, tasks: 30, votesPerTask: 1, workers: WORKERS.length });
    const [{ settings, classes }] = crowd.chunks();
    const tasks = numbered(30).map((task, at) => crowd.content(at) ?? { task });
    const started = await job({ settings: { ...settings, maxVotes: 4 }, classes, tasks });
    const votes = await workOff(started, ({ expires, ...shown }, worker) => {
      const index = Number(shown.task.slice(1)) - 1;
      expect([shown, expires]).toEqual([tasks[index], expect.any(String)]);
      return crowd.vote(index, worker);
    });
    const { items } = await started.get('tasks?status=settled,exhausted&minVotes=2&maxVotes=4');
    expect(items).toHaveLength(30);
    expect(items.reduce((sum, label) => sum + label.votes, 0)).toBe(votes.length);
  },
);

test('registered items are listed, and go out in comparisons, each at first to minVotes workers', async () => {
  const { ask, get } = await job({ ...PAIRS, tasks: registered(40) });
  expect((await get('tasks?status=open')).items.map(({ task }) => task)).toEqual(numbered(40));
  expect((await get('next-tasks?limit=3')).tasks).toMatchObject([{ votes: 0 }, { votes: 0 }, { votes: 0 }]);
  const given = (await Promise.all(numbered(30, 'w').map((worker) => ask(worker, 3)))).flat();
  for (const { task, left, right, leftContent, rightContent } of given)
    expect([JSON.parse(task), leftContent, rightContent]).toEqual([
      [left, right],
      { text: `About ${left}` },
      { text: `About ${right}` },
    ]);
  const times = numbered(40).map(
    (item) => given.filter(({ left, right }) => item === left || item === right).length,
  );
  expect(Math.min(...times)).toBe(2);
  // The last items may have to take a partner that has enough.
  expect(given.length).toBeLessThan(50);
});

test('a ranking is worked off with no pair twice for a worker, gold among them, and comes out in order', async () => {
  // Partners are drawn by lot, and a rare draw leaves two neighbours swapped.
  const random = new Random(1);
  const lot = vi.spyOn(Math, 'random').mockImplementation(() => random.next());
  onTestFinished(() => lot.mockRestore());
  const gold = [{ left: 't1', right: 't8', winner: 't8' }];
  const started = await job({ ...PAIRS, tasks: registered(8), gold });
  const votes = await workOff(started, ({ task, left, right }, worker) => ({
    worker: WORKERS[worker],
    winner: left > right ? left : right,
    ...(worker % 2 ? { task, left, right } : { left, right }),
  }));
  const keys = votes.map(({ worker, left, right }) => [worker, ...[left, right].sort()].join());
  expect(new Set(keys).size).toBe(votes.length);
  expect(keys.filter((key) => key.endsWith('t1,t8')).length).toBeGreaterThan(0);
  const { items } = await started.get('tasks');
  expect(items.map(({ rank }) => rank)).toEqual([8, 7, 6, 5, 4, 3, 2, 1]);
  // An item is still open only if every worker has compared it with every other.
  for (const { task } of items.filter(({ status }) => status === 'open'))
    expect(keys.filter((key) => key.includes(task) && !key.endsWith('t1,t8')).length).toBe(
      WORKERS.length * (['t1', 't8'].includes(task) ? 6 : 7),
    );
});

test('a mistyped item is not offered once its comparison is retracted', async () => {
  const stray = { left: 't1', right: 'typo', worker: 'ann' };
  const { ask, post } = await job({ ...PAIRS, tasks: registered(2), votes: [{ ...stray, winner: 't1' }] });
  await post({ votes: [{ ...stray, retract: true }] });
  expect((await ask('bo')).map(({ left, right }) => [left, right].sort())).toEqual([['t1', 't2']]);
});

test("a comparison that is answered under a task of the sender's own is done, until it is retracted", async () => {
  const { api, ask, ids, post } = await job({ ...PAIRS, tasks: registered(2) });
  const [{ left, right }] = await ask('ann');
  await ask('bo');
  const own = { task: 'mine', left, right, worker: 'ann' };
  await api.post({ votes: [{ ...own, winner: 'neither' }] });
  expect(await ids('cy')).toEqual([]);
  await post({ votes: [{ ...own, abstain: true }] });
  expect([(await ids('ann')).length, (await ids('cy')).length]).toEqual([0, 1]);
  await post({ votes: [{ ...own, winner: left }] });
  skipSeconds(601);
  expect(await ids('ann')).toEqual([]);
  await post({ votes: [{ ...own, retract: true }] });
  expect(await ids('ann')).toHaveLength(1);
});
