import type { Estimate, ModelGrade, ProjectReport, ProjectView } from '../../messages/project-view.js';
import { certifiedText, counted, listed, quote } from '../../messages/wording.js';
import { KIND_TABLES } from '../../formats/results/kind-tables.js';
import { sourceRows } from './source-lines.js';

const PAIRS_SHOWN = 3;
const MODELS_SHOWN = 20;

/** A project's report for a person. A figure that nothing supports is left out. */
export function reportLines(view: ProjectView): string[] {
  const report = view.report();
  const { answer } = view.settings;
  const isClass = answer === 'class' || answer === 'ordinal';
  const { votesPerTask, alpha, expectedAccuracy, auditedAccuracy, differFromCount, knownAnswers, models } =
    report;
  const classes = report.classes.toSorted((first, second) => second.share - first.share);
  const basis =
    knownAnswers > 0
      ? `corrected by ${counted(knownAnswers, 'known answer')}`
      : "by the model's own confidence";
  const rows: [string, string | false][] = [
    [answer === 'pair' ? 'votes an item' : 'votes a task', votesPerTask !== null && votesPerTask.toFixed(1)],
    ['workers', countsOf(report.workerStatuses)],
    ['best', answer === 'pair' && bestItems(view)],
    ['classes', isClass && listed(classes.map(({ name, share }) => `${quote(name)} ${percent(share, 0)}`))],
    [
      'agreement',
      alpha !== null &&
        `${alpha.toFixed(2)} (Krippendorff's alpha${answer === 'class' ? '' : `, ${report.alphaDistance}`})`,
    ],
    ['most confused', classes.length > 2 && confusedPairs(report)],
    ['unlike the count', !!differFromCount && `${percent(differFromCount)} of the labels`],
    ['expected accuracy', expectedAccuracy !== null && `${percent(expectedAccuracy)}, ${basis}`],
    [
      'audited accuracy',
      auditedAccuracy !== null && `${shown(auditedAccuracy)} on ${counted(report.audits, 'audit')}`,
    ],
    ...sourceRows(report),
    ['certified', answer !== 'pair' && report.audits > 0 && certifiedText(report.certified)],
  ];
  const width = Math.max(...rows.map(([name]) => name.length));
  return [
    ...rows.flatMap(([name, text]) => (text ? [`  ${name.padEnd(width)}  ${text}`] : [])),
    ...models.slice(0, MODELS_SHOWN).flatMap(gradeLines),
    ...(models.length > MODELS_SHOWN
      ? [`and ${counted(models.length - MODELS_SHOWN, 'more model')}; --report has all`]
      : []),
  ];
}

/** Such as `3 open, 12 settled`. */
export function countsOf(counts: Record<string, number>): string {
  const present = Object.entries(counts).filter(([, count]) => count > 0);
  return present.map(([name, count]) => counted(count, name, name)).join(', ');
}

function bestItems(view: ProjectView): string {
  const best = [...view.labels()].sort(KIND_TABLES.pair.order).slice(0, PAIRS_SHOWN);
  return best.map(({ task, score }) => `${quote(task)} ${Number(score!.toFixed(2)) + 0}`).join(', ');
}

function confusedPairs({ confused }: ProjectReport): string {
  const pairs = confused.slice(0, PAIRS_SHOWN);
  return pairs.map(({ classes, share }) => `${classes.map(quote).join('/')} ${percent(share, 0)}`).join(', ');
}

function gradeLines({ model, predictions, accuracy, precision, recall, f1 }: ModelGrade): string[] {
  return [
    `the model ${quote(model)}, on ${counted(predictions, 'prediction')}, corrected for the crowd's errors:`,
    `  accuracy ${shown(accuracy)}, F1 ${shown(f1)}`,
    `  precision ${shown(precision)}, recall ${shown(recall)}`,
  ];
}

function shown({ value, low, high }: Estimate): string {
  return `${percent(value)} (${percent(low)} to ${percent(high)})`;
}

function percent(share: number, decimals = 1): string {
  return `${(100 * share).toFixed(decimals)}%`;
}
