// Fits every learner on a sample of the voted tasks, and finds what each has earned.
import { clamp } from '../maths/numbers.js';
import { rounded } from '../maths/rounding.js';
import type { EarnedWeight } from '../messages/project-view.js';
import { inSlices, type Work } from '../messages/work.js';
import { Encoder, encodingOf, type Encoding, type Reading } from './encoding/encoder.js';
import { formOf, type Form, type Shape } from './forms.js';
import { HEADS, headOf, type Example, type Lesson } from './learner.js';
import { LEARNERS, Panel, type Predicted } from './panel.js';
import { habitIn, habitsOf, type Habits, type LoneVote } from './weighing/lone-votes.js';
import { weigh, type Trial, type Trials, type Weighing } from './weighing/weights.js';

/**
 * The nats by which a learner alone must beat the classes' frequencies. Each two tasks are scored by each other, which
 * doubles what chance gives: this much about once in 400 times.
 */
const LEAST_GAIN = 8;
/** In nats a task. Weaker learners cannot tell a worker's noise from their own doubt. */
const CLEAR_GAIN = 0.025;
/** In nats a task. */
const LEAST_ADDED = 0.002;
/** Words in the vocabulary, and weights for them; tasks that the learners are tried on, and those times their outputs. */
const MOST = { words: 65_536, weights: 1_500_000, trials: 4000, cells: 40_000 };
/** The tasks that show the learners to be calibrated, and by how much their surest predictions may overstate. */
const CALIBRATED = { tasks: 100, pull: 0.03 };
const LEAST_SHARED = 30;
const STEPS = { alone: 20, together: 70 };

/** A task that has votes or gold. */
export interface Voted {
  task: string;
  reading: Reading | undefined;
  predicted: Predicted;
  outcome: Float64Array;
  /** Its only vote, if no other voter has checked that worker. */
  lone: LoneVote | undefined;
  /** Whether it has gold or several votes. */
  isShared: boolean;
}

/** All that was learnt, as it is stored. */
export interface Fitted {
  shape: Shape;
  seed: number;
  encoding: Encoding;
  /** By place in `LEARNERS`, with null for one that is not needed. */
  learners: unknown[];
  /** The users' models, which come after the learners in all that follows. */
  models: string[];
  /** By learner and output: the mean score. */
  centres: Float64Array;
  weights: Float64Array;
  constants: Float64Array;
  /** For lone votes: how often the crowd, and each worker by their place, knows the class; and from 0 to 1, how far that can be told. */
  lone: { habits: Habits; knowing: number; knowings: Float64Array; clarity: number };
  /** For a number: the variance that the learners leave. */
  variance: number;
  /** Whether the learners may help to settle a task. */
  isCalibrated: boolean;
  /** Whether anything has shown how noisy a vote is: tasks with several, or the model of lone votes. */
  knowsVotes: boolean;
}

export interface Fit {
  earned: EarnedWeight[];
  /** None if nothing has earned a weight. */
  fitted: Fitted | undefined;
}

/** `sample` is in a random order. */
export function* fit(sample: readonly Voted[], shape: Shape, models: string[], seed: number): Work<Fit> {
  const form = formOf(shape);
  const readings = sample.flatMap(({ reading }) => reading ?? []);
  const encoding = yield* encodingOf(readings, Math.min(MOST.words, MOST.weights / HEADS / form.outputs));
  const encoder = new Encoder(encoding);
  const examples: (Example | undefined)[] = [];
  yield* inSlices(sample, ({ task, reading, outcome }) =>
    examples.push(
      reading && {
        task,
        head: headOf(reading, seed),
        point: encoder.pointOf(reading),
        ...form.exampleOf(outcome),
      },
    ),
  );
  const { dimensions } = encoder;
  const lesson: Lesson = {
    examples: examples.filter((example) => !!example),
    form,
    dimensions,
    words: encoding.vocabulary.length,
    seed,
  };
  const lone = sample.flatMap((task) => task.lone ?? []);
  const habits = habitsOf(lone, form.outputs);

  const learners: unknown[] = [];
  const canLearn = lesson.examples.length >= 2 * HEADS && dimensions + lesson.words > 0;
  for (const learner of LEARNERS) learners.push((canLearn && (yield* learner.fit(lesson))) || null);
  const panel = new Panel(learners, models.length, form);
  const { trials, centres } = yield* trialsOf(sample, examples, habits, panel, form);
  const all: Trials = {
    form,
    trials,
    scales: scalesOf(trials, panel.size),
    workers: [...new Map(lone.map((vote) => [vote.worker, vote])).values()],
  };
  const gains = yield* gainsOf(all);
  const used = [...gains.keys()].filter((learner) => gains[learner] >= LEAST_GAIN);
  const weighing = used.length > 0 ? yield* weighThriftily(all, used) : undefined;
  const names = [...LEARNERS.map(({ name }) => name), ...models];
  const earned = names.flatMap((source, at) =>
    learners[at] === null
      ? []
      : {
          source,
          weight: rounded(weighing?.weights[at] ?? 0),
          bits: rounded(Math.max(0, gains[at]) / Math.LN2 / trials.length),
          tasks: trials.length,
        },
  );
  if (!weighing?.weights.some((weight) => weight > 0)) return { earned, fitted: undefined };
  const { weights, constants, knowing, knowings } = weighing;
  const fitted: Fitted = {
    ...{ shape, seed, encoding, models, centres, weights, constants },
    learners: learners.map((learner, at) => (weights[at] > 0 || LEARNERS[at].isAsked ? learner : null)),
    lone: {
      habits,
      knowing,
      knowings,
      clarity: Math.min(1, Math.max(...gains) / trials.length / CLEAR_GAIN) ** 2,
    },
    knowsVotes: form.name === 'class' || trials.filter(({ isShared }) => isShared).length >= LEAST_SHARED,
    isCalibrated: isCalibrated(trials, weighing, form),
    variance: form.name === 'number' ? varianceLeft(trials, weighing) : 0,
  };
  return { earned, fitted };
}

/** Each learner's scores are centred, so that 0 says nothing, as it does for a task that the learner cannot score. */
function* trialsOf(
  sample: readonly Voted[],
  examples: (Example | undefined)[],
  habits: Habits,
  panel: Panel,
  form: Form,
): Work<{ trials: Trial[]; centres: Float64Array }> {
  // A few weights need fewer trials than each worker's own figure does.
  const most = sample.filter(({ lone }) => lone).length > sample.length / 2 ? MOST.trials : MOST.trials / 2;
  const tried = sample.slice(0, clamp(MOST.cells / form.outputs, MOST.trials / 4, most));
  const trials: Trial[] = [];
  yield* inSlices(
    tried,
    ({ predicted, outcome, lone, isShared }, at) => {
      const { likelihood } = examples[at] ?? form.exampleOf(outcome);
      trials.push({
        likelihood,
        scores: panel.scoresOf(examples[at], predicted),
        isShared,
        lone: lone && {
          worker: habits.workers.get(lone.worker)!.place,
          answer: lone.answer,
          habit: habitIn(habits, lone),
        },
      });
    },
    32,
  );
  const centres = new Float64Array(panel.size * form.outputs).map((_, cell) => {
    const given = trials.filter(({ scores }) => !Number.isNaN(scores[cell]));
    return given.reduce((sum, { scores }) => sum + scores[cell], 0) / Math.max(1, given.length);
  });
  for (const { scores } of trials)
    centres.forEach((centre, cell) => (scores[cell] = scores[cell] - centre || 0));
  return { trials, centres };
}

function scalesOf(trials: Trial[], learners: number): Float64Array {
  const outputs = trials[0].scores.length / learners;
  const squares = new Float64Array(learners);
  for (const { scores } of trials)
    scores.forEach((score, cell) => (squares[Math.floor(cell / outputs)] += score ** 2));
  return squares.map((sum) => Math.sqrt(sum / trials.length / outputs));
}

/** The learners that are slow to score a task keep their weights only if they add to the others. */
function* weighThriftily(all: Trials, used: number[]): Work<Weighing> {
  const withAll = yield* weigh(all, used, STEPS.together, true);
  const quick = used.filter((learner) => !LEARNERS[learner]?.isSlow);
  if (quick.length === 0 || quick.length === used.length) return withAll;
  const withQuick = yield* weigh(all, quick, STEPS.together, true);
  return withQuick.loss - withAll.loss < LEAST_ADDED * all.trials.length ? withQuick : withAll;
}

/** By learner: the nats that it gains alone. */
function* gainsOf(all: Trials): Work<number[]> {
  const blind = yield* weigh(all, [], STEPS.alone);
  const gains: number[] = [];
  for (const [learner, scale] of all.scales.entries()) {
    const own = scale > 1e-9 ? yield* weigh(all, [learner], STEPS.alone) : blind;
    // Two fits also differ by how far each has come, which is none of the learner's doing.
    gains.push(Math.min(blind.loss, own.idleLoss) - own.loss);
  }
  return gains;
}

/**
 * Whether several votes have borne the learners out on enough tasks. Where they lean to one answer, the votes must not pull
 * the other way by more than a little, in all.
 */
function isCalibrated(trials: Trial[], { weights, constants }: Weighing, form: Form): boolean {
  const slope = new Float64Array(form.outputs);
  let [tasks, leaning, pull] = [0, 0, 0];
  for (const { likelihood, scores, isShared } of trials) {
    if (!isShared) continue;
    tasks += 1;
    const z = constants.map((constant, c) =>
      weights.reduce((sum, weight, at) => sum + weight * scores[at * form.outputs + c], constant),
    );
    const sure = form.sureOf(z);
    form.lossOf(z, likelihood, slope);
    leaning += sure.length;
    for (const c of sure) pull += slope[c];
  }
  return tasks >= CALIBRATED.tasks && pull <= CALIBRATED.pull * leaning;
}

/** The votes' own variance is part of what the learners seem to miss. It may explain no more than half of that. */
function varianceLeft(trials: Trial[], { weights, constants }: Weighing): number {
  let [missed, ofVotes] = [0, 0];
  for (const { likelihood, scores } of trials) {
    missed += (weights.reduce((z, weight, at) => z + weight * scores[at], constants[0]) - likelihood[0]) ** 2;
    ofVotes += likelihood[1];
  }
  return Math.max(missed - ofVotes, missed / 2, 1e-6) / trials.length;
}
