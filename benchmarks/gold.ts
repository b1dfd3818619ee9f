// What known answers do for labels and for workers' figures, on real crowds.
import type { Answer } from '../src/messages/chunk.js';
import type { Dataset } from '../test/support/datasets.js';
import {
  accuracyOn,
  chunksOf,
  draw,
  foldedWith,
  HALVES,
  meanOf,
  plainResults,
  realAccuracies,
  scored,
  unknownOf,
  withAudits,
  type Results,
  type Scored,
} from './cases/known-answers.js';
import { seeds } from './cases/trial.js';
import { fresh } from './support/fresh.js';
import { onEachSet } from './support/halves.js';
import { PEER_NAMES, peerVerdicts, peerWorkers } from './support/peer.js';
import { builtRelease, RELEASE } from './support/release.js';
import { remembered } from './support/remembered.js';
import { percent, points, quick, Report, share } from './support/report.js';

const GIVEN = [
  { name: 'None', count: 0, draws: 1 },
  { name: '20 gold', count: 20, draws: 3 },
  { name: '100 gold', count: 100, draws: 5 },
  { name: '100 audits', count: 100, draws: 3, isAudits: true },
];
const HUNDRED = 2;
const [OURS, PLAIN] = ['bila', 'plain'];

/** `gain` is over this version with no known answers, on the same tasks. */
type Figures = Scored & { gain: number };

const report = new Report('gold');

async function released(set: Dataset, golds: Answer[][]): Promise<Results[]> {
  const wanted = {
    tasks: [...set.truth.keys()],
    workers: realAccuracies(set, set.truth).map(([worker]) => worker),
  };
  const { foldEach } = fresh<typeof import('./cases/released-fold.js')>('cases/released-fold.ts');
  const folded = await remembered(
    golds.map((gold) => chunksOf(set, gold)),
    {
      name: 'released-folds',
      sources: ['benchmarks/cases/released-fold.ts'],
      textsOf: (chunks) => [RELEASE.commit, JSON.stringify([chunks, wanted])],
      make: async (streams) => foldEach(await builtRelease(), streams, wanted),
    },
  );
  return folded.map(({ labels, workers }) => ({
    label: (task) => labels[task],
    worker: (id) => workers[id],
  }));
}

/** It gives no intervals. */
async function crowdKit({ votes }: Dataset, golds: Answer[][]): Promise<Results[]> {
  return (await peerVerdicts(golds.map((gold) => ({ votes, gold })))).map((verdicts) => {
    const accuracies = peerWorkers(votes, verdicts);
    return {
      label: (task) => verdicts.get(task),
      worker: (id) => ({ accuracy: accuracies.get(id)!, accuracyLow: NaN, accuracyHigh: NaN }),
    };
  });
}

/** By what is given, and then by whom. */
async function measure(set: Dataset): Promise<Record<string, Figures>[]> {
  const [none, audited] = [foldedWith(set, []), foldedWith(set, [])];
  const figures = (results: Results, given: Answer[]): Figures => {
    const found = scored(set, results, given);
    return { ...found, gain: found.accuracy - accuracyOn(unknownOf(set, given), none) };
  };
  const drawn = GIVEN.map(({ count, draws }) =>
    seeds(quick ? 1 : draws).map((seed) => draw(set, none, count, seed)),
  );
  const [without, withGold] = await released(set, [[], drawn[HUNDRED][0]]);
  const peer = await crowdKit(
    set,
    drawn.slice(0, HUNDRED + 1).map(([first]) => first),
  );
  return GIVEN.map(({ count, isAudits }, at) => {
    const ours = drawn[at].map((given) =>
      isAudits
        ? withAudits(audited, given, () => figures(audited, given))
        : figures(count > 0 ? foldedWith(set, given) : none, given),
    );
    const [first] = drawn[at];
    const theirs = count === 0 ? without : at === HUNDRED && withGold;
    return {
      [OURS]: meanOf(ours),
      ...(theirs && { [RELEASE.version]: figures(theirs, first) }),
      ...(!isAudits && {
        [PEER_NAMES.defaults]: { ...figures(peer[at], first), held: NaN },
        [PLAIN]: figures(plainResults(set, first), first),
      }),
    };
  });
}

const HEAD = [
  'intervals that hold',
  'width',
  'overrating',
  'rank correlation',
  'accuracy, points',
  'calibration error',
  '`settled` right',
];

function cells({ held, width, overrating, rank, gain, calibrationError, settledRight }: Figures): string[] {
  return [
    percent(held, 1),
    ...[width, overrating, rank].map((value) => share(value)),
    points(gain),
    ...[calibrationError, settledRight].map((value) => share(value)),
  ];
}

const sets = await onEachSet(measure);
const meanFor = (at: number, who: string, half?: string): Figures =>
  meanOf(sets.filter((set) => set.half === (half ?? set.half)).map(({ found }) => found[at][who]));

await report.table(
  ['known answers', 'by', ...HEAD],
  GIVEN.flatMap(({ name }, at) =>
    Object.keys(sets[0].found[at]).map((who) => [name, who, ...cells(meanFor(at, who))]),
  ),
);
await report.text('The same for bila, on each half of the sets:');
await report.table(
  ['known answers', 'half', ...HEAD],
  GIVEN.flatMap(({ name }, at) =>
    Object.keys(HALVES).map((half) => [name, half, ...cells(meanFor(at, OURS, half))]),
  ),
);
await report.text('And on each set, with 100 gold answers:');
await report.table(
  ['set', 'half', 'hold with none', ...HEAD],
  sets.map(({ name, half, found }) => [
    name,
    half,
    percent(found[0][OURS].held),
    ...cells(found[HUNDRED][OURS]),
  ]),
);
await report.finish();
