// Every other kind of answer on real data sets, beside its plain baselines and crowd-kit.
import type { Measure } from '../dist/evaluation/answers/trial.js';
import { mean } from '../dist/evaluation/scores.js';
import type { EngineResult, MethodResult } from '../dist/evaluation/answer-comparison.js';
import { baselinesOf, measure, measuresOf } from '../dist/evaluation/answer-scores.js';
import type { OtherAnswer } from '../dist/evaluation/answers/trials.js';
import { ENTRIES, readEntry, titleOf, type Entry } from './cases/answer-sets.js';
import type { Runs } from './cases/answers.js';
import { tryPeer, type PeerResult } from './support/answer-peer.js';
import { fresh } from './support/fresh.js';
import { chosenParts, count, progress, quick, Report, seconds, share } from './support/report.js';

interface Row extends Runs {
  entry: Entry;
  headline: Measure;
  votes: number;
  scored: number;
  plain: MethodResult[];
  peers: PeerResult[];
}

const SHUFFLES = quick ? [1] : [1, 2, 3];
const QUICK_SETS = /web|movies|affect|readability|pico|_t1|braylan|crowd_seg/;

const kinds = chosenParts([...new Set(ENTRIES.map(({ answer }) => answer))]);
const report = new Report('answers');
const cases = fresh<typeof import('./cases/answers.js')>('cases/answers.ts');

const rows: Row[] = [];
for (const entry of ENTRIES) {
  if (!kinds.has(entry.answer) || (quick && !QUICK_SETS.test(entry.path))) continue;
  progress(titleOf(entry));
  const set = await readEntry(entry);
  const measures = measuresOf(entry.answer);
  rows.push({
    entry,
    headline: measures.find(({ name }) => name === entry.measure) ?? measures[0],
    votes: set.ballots.votes.length,
    scored: set.truth.size,
    plain: baselinesOf(set).map(([model, find]) => ({ model, measures: measure(set, find) })),
    ...(await cases.runEntry(entry, SHUFFLES)),
    peers: process.argv.includes('--no-peer') ? [] : await tryPeer(set),
  });
}

const figure = (value = NaN): string =>
  value >= 1000 ? count(value) : share(value, value >= 10 ? 2 : value < 0.1 ? 4 : 3);
const chance = (value = NaN): string => share(value);

await report.table(
  ['set', 'measure', 'file order', 'shuffled', 'by worker', 'plain', 'crowd-kit'],
  rows.map(({ entry, headline, file, shuffled, byWorker, asClass, plain, peers }) => {
    const of = ({ measures }: MethodResult): number => measures[headline.name];
    const listed = (results: MethodResult[]): string =>
      results.map((result) => `${result.model} ${figure(of(result))}`).join('; ');
    const ours = [of(file), mean(shuffled.map(of)), of(byWorker)].map(figure);
    const unordered = asClass ? [{ model: 'as `class`', measures: asClass }] : [];
    return [titleOf(entry), headline.name, ...ours, listed([...plain, ...unordered]), listed(peers)];
  }),
);

const alertsOf = ({ alerts }: EngineResult): string =>
  Object.entries(alerts)
    .flatMap(([kind, raised]) => (raised > 0 ? `${raised} ${kind}` : []))
    .join(', ');
await report.table(
  ['set', 'intervals hold', 'confidence', 'right', 'settled', 'of those, right', 'workers ranked', 'alerts'],
  rows.map(({ entry, file, workers: [correlation, workers] }) => [
    titleOf(entry),
    ...[file.measures.coverage, file.confidence, file.right, file.settled, file.settledRight].map(chance),
    workers < 10 ? '' : `${share(correlation, 2)} of ${count(workers)}`,
    alertsOf(file) || 'none',
  ]),
);

await report.table(
  ['set', 'votes', 'scored', 'our CPU', 'once compiled', "crowd-kit's CPU"],
  rows.map((row) => [
    titleOf(row.entry),
    count(row.votes),
    count(row.scored),
    seconds(row.seconds),
    seconds(row.warmSeconds),
    row.peers.map((peer) => `${peer.model} ${seconds(peer.seconds)}`).join('; '),
  ]),
);

const simulated = fresh<typeof import('./cases/answers-planted.js')>('cases/answers-planted.ts');
const crowds = [];
for (const answer of kinds as Set<OtherAnswer>) {
  progress(`simulated: ${answer}`);
  crowds.push({ answer, ...(await simulated.tryCrowds(answer, quick ? 300 : 1000, SHUFFLES)) });
}
await report.table(
  [
    'honest crowd',
    'measure',
    'ours',
    'plain',
    'intervals hold',
    'confidence',
    'right',
    'settled',
    'of those, right',
    'alerts',
  ],
  crowds.map(({ answer, honest }) => {
    const [{ name }] = measuresOf(answer);
    const of = (figureOf: (engine: EngineResult) => number): number =>
      mean(honest.map(([engine]) => figureOf(engine)));
    return [
      answer,
      name,
      ...[0, 1].map((method) => figure(mean(honest.map((results) => results[method].measures[name])))),
      ['coverage', 'in log odds']
        .map((name) => chance(of(({ measures }) => measures[name])))
        .filter(Boolean)
        .join(', '),
      ...(['confidence', 'right', 'settled', 'settledRight'] as const).map((key) =>
        chance(of((engine) => engine[key])),
      ),
      honest.flatMap(([{ alerts }]) => Object.values(alerts)).reduce((sum, raised) => sum + raised),
    ];
  }),
);
const plants = ['honest', 'random', 'one-answer', 'lazy', 'sided', 'turning', 'ring'];
await report.table(
  ['named, of those planted', ...plants],
  crowds.map(({ answer, named }) => [answer, ...plants.map((plant) => named[plant]?.join(' of ') ?? '')]),
);
await report.finish();
