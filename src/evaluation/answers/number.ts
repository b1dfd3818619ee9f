import { medianOf } from '../../maths/numbers.js';
import type { AnswerFields } from '../../messages/answers.js';
import type { Scored, Trial } from './trial.js';

/** The true values' mean and deviation. */
const [CENTRE, SPREAD] = [50, 15];

/** Measurements by workers who each have a bias and a noise, and who now and then slip by far more. */
export const numberTrial: Trial = {
  task: (random) => ({ truth: { value: toHundredths(CENTRE + SPREAD * random.normal()) } }),
  worker(skill, habits) {
    const noise = SPREAD * (1 - skill);
    const bias = 0.7 * noise * habits.normal();
    return (truth, random) => {
      const slip = random.next() < (1 - skill) / 10 ? 8 : 1;
      return { value: toHundredths(valueOf(truth) + bias + slip * noise * random.normal()) };
    };
  },
  guess: (_, random) => ({ value: toHundredths(CENTRE + SPREAD * random.normal()) }),
  measures: [
    {
      name: 'RMSE',
      isHigherBetter: false,
      of: (cases) => Math.sqrt(meanOf(errorsOf(cases).map((error) => error ** 2))),
    },
    { name: 'MAE', isHigherBetter: false, of: (cases) => meanOf(errorsOf(cases).map(Math.abs)) },
    { name: 'coverage', isHigherBetter: true, of: (cases) => meanOf(cases.map(isCovered).map(Number)) },
  ],
  baselines: {
    mean: (votes) => withInterval(meanOf(votes.map(valueOf)), votes),
    median: (votes) => withInterval(medianOf(votes.map(valueOf)), votes),
  },
};

/** A task with no label is taken to have the mean of those that have one. */
function errorsOf(cases: readonly Scored[]): number[] {
  const usual = meanOf(cases.flatMap(({ found }) => (found ? valueOf(found) : [])));
  return cases.map(({ truth, found }) => (found ? valueOf(found) : usual) - valueOf(truth));
}

function isCovered({ truth, found }: Scored): boolean {
  return (found?.low ?? NaN) <= valueOf(truth) && valueOf(truth) <= (found?.high ?? NaN);
}

/** The textbook's interval: 1.96 standard errors on each side. */
function withInterval(value: number, votes: readonly AnswerFields[]): AnswerFields {
  const values = votes.map(valueOf);
  const mean = meanOf(values);
  const variance = meanOf(values.map((one) => (one - mean) ** 2)) / Math.max(1, values.length - 1);
  return { value, low: value - 1.96 * Math.sqrt(variance), high: value + 1.96 * Math.sqrt(variance) };
}

/** A range stands for its middle, and a table may give a number as a label. */
function valueOf({ value, low, high, label }: AnswerFields): number {
  return value ?? (low !== undefined && high !== undefined ? (low + high) / 2 : Number(label));
}

function meanOf(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / Math.max(1, values.length);
}

function toHundredths(value: number): number {
  return Math.round(100 * value) / 100;
}
