// How many labels audits certify on real crowds, and how often those are right less often than `targetConfidence`.
import { DEFAULT_SETTINGS } from '../src/messages/settings.js';
import type { Dataset } from '../test/support/datasets.js';
import { draw, foldedWith, meanOf, scored, withAudits } from './cases/known-answers.js';
import { seeds } from './cases/trial.js';
import { onEachSet } from './support/halves.js';
import { percent, quick, Report, share } from './support/report.js';

const AUDITS = 100;
const DRAWS = quick ? 5 : 40;
/** The largest sets take as long for a draw as all the others together. */
const LARGE = { votes: 80_000, draws: 20 };

type Figures = Record<
  'certified' | 'right' | 'missed' | 'settled' | 'settledMissed' | 'unauditedMissed',
  number
>;

function measure(set: Dataset): Figures {
  const [none, audited] = [foldedWith(set, []), foldedWith(set, [])];
  const misses = (right: number): number => Number(right < DEFAULT_SETTINGS.targetConfidence);
  const labelsOnly = new Map<string, string>();
  return meanOf(
    seeds(set.votes.length > LARGE.votes ? LARGE.draws : DRAWS).map((seed) => {
      const audits = draw(set, none, AUDITS, seed);
      const found = withAudits(audited, audits, () => scored(set, audited, audits, labelsOnly));
      return {
        certified: found.certified,
        right: found.certifiedRight,
        missed: misses(found.certifiedRight),
        settled: found.settled,
        settledMissed: misses(found.settledRight),
        unauditedMissed: misses(scored(set, none, audits, labelsOnly).settledRight),
      };
    }),
  );
}

const report = new Report('certified');
const sets = await onEachSet(measure);
const all = { name: 'mean', half: '', found: meanOf(sets.map(({ found }) => found)) };
await report.table(
  [
    'set',
    'half',
    '`certified`',
    'right',
    'draws that fall short',
    '`settled`',
    'draws that fall short',
    'the same, with no audits',
  ],
  [...sets, all].map(
    ({ name, half, found: { certified, right, missed, settled, settledMissed, unauditedMissed } }) => [
      ...[name, half, percent(certified), share(right)],
      ...[missed, settled, settledMissed, unauditedMissed].map((value) => percent(value)),
    ],
  ),
);
await report.finish();
