// A label's status, its cost, its plausible classes, and how votes of each kind move it.
import { describe, expect, test } from 'vitest';
import type { SettingsInput } from '../../src/messages/settings.js';
import { Random } from '../../src/model/random.js';
import { equals, history, Job, range, shuffled, sum, truthOf, votesOf } from './support.js';

const CROWD = equals('abcdefghij', 0.85);
const XYZ = ['X', 'Y', 'Z'];

function warm(settings: SettingsInput = {}, classes = ['X', 'Y']): Job {
  const job = new Job(settings);
  job.push({ votes: history(150, CROWD, { classes }) });
  return job;
}

/** The label after each vote, sent alone. */
function trail(job: Job, text: string) {
  return votesOf(text).map((vote) => {
    job.push({ votes: [vote] });
    return job.label(vote.task);
  });
}

describe('status', () => {
  test.each([0.8, 0.9, 0.97])(
    'a task settles at the first vote that reaches a target of %f',
    (targetConfidence) => {
      const labels = trail(warm({ targetConfidence }), 't: a=X b=X c=X d=X e=X f=X g=X h=X');
      expect(labels.map(({ status }) => status)).toEqual(
        labels.map(({ votes, confidence }) =>
          votes >= 2 && confidence >= targetConfidence ? 'settled' : 'open',
        ),
      );
      expect(labels.at(-1)!.status).toBe('settled');
    },
  );

  test('no task settles on fewer than minVotes, and one that loses a vote opens again', () => {
    const labels = trail(warm({ targetConfidence: 0.7, minVotes: 4 }), 't: a=X b=X c=X d=X d=-');
    expect(labels.map(({ status }) => status)).toEqual(['open', 'open', 'open', 'settled', 'open']);
  });

  test('a settled task may slip a little without flapping, but not far, and not past a flush', () => {
    const votes = 't: a=X b=X c=X d=X e=Y';
    const slipped = trail(warm(), votes).at(-1)!.confidence;
    const wavering = (gap: number) => {
      const job = warm({ targetConfidence: slipped + gap * (1 - slipped) });
      const statuses = trail(job, `${votes} e=- e=Y e=- e=Y`).map(({ status }) => status);
      job.push({ flush: true });
      return [...statuses.slice(3), job.label('t').status].join(' ');
    };
    expect(wavering(0.2)).toBe('settled settled settled settled settled settled open');
    expect(wavering(0.4)).toBe('settled open settled open settled open open');
  });

  test('an exhausted task can still settle', () => {
    const labels = trail(warm({ targetConfidence: 0.8, maxVotes: 2 }), 't: a=X b=Y c=X d=X e=X f=X g=X');
    expect([...new Set(labels.map(({ status }) => status))]).toEqual(['open', 'exhausted', 'settled']);
  });

  test('a cold project settles nothing, and goes back to those tasks once it is warm', () => {
    const job = new Job({ targetConfidence: 0.8 });
    job.push({ votes: history(8, equals('abcdefghij', 1)), flush: true });
    expect(job.label('h0').confidence).toBeGreaterThan(0.8);
    expect(job.engine.totals().labels).toMatchObject({ open: 8, settled: 0 });
    job.push({ votes: history(60, CROWD, { from: 8 }) });
    expect(job.label('h0').status).toBe('settled');
  });

  test('tasks with one vote do not warm a project', () => {
    const job = new Job({ targetConfidence: 0.6, minVotes: 1 });
    job.push({ votes: [...history(200, { a: 1 }), ...votesOf('t: a=X b=X c=X d=X')], flush: true });
    expect(job.engine.totals().labels.settled).toBe(0);
  });

  test('a tie never settles, however low the target', () => {
    const job = warm({ model: 'majority', targetConfidence: 0.3 });
    expect(trail(job, 't: a=Y b=X c=Y').slice(1)).toMatchObject([
      { label: 'X', tie: true, status: 'open' },
      { label: 'Y', tie: false, status: 'settled' },
    ]);
  });

  test('gold holds against any votes', () => {
    const job = warm();
    job.push({ gold: [{ task: 't', label: 'Y' }] });
    const gold = { label: 'Y', status: 'gold', probabilities: { X: 0, Y: 1 }, plausible: ['Y'], tie: false };
    expect(job.label('t')).toMatchObject({ ...gold, votes: 0 });
    job.vote('t: a=X b=X c=X d=X e=X f=X g=X h=X i=X j=X');
    expect(job.label('t')).toMatchObject({ ...gold, votes: 10 });
  });

  test('under a new target every task earns its status anew, at once', () => {
    const job = new Job({ targetConfidence: 0.8 });
    job.push({ votes: history(200, equals('abcde', 0.85)) });
    const settled = [job.engine.totals().labels.settled];
    for (const targetConfidence of [0.93, 0.7]) {
      job.push({ settings: { targetConfidence } });
      const labels = [...job.engine.labels()];
      expect(labels.filter((l) => (l.status === 'settled') !== l.confidence >= targetConfidence)).toEqual([]);
      settled.push(job.engine.totals().labels.settled);
    }
    expect(settled[1]).toBeLessThan(settled[0]);
    expect(settled[2]).toBeGreaterThan(settled[1]);
  });

  test('the first audits make every task earn its status anew', () => {
    const job = new Job({ targetConfidence: 0.9 });
    job.push({ votes: history(200, equals('abcde', 0.85)) });
    const before = job.engine.totals().labels.settled;
    job.push({
      audits: truthOf(100).map((answer, i) => (i % 7 === 0 ? { ...answer, label: 'YX'[i % 2] } : answer)),
    });
    const labels = [...job.engine.labels()];
    expect(labels.filter(({ status, confidence }) => status === 'settled' && confidence < 0.9)).toEqual([]);
    // These would have stayed settled under the same scale.
    expect(labels.filter(({ confidence }) => confidence > 0.8 && confidence < 0.9).length).toBeGreaterThan(
      20,
    );
    expect(job.engine.totals().labels.settled).toBeLessThan(before);
  });

  test('a label is revised as its workers become known, with no flush and no vote of its own', () => {
    const job = new Job();
    job.vote('t: a=Y x=X y=X');
    expect(job.label('t')).toMatchObject({ label: 'X', revision: 1 });
    job.push({ votes: history(200, { a: 0.95, b: 0.9, c: 0.9, x: 0.5, y: 0.5 }) });
    expect(job.records.findLast((record) => record.type === 'label' && record.task === 't')).toMatchObject({
      label: 'Y',
      revision: 2,
    });
  });
});

describe('costs', () => {
  test('choose the label and leave the probabilities alone, and can be set and lifted in the stream', () => {
    const job = warm();
    job.vote('doubtful: a=X; clear: a=X b=X c=X d=X e=X f=X g=X h=X');
    job.push({ flush: true });
    const { probabilities } = job.label('doubtful');
    job.push({ settings: { costs: { Y: { X: 20 } } } });
    expect(job.label('doubtful')).toMatchObject({ label: 'Y', confidence: probabilities.Y, probabilities });
    expect(job.label('clear').label).toBe('X');
    job.push({ settings: { costs: {} } });
    expect(job.label('doubtful').label).toBe('X');
  });

  test('never overrule gold', () => {
    const job = new Job({ classes: ['X', 'Y'], costs: { X: { X: 5, Y: 0 } } });
    job.push({ gold: [{ task: 't', label: 'X' }] });
    expect(job.label('t').label).toBe('X');
  });
});

describe('plausible classes', () => {
  test.each([0.7, 0.95])('without audits are the fewest that hold %f, and say so', (setCoverage) => {
    const job = new Job({ setCoverage });
    job.push({ votes: history(100, equals('abcd', 0.8), { classes: XYZ }), flush: true });
    const labels = [...job.engine.labels()];
    for (const { plausible, probabilities, label, calibrated } of labels) {
      const masses = plausible.map((name) => probabilities[name]);
      expect([plausible[0], calibrated]).toEqual([label, false]);
      expect(masses).toEqual(
        Object.values(probabilities)
          .sort((a, b) => b - a)
          .slice(0, masses.length),
      );
      expect(sum(masses)).toBeGreaterThan(setCoverage - 1e-5);
      expect(sum(masses.filter((mass) => mass > masses.at(-1)!))).toBeLessThan(setCoverage + 1e-5);
    }
    expect(new Set(labels.map(({ plausible }) => plausible.length)).size).toBeGreaterThan(1);
  });

  test('are calibrated only once enough audits have votes to measure, and stay so after a restart', () => {
    const job = warm({}, XYZ);
    const calibrated = () => new Set([...job.engine.labels()].map((label) => label.calibrated));
    const unvoted = range(50).map((i) => ({ task: `none${i}`, label: 'X' }));
    job.push({ audits: [...truthOf(5, XYZ), ...unvoted], flush: true });
    expect(calibrated()).toEqual(new Set([false]));
    job.push({ audits: truthOf(60, XYZ) });
    job.restart();
    job.vote('t: a=X');
    expect(calibrated()).toEqual(new Set([true]));
  });
});

describe('richer votes', () => {
  test('oneOf favours its classes over the others, and sets that overlap name a class', () => {
    const job = warm({}, XYZ);
    const [one, two] = trail(job, 't: a=Y|Z b=X|Z');
    expect(one.probabilities.X).toBeLessThan(0.5 * one.probabilities.Y);
    expect(one.probabilities.Y).toBeCloseTo(one.probabilities.Z, 1);
    expect(two).toMatchObject({ label: 'Z', votes: 2 });
  });

  test('oneOf with one class is a plain vote, and with all of them says nothing', () => {
    const job = warm({}, XYZ);
    job.push({ votes: votesOf('plain: a=Y; single: a=Y|Y; all: a=Y b=X|Y|Z') });
    for (const task of ['single', 'all']) {
      expect(job.label(task).probabilities).toEqual(job.label('plain').probabilities);
    }
  });

  test("retracting a task's last vote removes its label", () => {
    const job = warm();
    job.vote('t: a=X');
    expect(job.vote('t: a=-').removed).toEqual([['label', 'default', 't']]);
    expect([job.engine.label('t'), job.engine.report().tasks]).toEqual([undefined, 150]);
  });

  test('retracting a vote that was never cast makes no task and no worker', () => {
    const job = warm();
    const state = job.state();
    expect(job.vote('new: a=-; h0: stranger=-')).toMatchObject({ records: [], rejected: [] });
    expect(job.state()).toEqual(state);
  });

  test('stated confidence counts only for a worker whose confidence predicts', () => {
    const random = new Random(6);
    const job = new Job();
    const votes = range(400).flatMap((i) => {
      const sure = random.next() < 0.5;
      const answer = (worker: string, accuracy: number, confidence: number) => {
        const label = 'XY'[(i + Number(random.next() > accuracy)) % 2];
        return { task: `h${i}`, worker, label, confidence };
      };
      return [
        answer('frank', sure ? 0.97 : 0.55, sure ? 0.95 : 0.5),
        answer('loud', 0.76, sure ? 0.95 : 0.5),
      ];
    });
    job.push({ votes: shuffled([...votes, ...history(400, equals('abcd', 0.85))], 1) });
    const weightOf = (worker: string, confidence: number) => {
      job.push({ votes: [{ task: 't', worker, label: 'X', confidence }] });
      return job.engine.explain('t')!.find((vote) => vote.worker === worker)!.weight;
    };
    expect(weightOf('frank', 0.95)).toBeGreaterThan(2 * weightOf('frank', 0.5));
    expect([weightOf('loud', 1), weightOf('loud', 0.1)]).toEqual([1, 1]);
  });

  test.each(['person', 'rule', 'model'] as const)(
    'abstaining is evidence unless from a person: a %s',
    (kind) => {
      const job = new Job();
      const votes = history(200, { ...equals('abcd', 0.85), r: 1 }).map(({ task, worker, label }) =>
        worker === 'r' && label === 'Y' ? { task, worker, abstain: true } : { task, worker, label },
      );
      job.push({ workers: [{ worker: 'r', kind }], votes });
      job.vote('silent: a=X b=Y r=?; absent: a=X b=Y');
      const gain = job.label('silent').probabilities.Y - job.label('absent').probabilities.Y;
      if (kind === 'person') expect(gain).toBe(0);
      else expect(gain).toBeGreaterThan(0.2);
      expect(job.label('silent').votes).toBe(2);
    },
  );
});
