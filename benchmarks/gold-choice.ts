// Gold that is no random sample, and gold that comes late, on real crowds.
import type { Dataset } from '../test/support/datasets.js';
import {
  accuracyOn,
  CHOICES,
  draw,
  foldedWith,
  HALVES,
  meanOf,
  scored,
  type Choice,
  type Timing,
} from './cases/known-answers.js';
import { onEachSet } from './support/halves.js';
import { percent, points, Report, share } from './support/report.js';

const GOLD = 100;
/** The three largest sets would take as long as all the others, many times over. */
const MOST_VOTES = 90_000;
const OFFERED = 'from `tasksToCheck`';
const CASES: [choice: Choice | typeof OFFERED, timing: Timing][] = [
  ['random', 'among'],
  ['random', 'after'],
  ...(Object.keys(CHOICES) as Choice[]).map((choice): [Choice, Timing] => [choice, 'before']),
  ['of the second class', 'after'],
  ['doubtful', 'after'],
  ['wrong labels only', 'after'],
  [OFFERED, 'after'],
];

function measure(set: Dataset): Record<'rest' | 'all' | 'calibration' | 'held' | 'width', number>[] {
  const none = foldedWith(set, []);
  const offered = none.tasksToCheck(GOLD * Math.ceil(none.report().tasks / set.truth.size)).gold;
  const answered = offered.flatMap(({ task }) =>
    set.truth.has(task) ? [{ task, label: set.truth.get(task) }] : [],
  );
  return CASES.map(([choice, timing]) => {
    const gold = choice === OFFERED ? answered.slice(0, GOLD) : draw(set, none, GOLD, 1, choice);
    // What is left is no fair sample of a worker's votes either, so they are held against all.
    const [ours, without] = [foldedWith(set, gold, timing), none].map((engine) => ({
      ...scored(set, engine, gold, set.truth),
      all: accuracyOn(set.truth, engine),
    }));
    const { held, width } = ours;
    const calibration = ours.calibrationError - without.calibrationError;
    return { rest: ours.accuracy - without.accuracy, all: ours.all - without.all, calibration, held, width };
  });
}

const report = new Report('gold-choice');
const sets = await onEachSet(measure, ({ votes }) => votes.length <= MOST_VOTES);
await report.table(
  [
    ...['gold', 'sent', ...Object.keys(HALVES).map((half) => `other tasks, points: ${half}`), 'worst set'],
    ...['all tasks, points', 'change in calibration error', 'intervals that hold', 'width'],
  ],
  CASES.map(([choice, timing], at) => {
    const { all, calibration, held, width } = meanOf(sets.map(({ found }) => found[at]));
    const inHalf = (name: string): number =>
      meanOf(sets.filter(({ half }) => half === name).map(({ found }) => found[at])).rest;
    const worst = sets.reduce((least, set) => (set.found[at].rest < least.found[at].rest ? set : least));
    return [
      ...[choice, timing, ...Object.keys(HALVES).map((half) => points(inHalf(half)))],
      ...[
        `${points(worst.found[at].rest)}, ${worst.name}`,
        points(all),
        share(calibration),
        percent(held),
        share(width),
      ],
    ];
  }),
);
await report.finish();
