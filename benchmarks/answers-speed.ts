// What the other kinds of answer cost: a million votes beside classes, and answers of ten times the usual size.
import { TRIALS } from '../dist/evaluation/answers/trials.js';
import { CLASSES, GROWTHS } from './cases/answers-speed.js';
import { fresh } from './support/fresh.js';
import { inTurns } from './support/in-turns.js';
import {
  chosenParts,
  count,
  progress,
  quick,
  Report,
  runsOr,
  seconds,
  share,
  times,
} from './support/report.js';

const STREAMED = ['ordinal', 'number', 'labels', 'pair'] as const;
const VOTES = quick ? 100_000 : 1_000_000;
/** Each factor, with its number of tasks. */
const SIZES = quick
  ? [
      [1, 100],
      [10, 100],
    ]
  : [
      [1, 1000],
      [10, 1000],
      [100, 100],
    ];

const kinds = chosenParts([...STREAMED, 'spans', 'text', 'boxes', 'mask']);
const runs = runsOr(1);
const report = new Report('answers-speed');
const cases = fresh<typeof import('./cases/answers-speed.js')>('cases/answers-speed.ts');
const micros = (value: number): string =>
  `${value < 1e-4 ? (1e6 * value).toFixed(1) : count(1e6 * value)} µs`;

const streamed = ['class' as const, ...STREAMED.filter((kind) => kinds.has(kind))];
if (streamed.length > 1) {
  const results = await inTurns(
    streamed.map((kind) => ({
      runs,
      measure: () => (progress(`${count(VOTES)} votes: ${kind}`), cases.stream(kind, VOTES)),
    })),
  );
  const quarter = (pushes: number[], which: number): string => {
    const part = pushes.slice((which * pushes.length) / 4, ((which + 1) * pushes.length) / 4);
    return micros(part.reduce((sum, push) => sum + push) / (VOTES / 4));
  };
  await report.table(
    [
      'kind',
      'CPU',
      'against `class`',
      'for each answer',
      'a vote: first quarter',
      'second',
      'third',
      'last',
      'peak memory',
    ],
    results.map((result, at) => {
      const ratio = result.seconds / results[0].seconds;
      const answers = streamed[at] === 'labels' ? CLASSES : 1;
      return [
        streamed[at],
        seconds(result.seconds),
        times(ratio),
        times(ratio / answers),
        ...[0, 1, 2, 3].map((which) => quarter(result.pushes, which)),
        `${count(result.peakBytes / 2 ** 20)} MB`,
      ];
    }),
  );
}

const rows: string[][] = [];
for (const unit of Object.keys(GROWTHS) as (keyof typeof GROWTHS)[]) {
  const { answer } = GROWTHS[unit];
  if (!kinds.has(answer)) continue;
  let usual: number | undefined;
  for (const [factor, tasks] of SIZES) {
    progress(`${answer}: ${factor} times the ${unit}`);
    const { size, secondsAVote, score } = await cases.grown(unit, factor, tasks);
    usual ??= secondsAVote;
    const measured = `${TRIALS[answer].measures[0].name} ${share(score)}`;
    rows.push([
      answer,
      `${unit}: ${count(size)}`,
      micros(secondsAVote),
      times(secondsAVote / usual),
      measured,
    ]);
  }
}
if (rows.length > 0)
  await report.table(['kind', 'in an answer', 'CPU a vote', 'against the usual', 'labels'], rows);
await report.finish();
