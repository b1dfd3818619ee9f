import { counted } from '../../messages/wording.js';
import { means } from '../../evaluation/comparison.js';
import type { Comparison, Lead } from '../../evaluation/comparison.js';
import type { Figures } from '../../evaluation/evaluate.js';
import { weightsText } from '../aggregate/source-lines.js';
import { count, inline, paint, textTable } from '../terminal/text-table.js';

const HEAD = [
  'data set',
  'model',
  'accuracy',
  '95% range',
  'macro F1',
  'log loss',
  'calibration',
  'first label',
  'votes/s',
];

const fixed = (value: number): string => value.toFixed(3).replace(/^0/, '');

/** What `bila evaluate` prints for a person. */
export function comparisonTable(comparisons: Comparison[], chunkVotes: number): string {
  const blocks = comparisons.map(({ name, scored, results, withTasks }) =>
    block(
      [inline(name), paint('dim', `${count(scored)} scored`)],
      [...(withTasks ? [named(withTasks.result)] : []), ...results],
    ),
  );
  if (comparisons.length > 1) {
    const rows = means(comparisons).map(({ model, datasets, ...figures }) => ({
      ...figures,
      model: datasets < comparisons.length ? `${model} (on ${datasets})` : model,
    }));
    const described = comparisons.flatMap((one) =>
      one.withTasks ? [{ ...one, results: [one.withTasks.result] }] : [],
    );
    const first = described.length === comparisons.length ? means(described).map(named) : [];
    blocks.push(block([paint('bold', `mean of ${comparisons.length}`)], [...first, ...rows]));
  }
  const gap = blocks.some((rows) => rows.length > 1) ? [HEAD.map(() => '')] : [];
  const rows = blocks.flatMap((rows, place) => (place > 0 ? [...gap, ...rows] : rows));
  const legend =
    'Lower is better for log loss and for calibration, the gap between confidence and accuracy.\n' +
    `"First label" is the accuracy of each task's first label, with ${count(chunkVotes)} votes to a chunk.`;
  const lead = comparisons.length === 1 ? comparisons[0].lead : undefined;
  const parts = [
    textTable(HEAD, rows, 'llrrrrrrr'),
    paint('dim', legend),
    ...(lead ? [advice(lead)] : []),
    ...comparisons.flatMap(gainOfTasks),
  ];
  return `${parts.join('\n\n')}\n`;
}

type Row = Figures & { model: string; accuracyLow?: number; accuracyHigh?: number };

function block(captions: string[], results: Row[]): string[][] {
  const best = Math.max(...results.map(({ accuracy }) => accuracy));
  return results.map(({ accuracy, accuracyLow: low, accuracyHigh: high, ...row }, place) => [
    captions[place] ?? '',
    row.model,
    accuracy === best && results.length > 1 ? paint('green', fixed(accuracy)) : fixed(accuracy),
    low === undefined || high === undefined ? '' : paint('dim', `${fixed(low)}-${fixed(high)}`),
    ...[row.macroF1, row.logLoss, row.calibrationError, row.firstAccuracy].map(fixed),
    count(Number(row.votesPerSecond.toPrecision(2))),
  ]);
}

function named(row: Row): Row {
  return { ...row, model: `${row.model} + tasks` };
}

function gainOfTasks({ name, withTasks }: Comparison): string[] {
  if (!withTasks) return [];
  const { lead, sources, unvoted } = withTasks;
  const lines = [
    `${inline(name)}: its tasks mend ${counted(lead.wins, 'label')} and spoil ${count(lead.losses)}.` +
      (lead.wins === lead.losses ? '' : ` ${meaningOf(lead.pValue)}`),
    ...(sources.length > 0 ? [`Weights earned: ${inline(weightsText(sources))}.`] : []),
  ];
  if (unvoted) {
    lines.push(
      `Of ${counted(unvoted.scored, 'task')} with no vote, ${count(unvoted.labelled)} got a label, and ${fixed(unvoted.accuracy)} of all are right.`,
    );
  }
  return [lines.join('\n')];
}

function advice({ model, over, wins, losses, pValue }: Lead): string {
  if (wins === losses) return `${model} and ${over} are level on these known answers.`;
  return `Where only one of the best two is right, it is ${model} on ${counted(wins, 'task')} and ${over} on ${count(losses)}.\n${meaningOf(pValue)}`;
}

function meaningOf(pValue: number): string {
  const chance = pValue < 0.001 ? 'p < .001' : `p = ${fixed(pValue)}`;
  return pValue < 0.05
    ? `That is unlikely to be chance (${chance}).`
    : `That could be chance (${chance}): more known answers would tell them apart.`;
}
