import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Judge } from '../../src/answers/pair/model.js';
import { Aggregator } from '../../src/index.js';
import type { Vote } from '../../src/messages/chunk.js';
import { Random } from '../../src/model/random.js';
import { Job, range, shuffled, sum } from '../engine/support.js';
import { datasetPath } from '../support/datasets.js';
import { lacks } from '../support/needs.js';

const settings = { answer: 'pair' } as const;
/** `a>b w` is w's vote for a, on the left; `a<b w` for b; `a=b w` a tie. */
const votesOf = (text: string): Vote[] =>
  text.split(', ').map((vote) => {
    const [, left, sign, right, worker] = /(\w+)([<>=])(\w+) (\w+)/.exec(vote)!;
    return { task: '', worker, left, right, winner: sign === '>' ? left : sign === '<' ? right : 'tie' };
  });

interface Habits {
  skill?: number;
  side?: number;
  ties?: number;
}

class World {
  readonly random: Random;
  readonly scores: number[];

  constructor(items: number, seed = 11) {
    this.random = new Random(seed);
    const scores = range(items).map(() => 1.5 * this.random.normal());
    this.scores = scores.map((score) => score - sum(scores) / items);
  }

  vote(worker: string, left: string, right: string, { skill = 1, side = 0, ties = 0 }: Habits = {}): Vote {
    const odds = Math.exp((skill * (this.scores[+left] - this.scores[+right]) + side) / 2);
    const draw = this.random.next() * (odds + 1 / odds + ties);
    return {
      task: '',
      worker,
      left,
      right,
      winner: draw < odds ? left : draw < odds + 1 / odds ? right : 'tie',
    };
  }

  /** Each on a prompt of its own. */
  votes(count: number, crowd: Record<string, Habits>): Vote[] {
    const workers = Object.keys(crowd);
    return range(count).map((at) => {
      const left = this.random.below(this.scores.length);
      const right = (left + 1 + this.random.below(this.scores.length - 1)) % this.scores.length;
      const worker = workers[at % workers.length];
      return { ...this.vote(worker, `${left}`, `${right}`, crowd[worker]), task: `p${at}` };
    });
  }

  agreementWith({ engine }: Job): number {
    return spearman(
      this.scores,
      range(this.scores.length).map((item) => engine.label(`${item}`)!.score!),
    );
  }
}

function spearman(one: number[], other: number[]): number {
  const [a, b] = [one, other].map((all) => all.map((x) => sum(all.map((y) => Math.sign(x - y)))));
  const dot = (x: number[], y: number[]) => sum(x.map((value, at) => value * y[at]));
  return dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
}

function run(votes: Vote[], more = {}): Job {
  const job = new Job({ ...settings, ...more });
  expect(job.push({ votes, flush: true }).rejected).toEqual([]);
  return job;
}
const order = ({ engine }: Job) =>
  [...engine.labels()].sort((a, b) => a.rank! - b.rank!).map(({ task }) => task);
const plain = (workers: number) => Object.fromEntries(range(workers).map((worker) => [`w${worker}`, {}]));

test('the gradient is that of the loss', () => {
  const terms = [0.4, -1, 0.7, -0.5];
  for (const answer of range(3)) {
    const at = (values: number[]) => {
      const judge = new Judge().set(...(values as [number, number, number, number]));
      judge.look(0.8);
      return judge;
    };
    const gradient = new Float64Array(4);
    at(terms).addGradient(answer, 0.8, 1, gradient);
    terms.forEach((_, term) => {
      const [down, up] = [-0.01, 0.01].map(
        (step) => -Math.log(at(terms.with(term, terms[term] + step)).chanceOf(answer)),
      );
      expect(gradient[term]).toBeCloseTo((up - down) / 0.02, 3);
    });
  }
});

test('each vote publishes its two items at once, and nothing else', () => {
  const job = new Job(settings);
  const { records } = job.push({ votes: votesOf('a>b w') });
  expect(records.filter(({ type }) => type === 'label')).toMatchObject([
    { task: 'a', rank: 1, votes: 1, status: 'open', probabilities: {} },
    { task: 'b', rank: 2, votes: 1 },
  ]);
  const { score, low, high, label } = job.label('a');
  expect([low! < 0, score! > 0, high! > score!, label, job.label('b').score]).toEqual([
    true,
    true,
    true,
    `${score}`,
    -score!,
  ]);
  job.push({ votes: votesOf('c>a w, b<c v') });
  expect(order(job)).toEqual(['c', 'a', 'b']);
  expect(job.engine.report()).toMatchObject({ tasks: 3, votes: 3, votesPerTask: 2 });
});

test('a vote replaces one on the same order of the same pair and task, and no other', () => {
  const job = run([...votesOf('a>b w, a<b w, b>a w'), { ...votesOf('a<b w')[0], task: 'prompt' }]);
  expect([job.label('b').votes, ...job.engine.explain('b')!.map(({ answer }) => answer[0])]).toEqual([
    3,
    'b',
    'b',
    'b',
  ]);
  expect(job.engine.explain('b')!.every(({ shift }) => shift > 0)).toBe(true);
  expect(job.engine.explain('a')![0]).toMatchObject({ given: { left: 'a', right: 'b', winner: 'b' } });
});

test.each([100_000, 20])(
  'with a window of %i, votes that are taken back leave no trace on the items',
  (window) => {
    const world = new World(8);
    const extra = votesOf('x>0 gone, x>1 gone, y<x left');
    const job = run([...extra, ...world.votes(300, plain(4))], { window });
    job.push({ workers: [{ worker: 'gone', erase: true }] });
    expect(job.label('x').votes).toBe(1);
    const { removed } = job.push({
      votes: [{ task: '', worker: 'left', left: 'y', right: 'x', retract: true }],
    });
    expect(removed.map(([, , id]) => id).sort()).toEqual(['x', 'y']);
    job.restart();
    expect(
      job.push({ flush: true }).records.some((record) => record.type === 'label' && record.task === 'x'),
    ).toBe(false);
    expect(job.push({ delete: true }).removed.filter(([type]) => type === 'label')).toHaveLength(8);
    expect(job.state()).toEqual({});
  },
);

test('a ban takes the votes out of the ranking, and lifting it brings them back', () => {
  const job = run(votesOf('a>b v, a<b w, b>a w'));
  job.push({ workers: [{ worker: 'w', banned: true }] });
  expect(order(job)).toEqual(['a', 'b']);
  job.push({ workers: [{ worker: 'w', banned: false }] });
  expect(order(job)).toEqual(['b', 'a']);
});

test('gold holds in both orders, and an audit needs no vote on its pair', () => {
  const job = run(votesOf('a>b v, b>c v, b<a w, c>b x'));
  const known = (text: string) =>
    votesOf(text).map(({ left, right, winner }) => ({ task: '', left, right, winner }));
  job.push({ gold: known('b>c _'), audits: known('a>c _, c<a _, a<b _'), flush: true });
  expect(['v', 'x'].map((worker) => job.worker(worker).goldAccuracy)).toEqual([1, 0]);
  expect(order(job)).toEqual(['a', 'b', 'c']);
  expect(job.engine.report()).toMatchObject({ audits: 2, auditedAccuracy: { value: 0.5 } });
  job.push({ gold: [{ task: '', left: 'c', right: 'b', retract: true }], flush: true });
  expect(['v', 'x'].map((worker) => job.worker(worker).goldVotes)).toEqual([0, 0]);
});

test('careless workers, a liking for a side and ties are told apart, and the intervals hold', () => {
  const world = new World(60);
  const crowd = {
    ...plain(5),
    lefty: { side: 1.5 },
    shy: { ties: 2 },
    careless: { skill: 0 },
    none: { ties: 1e9 },
  };
  const job = run(world.votes(5400, crowd));
  expect(world.agreementWith(job)).toBeGreaterThan(0.97);
  expect([...job.engine.alerts()].map(({ kind, workers }) => `${kind} ${workers}`).sort()).toEqual([
    'spammer careless',
    'spammer none',
  ]);
  expect(job.worker('lefty')).toMatchObject({ status: 'ok', bias: expect.closeTo(1.5, 0) });
  expect(job.worker('shy')).toMatchObject({
    status: 'ok',
    bias: expect.closeTo(0, 0),
    ties: expect.closeTo(0.4, 0.7),
  });
  expect(job.worker('shy').accuracy).toBeCloseTo(job.worker('w0').accuracy, 0.7);
  const held = world.scores.filter(
    (score, item) => job.label(`${item}`).low! <= score && score <= job.label(`${item}`).high!,
  );
  expect(held.length).toBeGreaterThanOrEqual(48);
});

test('one judge alone ranks, also when the winner is always put on the left', () => {
  const world = new World(40);
  const votes = world.votes(1500, plain(1));
  const sorted = votes.map((vote) =>
    vote.winner === vote.left ? vote : { ...vote, left: vote.right, right: vote.left },
  );
  for (const input of [votes, sorted]) expect(world.agreementWith(run(input))).toBeGreaterThan(0.94);
});

describe('a leaderboard of eight', () => {
  const world = new World(8);
  const duels = (pairs: number[][], isFixed = false) =>
    pairs.flatMap((pair) =>
      range(500).map((at) => {
        const [left, right] = isFixed || at % 2 === 0 ? pair : pair.toReversed();
        return { ...world.vote('judge', `${left}`, `${right}`), task: `p${at}` };
      }),
    );
  const star = range(7).map((item) => [7, item]);
  const groups = [0, 4].flatMap((first) =>
    [
      [0, 1],
      [1, 2],
      [2, 3],
      [3, 0],
    ].map((pair) => pair.map((at) => first + at)),
  );

  test.each([
    ['each against a baseline in turn', duels(star)],
    ['the baseline always on the left', duels(star, true)],
    ['two groups, and then one link between them', duels([...groups, [3, 4]])],
  ])('is right with no flush: %s', (_, votes) => {
    const job = new Job(settings);
    job.push({ votes });
    const errors = world.scores.map((score, item) => Math.abs(job.label(`${item}`).score! - score));
    expect([Math.max(...errors) < 0.5, Math.abs(job.worker('judge').bias!) < 0.25]).toEqual([true, true]);
  });
});

test('chunk boundaries among gold change nothing', () => {
  const world = new World(12);
  const votes = world.votes(400, plain(4));
  const gold = world
    .votes(100, { expert: { skill: 9 } })
    .map(({ task, left, right, winner }) => ({ task, left, right, winner }));
  const [whole, cut] = [[gold], gold.map((one) => [one])].map((parts) => {
    const job = run(votes);
    for (const part of parts) job.push({ gold: part });
    return job.losses;
  });
  expect(cut).toEqual(whole);
});

test('an item that only the banned have voted on has no label', () => {
  const job = run(votesOf('a>b v, c>b w'));
  expect(job.push({ workers: [{ worker: 'w', banned: true }] }).removed).toEqual([['label', 'default', 'c']]);
  expect(job.label('b').votes).toBe(1);
});

test('the pairs that are offered rank better than random ones, and nobody is blamed for their being close', () => {
  const errorOf = (isRouted: boolean, seed: number) => {
    const world = new World(60, seed);
    const job = run(world.votes(360, plain(30)), { targetConfidence: 0.999 });
    for (let round = 0; round < 54; round++) {
      const worker = `w${round % 30}`;
      const offers = job.engine.nextTasks(30, worker);
      const offered = offers.map(({ task, left, right }) => ({ ...world.vote(worker, left!, right!), task }));
      const random = world.votes(30, { [worker]: {} }).map((vote) => ({ ...vote, task: `r${round}` }));
      job.push({ votes: isRouted ? offered : random });
    }
    job.push({ flush: true });
    expect([job.engine.totals().votes, ...job.engine.alerts()]).toEqual([expect.closeTo(1980, -2)]);
    return 1 - world.agreementWith(job);
  };
  const errors = [true, false].map((isRouted) => sum(range(5).map((seed) => errorOf(isRouted, seed))));
  expect(errors[0]).toBeLessThan(errors[1]);
});

test('pairs to check are distinct, and go back as they came', () => {
  const job = run(new World(10).votes(200, plain(3)));
  const { audit, gold } = job.engine.tasksToCheck(15);
  expect(new Set([...audit, ...gold].map(({ task }) => task)).size).toBe(30);
  job.push({ audits: audit.map(({ task, left, right, label }) => ({ task, left, right, winner: label })) });
  expect(job.engine.report()).toMatchObject({ audits: 15, auditedAccuracy: { value: 1 } });
  expect(job.engine.tasksToCheck(15).audit.map(({ task }) => task)).not.toContain(audit[0].task);
});

test('a comparison that makes no sense is rejected alone, and a project of classes needs its tasks', () => {
  const vote = { worker: 'w', left: 1, right: 2, winner: 1 };
  const votes = [vote, { ...vote, winner: 3 }, { ...vote, right: 1 }, { task: 't', worker: 'w', label: 'a' }];
  expect(
    new Aggregator({ settings }).push({ votes }).rejected.map(({ index, message }) => `${index} ${message}`),
  ).toEqual([
    '1 winner must be "1", "2" or "tie", not "3"',
    '2 left and right are both "1"',
    "3 this project's answers are comparisons, and left, right and winner are missing",
  ]);
  expect(
    new Aggregator().push({ votes: [{ worker: 'w', left: 1, right: 2, abstain: true }] }).rejected,
  ).toMatchObject([{ message: 'task is missing' }]);
});

describe.skipIf(lacks('datasets'))('on real comparisons of readability', () => {
  const rowsOf = (file: string) =>
    readFileSync(datasetPath('pair/readability', file), 'utf8')
      .trim()
      .split(/\r?\n/)
      .slice(1)
      .map((line) => line.split(','));

  test.each(['in file order', 'shuffled'])('%s', (name) => {
    const votes = rowsOf('votes.csv').map(([worker, left, right, winner]) => ({
      task: '',
      worker,
      left,
      right,
      winner,
    }));
    const job = run(name === 'shuffled' ? shuffled(votes, 4) : votes);
    const truth = rowsOf('truth.csv');
    expect(
      spearman(
        truth.map(([, score]) => +score),
        truth.map(([item]) => job.label(item).score!),
      ),
    ).toBeGreaterThan(0.48);
  });
});
