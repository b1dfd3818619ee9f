import type { WorkerStatus } from '../messages/records.js';
import { clamp } from './estimate.js';
import type { Judgements } from './judgements.js';
import type { Skill } from './skill.js';

/** Evidence, in gold tasks, at which a segment's own accuracy and the worker's overall one count equally. */
const SEGMENT_PRIOR = 30;
/** Standard errors by which stated confidence must predict accuracy before it counts at all. */
const CONFIDENCE_ERRORS = 2;
const MOST_WEIGHT = 2.5;
/** Imagined tasks of each class, on which a source abstains as often as it does overall. */
const ABSTENTION_PRIOR = 10;

/** How a worker's votes are weighed, beyond what the model learns of them. It is set at reviews. */
export interface Trust {
  /** A spammer's votes are counted and judged, and weigh nothing. */
  status: WorkerStatus;
  accuracy: number;
  /** By segment, how far accuracy there lies from `accuracy`. */
  segments?: Record<number, number>;
  /** Accuracy rises by `slope` for each unit of stated confidence above the worker's own mean. */
  confidence?: { mean: number; slope: number };
  /** The accuracy that a weight of 1 stands for. The model learns from weighted votes, and so finds this one. */
  reference: number;
  /** For a rule or a model: by class, the chance that it abstains. */
  abstains?: number[];
}

export const UNTRIED: Trust = { status: 'unknown', accuracy: 0.75, reference: 0.75 };

export function trustOf(judgements: Judgements, skill: Skill, status: WorkerStatus): Trust {
  const accuracy = skill.accuracy.value;
  const { classes, abstained, truth, sureness, votes } = skill.counts;
  const trust: Trust = { status, accuracy, reference: accuracy };
  let variance = 0;
  for (const { segment, votes: there, accuracy: own } of segmentSkills(judgements, skill)) {
    (trust.segments ??= {})[segment] = own - accuracy;
    variance += (there / votes) * (own - accuracy) ** 2;
  }
  const { mean, slope, spread } = confidenceFit(judgements, sureness);
  if (slope > 0) trust.confidence = { mean, slope };
  variance += slope ** 2 * spread;
  // The mean accuracy under the weights, to first order.
  const gain = variance / (accuracy * (1 - accuracy) * Math.max(0.3, logOdds(accuracy, classes)));
  trust.reference = accuracy + Math.min(gain, Math.sqrt(variance));
  if (abstained.length > 0) {
    const abstentions = abstained.reduce((sum, mass) => sum + mass);
    const tasks = votes + abstentions;
    trust.abstains = truth.map((share, c) => {
      const seen = sureness * clamp(abstained[c], 0, share * tasks);
      const rate =
        (seen + (ABSTENTION_PRIOR * abstentions) / tasks) / (sureness * share * tasks + ABSTENTION_PRIOR);
      return clamp(rate, 0.01, 0.99);
    });
  }
  return trust;
}

/** The power for a vote's likelihood: the log odds of its accuracy here, over those of the usual. -1 is "none". */
export function weightOf(trust: Trust, segment: number, confidence: number, classes: number): number {
  let shift = trust.segments?.[segment] ?? 0;
  if (trust.confidence && confidence >= 0)
    shift += trust.confidence.slope * (confidence - trust.confidence.mean);
  const usual = logOdds(trust.reference, classes);
  if (shift === 0 || usual < 0.3) return 1;
  return clamp(logOdds(trust.accuracy + shift, classes) / usual, 0, MOST_WEIGHT);
}

/** Accuracy in each segment, shrunk towards the worker's overall accuracy. */
export function segmentSkills(
  { segments }: Judgements,
  { counts: { agreement, sureness }, accuracy }: Skill,
): { segment: number; votes: number; accuracy: number }[] {
  return [...(segments ?? [])].map(([segment, [votes, x]]) => ({
    segment,
    votes,
    accuracy: clamp(accuracy.value + (x - votes * agreement) / (votes * sureness + SEGMENT_PRIOR)),
  }));
}

/** Regresses accuracy on stated confidence. The slope is shrunk by its own error, to 0 when it could be noise. */
function confidenceFit(
  { confidence }: Judgements,
  sureness: number,
): { mean: number; slope: number; spread: number } {
  const [votes, c, cc, x, xc, xx] = confidence ?? [0, 0, 0, 0, 0, 0];
  const mean = c / votes;
  const spread = cc / votes - mean ** 2;
  if (votes < 20 || !(spread > 1e-6)) return { mean: 0, slope: 0, spread: 0 };
  const slope = (xc / votes - (mean * x) / votes) / spread;
  const variance = (xx / votes - (x / votes) ** 2) / (votes * spread);
  if (slope <= CONFIDENCE_ERRORS * Math.sqrt(Math.max(0, variance))) return { mean, slope: 0, spread };
  return { mean, slope: (slope - variance / slope) / sureness, spread };
}

function logOdds(accuracy: number, classes: number): number {
  const bounded = clamp(accuracy, 0.01, 0.98);
  return Math.log((bounded * Math.max(1, classes - 1)) / (1 - bounded));
}
