// What no effort would score. An accuracy means little without it.
import type { AnswerName } from '../../messages/answers.js';
import type { ProjectReport } from '../../messages/project-view.js';
import type { WorkerRecord } from '../../messages/records.js';

/** A worker who closes less of the gap between the baseline and a perfect score is little better than it. */
const LEAST_GAIN = 0.2;
/** With this quality they find the rare classes, which costs accuracy and is worth it. */
const TELLING = 0.25;
const LEAST_ACCURACY = 0.6;
/** Good translators share half their words, so a text or a drawing is weak only beside the others', or at this. */
const ALWAYS_WEAK = 0.35;
const SHARE_OF_TYPICAL = 0.8;

export interface Baseline {
  /** The class that most labels have. With none, it is the toss of a coin between two items. */
  commonest?: string;
  /** It is the median worker's, for answers that cannot be given without looking. */
  isTypical?: boolean;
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

export function typicalOf(
  workers: readonly Pick<WorkerRecord, 'status' | 'accuracy'>[],
): Baseline | undefined {
  const known = workers.filter(({ status }) => status !== 'unknown');
  const accuracies = Float64Array.from(known, ({ accuracy }) => accuracy).sort();
  return known.length > 0 ? { isTypical: true, accuracy: accuracies[known.length >> 1] } : undefined;
}

export type Weakness = 'mostly-wrong' | 'often-wrong' | 'under-baseline' | 'near-baseline';

/** The engine's `ok` says only that a worker's answers beat chance, which a reader would take for praise. */
export function weaknessOf(
  { status, accuracy, quality }: Pick<WorkerRecord, 'status' | 'accuracy' | 'quality'>,
  baseline: Baseline | undefined,
): Weakness | undefined {
  if (status !== 'ok') return undefined;
  if (baseline?.isTypical) {
    if (accuracy < ALWAYS_WEAK) return 'mostly-wrong';
    return accuracy < Math.min(LEAST_ACCURACY, SHARE_OF_TYPICAL * baseline.accuracy)
      ? 'under-baseline'
      : undefined;
  }
  if (accuracy < LEAST_ACCURACY) return accuracy < 0.5 ? 'mostly-wrong' : 'often-wrong';
  if (!baseline) return undefined;
  if (accuracy < baseline.accuracy) return 'under-baseline';
  const isNear = accuracy - baseline.accuracy < LEAST_GAIN * (1 - baseline.accuracy);
  return isNear && quality < TELLING ? 'near-baseline' : undefined;
}
