// Fits every learner on a sample of the voted tasks, and finds what each has earned.
import { clamp } from '../maths/numbers.js';
import { rounded } from '../maths/rounding.js';
import type { EarnedWeight } from '../messages/project-view.js';
import { inSlices, type Work } from '../messages/work.js';
import { Encoder, encodingOf, type Encoding, type Reading } from './encoding/encoder.js';
import { formOf, type Form, type Shape } from './forms.js';
import { HEADS, headOf, type Example, type Lesson } from './learner.js';
import { LEARNERS, Panel, type Predicted } from './panel.js';
import { gainsOf, isCalibrated, LEAST_GAIN, weighThriftily, zOf } from './weighing/earning.js';
import { habitIn, habitsOf, type Habits, type LoneVote } from './weighing/lone-votes.js';
import type { Trial, Trials } from './weighing/weights.js';

/** In nats a task. Weaker learners cannot tell a worker's noise from their own doubt. */
const CLEAR_GAIN = 0.025;
/** Words in the vocabulary, and weights for them; tasks that the learners are tried on, and those times their outputs. */
const MOST = { words: 65_536, weights: 1_500_000, trials: 4000, cells: 40_000 };
/** The tasks with several votes that show how noisy one is. */
const LEAST_SHARED = 30;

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
  for (const learner of LEARNERS)
    learners.push((canLearn && learner.forms.includes(shape.name) && (yield* learner.fit(lesson))) || null);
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
  const quick = used.filter((learner) => !LEARNERS[learner]?.isSlow);
  const weighing = used.length > 0 ? yield* weighThriftily(all, used, quick) : undefined;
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
    shape,
    seed,
    encoding,
    models,
    centres,
    weights,
    constants,
    learners: learners.map((learner, at) => (weights[at] > 0 || LEARNERS[at].isAsked ? learner : null)),
    lone: {
      habits,
      knowing,
      knowings,
      clarity: Math.min(1, Math.max(...gains) / trials.length / CLEAR_GAIN) ** 2,
    },
    knowsVotes: form.checksLoneVotes || trials.filter(({ isShared }) => isShared).length >= LEAST_SHARED,
    isCalibrated: isCalibrated(trials, weighing, form),
    variance: form.varianceOf?.(trials.map((trial) => ({ ...trial, z: zOf(trial, weighing) }))) ?? 0,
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
