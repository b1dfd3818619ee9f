// What no effort would score. An accuracy means little without it.
import type { AnswerName } from '../../messages/answers.js';
import type { ProjectReport } from '../../messages/project-view.js';
import type { WorkerRecord } from '../../messages/records.js';

/** A worker who closes less of the gap between the baseline and a perfect score is little better than it. */
const LEAST_GAIN = 0.2;
/** With this quality they find the rare classes, which costs accuracy and is worth it. */
const TELLING = 0.25;
const LEAST_ACCURACY = 0.6;

export interface Baseline {
  /** The class that most labels have. With none, it is the toss of a coin between two items. */
  commonest?: string;
  accuracy: number;
}

/** Texts, numbers and drawings have no commonest answer. */
export function baselineOf(
  answer: AnswerName,
  { classes }: Pick<ProjectReport, 'classes'>,
): Baseline | undefined {
  if (answer === 'pair') return { accuracy: 0.5 };
  if ((answer !== 'class' && answer !== 'ordinal') || classes.length < 2) return undefined;
  const { name, share } = classes.reduce((best, one) => (one.share > best.share ? one : best));
  return share > 0 ? { commonest: name, accuracy: share } : undefined;
}

export type Weakness = 'mostly-wrong' | 'often-wrong' | 'under-baseline' | 'near-baseline';

/** The engine's `ok` says only that a worker's answers beat chance, which a reader would take for praise. */
export function weaknessOf(
  { status, accuracy, quality }: Pick<WorkerRecord, 'status' | 'accuracy' | 'quality'>,
  baseline: Baseline | undefined,
): Weakness | undefined {
  if (status !== 'ok') return undefined;
  if (accuracy < LEAST_ACCURACY) return accuracy < 0.5 ? 'mostly-wrong' : 'often-wrong';
  if (!baseline) return undefined;
  if (accuracy < baseline.accuracy) return 'under-baseline';
  const isNear = accuracy - baseline.accuracy < LEAST_GAIN * (1 - baseline.accuracy);
  return isNear && quality < TELLING ? 'near-baseline' : undefined;
}
