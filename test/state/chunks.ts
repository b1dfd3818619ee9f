// Simulated votes that leave every kind of state record behind, and then more that need each of them.
import { linked, oneOfEach } from '../../benchmarks/cases/structure-jobs.js';
import { topicJob } from '../../benchmarks/cases/topic-job.js';
import { described } from '../learners/jobs.js';
import type { Chunk } from '../../src/messages/chunk.js';
import { LIMITS } from '../../src/messages/limits.js';
import { PAGE } from '../../src/engine/state/tasks/votes.js';
import { Crowd } from '../../src/evaluation/simulation/crowd.js';
import { extrasOn } from '../../src/evaluation/simulation/demo-crowd.js';
import { pairSimulator } from '../../src/evaluation/answers/pair.js';
import type { Simulator } from '../../src/evaluation/answers/trial.js';
import { TRIALS } from '../../src/evaluation/answers/trials.js';
import { ANSWER_NAMES, type AnswerName } from '../../src/messages/answers.js';
import { Random } from '../../src/model/random.js';
import { MODEL_NAMES } from '../../src/messages/model-names.js';

interface Halves {
  before: Chunk[];
  after: Chunk[];
}

export function simulatedChunks(): Halves {
  const others = MODEL_NAMES.filter((model) => model !== 'bila').map(plain);
  const kinds = ANSWER_NAMES.filter((answer) => answer !== 'class').map(ofKind);
  const parts = [
    ...others,
    ...kinds,
    longAnswer(),
    hotTask(),
    manyClasses(),
    ...beyondVotes(),
    deleted(),
    busy(),
    astray(),
  ];
  return { before: parts.flatMap(({ before }) => before), after: parts.flatMap(({ after }) => after) };
}

/** The default model, with every kind of worker, vote and order, and with tasks that have left the window. */
function busy(): Halves {
  const project = 'busy/größe';
  const crowd = new Crowd({
    tasks: 900,
    votesPerTask: 6,
    classes: ['cat', 'dog', 'fox'],
    segments: 2,
    workers: [
      { kind: 'honest', count: 6 },
      { kind: 'confident', count: 1 },
      { kind: 'rule', count: 1 },
      { kind: 'random', count: 1 },
      { kind: 'swapper', count: 1, swap: [0, 1] },
      { kind: 'turning', count: 1, from: 350, until: 700 },
      { kind: 'ring', count: 3, sharedAccuracy: 0.5 },
    ],
  });
  const votes = [...crowd.votes()];
  const truth = [...crowd.truth()];
  const cut = 6 * 600 + 2;
  const { predictions } = extrasOn(
    truth.slice(0, 150).map(({ task }) => task),
    crowd,
  );
  const named = ['w1', 'w2', 'leaver'].map((worker) => ({
    task: 'named',
    worker,
    label: 'cat',
    ref: `ref of ${worker}`,
  }));
  const before = [
    {
      classes: crowd.classes,
      settings: { window: 400, targetConfidence: 0.9, costs: { fox: { cat: 3 } } },
      workers: [
        { worker: 'w8', kind: 'rule' as const },
        { worker: 'w5', group: 'twins' },
        { worker: 'w6', group: 'twins' },
      ],
      gold: truth.slice(0, 20).map((known) => ({ ...known, ref: `gold of ${known.task}` })),
    },
    { votes: votes.slice(0, cut - 100), audits: truth.slice(300, 450), predictions },
    {
      votes: [
        ...named,
        { task: 'named', worker: 'w3', oneOf: ['cat', 'fox'] },
        { task: 't9', worker: 'w4', retract: true },
      ],
    },
    {
      workers: [
        { worker: 'leaver', erase: true },
        { worker: 'w4', banned: true },
      ],
    },
    { votes: votes.slice(cut - 100, cut) },
  ];
  const after = [
    { votes: [{ task: 't30', worker: 'newcomer', label: 'dog' }], withdraw: ['ref of w1', 'ref of leaver'] },
    { workers: [{ worker: 'w4', banned: false }], gold: truth.slice(40, 45) },
    {
      votes: votes.slice(cut),
      audits: truth.slice(700, 750),
      predictions: extrasOn(['t1', 't800'], crowd).predictions,
    },
  ];
  return of(project, before, after);
}

function plain(model: (typeof MODEL_NAMES)[number]): Halves {
  const votes = [...new Crowd({ tasks: 90, workers: 6, votesPerTask: 4 }).votes()];
  const settings = { model, training: { initialTasks: 30, chunkTasks: 10, epochs: 2 } };
  return of(model, [{ settings, votes: votes.slice(0, 222) }], [{ votes: votes.slice(222) }]);
}

function ofKind(answer: Exclude<AnswerName, 'class'>): Halves {
  const simulator: Simulator = answer === 'pair' ? pairSimulator(10, 1) : TRIALS[answer];
  const random = new Random(1);
  const made = Array.from({ length: 45 }, (_, at) => ({ task: `t${at}`, ...simulator.task(random) }));
  const workers = Array.from({ length: 4 }, () => simulator.worker(0.8, random));
  const votes = made.flatMap(({ task, truth }) =>
    workers.map((answerOf, at) => ({ task, worker: `w${at}`, ...answerOf(truth, random) })),
  );
  const known = made.map(({ task, truth }) => ({ task, ...truth }));
  const first = {
    settings: { answer, classes: simulator.classes?.slice() },
    tasks: made.flatMap(({ task, content }) => (content ? [{ task, ...content }] : [])),
    gold: known.slice(0, 2),
    votes: votes.slice(0, 122),
    audits: known.slice(2, 24),
  };
  return of(answer, [first], [{ votes: votes.slice(122) }]);
}

/** Learners of words and of vectors, a user's model, reviewers, clusters, links and a rule. */
function beyondVotes(): Halves[] {
  const halves = (project: string, first: Partial<Chunk>, { tasks, votes }): Halves => {
    const cut = Math.floor(0.8 * votes.length);
    return of(project, [{ ...first, tasks }, { votes: votes.slice(0, cut) }], [{ votes: votes.slice(cut) }]);
  };
  const [vectors, texts] = (['vectors', 'texts'] as const).map((as) =>
    described({ as, tasks: 120, unvoted: 10, dimensions: 4 }),
  );
  const predictions = [...vectors.truth].map(([task, label]) => ({
    task,
    model: 'own',
    label,
    probabilities: { [label]: 0.8 },
  }));
  const reviewed = texts.votes.map((vote, at) =>
    at % 2 ? { ...vote, shown: texts.votes[at - 1].label } : vote,
  );
  const grouped = oneOfEach({ size: 120, members: 120 });
  return [
    halves('vectors', { settings: { learnFrom: ['own'] }, predictions }, vectors),
    halves('texts', {}, { tasks: texts.tasks, votes: reviewed }),
    halves('topics', {}, topicJob({ tasks: 600, topics: 3, through: 'vector', workers: 'specialists' }, 1)),
    halves('links', {}, linked({ size: 200, same: 0.9 })),
    halves('group', { settings: { constraints: grouped.constraints } }, grouped),
  ];
}

/** One that has a record of its own. */
function longAnswer(): Halves {
  const votes = ['w1', 'w2'].map((worker) => ({ task: 't1', worker, text: 'it goes on and on '.repeat(80) }));
  return of(
    'long',
    [{ settings: { answer: 'text' }, votes: votes.slice(0, 1) }],
    [{ votes: votes.slice(1) }],
  );
}

/** More votes on one task than one record holds. */
function hotTask(): Halves {
  const votes = [...new Crowd({ tasks: 1, workers: PAGE + 9, votesPerTask: PAGE + 9 }).votes()];
  return of(
    'hot',
    [{ settings: { model: 'majority' }, votes: votes.slice(0, -5) }],
    [{ votes: votes.slice(-5) }],
  );
}

/** Classes, a model and a matrix of costs that together are too large for one Kafka record. */
function manyClasses(): Halves {
  const classes = Array.from({ length: LIMITS.manyClasses }, (_, at) => `class ${at}`.padEnd(200, '.'));
  const row = Object.fromEntries(classes.slice(0, 256).map((name) => [name, 2]));
  const costs = Object.fromEntries(classes.slice(-10).map((name) => [name, row]));
  const votes = [...new Crowd({ tasks: 4, workers: 2, votesPerTask: 2, classes }).votes()];
  return of(
    'wide',
    [
      { classes, settings: { confusion: 'mistakes' } },
      { settings: { costs }, votes: votes.slice(0, 6) },
    ],
    [{ votes: votes.slice(6) }],
  );
}

/** Tombstones. */
function deleted(): Halves {
  const votes = [...new Crowd({ tasks: 3, workers: 3, votesPerTask: 3 }).votes()];
  return of('deleted', [{ votes }, { delete: true }], [{ votes: votes.slice(0, 1) }]);
}

/** It comes last. */
function astray(): Halves {
  const votes = [...new Crowd({ tasks: 3, workers: 3, votesPerTask: 2 }).votes()];
  return of('astray', [{ votes: votes.slice(0, 3) }], [{ votes: votes.slice(3) }]);
}

/** The very last vote shows when all before it has been folded. */
function of(project: string, before: Partial<Chunk>[], after: Partial<Chunk>[]): Halves {
  const last = { ...before.find(({ votes }) => votes).votes.find(({ abstain }) => !abstain), task: 'last' };
  const named = (chunk: Partial<Chunk>): Chunk => ({ project, ...chunk });
  return { before: before.map(named), after: [...after, { flush: true }, { votes: [last] }].map(named) };
}
