// What tasks with long vectors cost the library and the command, beside cleanlab's CROWDLAB.
import { aggregate, simulated } from './support/command.js';
import { timeCrowdlab } from './support/crowdlab.js';
import { fresh } from './support/fresh.js';
import { inTurns } from './support/in-turns.js';
import { count, quick, Report, runsOr, seconds } from './support/report.js';

const TASKS = quick ? 2000 : 20_000;
const NUMBERS = 384;

const runs = runsOr(1);
const report = new Report('features-speed');
const cases = fresh<typeof import('./cases/feature-speed.js')>('cases/feature-speed.ts');
const files = await simulated({ votes: 5 * TASKS, workers: 100, classes: 5, features: NUMBERS });
const [ours, peer] = await inTurns<{ seconds: number; readSeconds: number }>([
  { runs, measure: () => cases.timeEngine(files) },
  { runs, measure: () => timeCrowdlab(files) },
]);
const whole = await aggregate(files);
const row = (what: string, own: number, theirs: number): string[] => [
  what,
  seconds(own),
  seconds(theirs),
  (own / theirs).toFixed(2),
];
await report.table(
  [
    `CPU time, ${count(TASKS)} tasks of ${NUMBERS} numbers, five votes each`,
    'bila',
    'CROWDLAB with its classifier',
    'ratio',
  ],
  [
    row('the library, given tasks and votes', ours.seconds, peer.seconds),
    row('reading the CSV files', ours.readSeconds, peer.readSeconds),
    row(
      "the whole command, against the peer's reading and fit",
      whole.seconds,
      peer.readSeconds + peer.seconds,
    ),
  ],
);
await report.text(`The whole command peaks at ${count(whole.megabytes)} MB on those files.`);
await report.finish();
