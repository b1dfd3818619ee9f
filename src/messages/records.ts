import type { Box, Polygon, Span } from './answers.js';
import type { WorkerKind } from './chunk.js';

export const LABEL_STATUSES = ['open', 'settled', 'exhausted', 'gold'] as const;
export type LabelStatus = (typeof LABEL_STATUSES)[number];

export const WORKER_STATUSES = ['unknown', 'ok', 'spammer', 'swapped'] as const;
export type WorkerStatus = (typeof WORKER_STATUSES)[number];

export const PROFILES = [
  'unknown',
  'reliable',
  'noisy',
  'biased',
  'random',
  'one-answer',
  'swapper',
] as const;
export type Profile = (typeof PROFILES)[number];

export const ALERT_KINDS = [
  'spammer',
  'swapped',
  'cleared',
  'degraded',
  'recovered',
  'correlated',
  'constraint',
] as const;
export type AlertKind = (typeof ALERT_KINDS)[number];

/** A label has those of its kind of answer. In Avro the others are null. */
export interface OwnLabelFields {
  /** A number, or the expected value of an ordered class. */
  value?: number;
  /** The 95% interval of `value` or `score`. */
  low?: number;
  high?: number;
  labels?: string[];
  /** An item's strength, in log odds, and its place: 1 for the best. */
  score?: number;
  rank?: number;
  /** Only if the votes came as tags. `spans` then count tokens, and not characters. */
  tags?: string[];
  spans?: (Span & { confidence: number })[];
  text?: string;
  /** The doubtful stretches of `text`, each with the likeliest other reading, which may be empty. */
  doubtfulWords?: { start: number; end: number; confidence: number; other: string }[];
  boxes?: (Box & { confidence: number })[];
  polygons?: Polygon[];
  /** The region that may or may not belong to the mask. */
  doubtfulPolygons?: Polygon[];
}

/** A label has these when evidence from outside its votes bears on it. In Avro they are otherwise null. */
export interface OutsideLabelFields {
  /** The task has no vote, and a learner, a link or a rule gave this label. */
  inferred?: boolean;
  /** What the votes alone say, if there are any. */
  crowd?: Pick<LabelRecord, 'label' | 'confidence' | 'probabilities'>;
  /** The task's features speak clearly against what the votes alone say. */
  contradicted?: boolean;
  /** What changed the label or moved its confidence by 0.1: `features`, `links`, `chain`, or the name of a rule. */
  movedBy?: string[];
}

/** A report has those of its kind of answer. */
export interface OwnWorkerFields {
  /** Above 0: higher values or classes than the crowd's, a wider mask, or a liking for the left side. */
  bias?: number;
  /** The deviation of the rest of their error: of a value, or of a box's edges as a share of its size. */
  noise?: number;
  /** The share of what is there that they leave out, and the share of what they mark that is not there. */
  missed?: number;
  invented?: number;
  /** For spans: 1 less `invented`, and 1 less `missed`. */
  precision?: number;
  recall?: number;
  /** Their mistakes for each word of a text. */
  errorRate?: number;
  /** How much less than a usual worker's their comparisons follow the items, and the share that they call a tie. */
  careless?: number;
  ties?: number;
}

export const OWN_WORKER_FIELDS = [
  'bias',
  'noise',
  'missed',
  'invented',
  'precision',
  'recall',
  'errorRate',
  'careless',
  'ties',
] as const satisfies (keyof OwnWorkerFields)[];

/** Those that a record may lack. */
export const OWN_FIELDS: (keyof (OwnLabelFields & OutsideLabelFields & WorkerRecord))[] = [
  ...(['inferred', 'crowd', 'contradicted', 'movedBy', 'byFeatures'] as const),
  ...(['value', 'low', 'high', 'labels', 'score', 'rank', 'tags', 'spans', 'text', 'doubtfulWords'] as const),
  ...(['boxes', 'polygons', 'doubtfulPolygons'] as const),
  ...(['reviews', 'acceptance', 'rubberStamping'] as const),
  ...OWN_WORKER_FIELDS,
];

export interface LabelRecord extends OwnLabelFields, OutsideLabelFields {
  type: 'label';
  project: string;
  task: string;
  label: string;
  confidence: number;
  /** By class. A class may be named `__proto__`, so copy this with care. */
  probabilities: Record<string, number>;
  votes: number;
  status: LabelStatus;
  revision: number;
  /** Another class is as good a choice, and `label` is only the first by name. */
  tie: boolean;
  /** The classes that cannot be ruled out, likeliest first. */
  plausible: string[];
  /** Whether audits stand behind `confidence` and `plausible`. */
  calibrated: boolean;
  /** Whether audits show that the labels so marked are, together, right as often as `targetConfidence` asks. */
  certified: boolean;
}

export interface WorkerRecord extends OwnWorkerFields {
  type: 'worker';
  project: string;
  worker: string;
  votes: number;
  accuracy: number;
  /** Intervals are 95%. */
  accuracyLow: number;
  accuracyHigh: number;
  /** Raykar and Yu's score: 0 for answers that ignore the task, 1 for answers that reveal its class. */
  quality: number;
  qualityLow: number;
  qualityHigh: number;
  status: WorkerStatus;
  classes: string[];
  /** `confusion[c][z]` is the chance that the worker answers class z when the truth is class c. */
  confusion: number[][];
  /** unknown, reliable, noisy, biased, random, one-answer or swapper. */
  profile: Profile;
  /** What one vote says of a task's class. */
  bits: number;
  /** Over about the last fifty votes. Null while the worker is unknown. */
  recentAccuracy: number | null;
  degraded: boolean;
  goldVotes: number;
  goldAccuracy: number | null;
  /** For a swapped worker: each class that they call by another's name. */
  swaps: { truth: string; answer: string }[];
  /** For a swapped worker: the accuracy once the swaps are undone. */
  correctedAccuracy: number | null;
  segments: { segment: string; votes: number; accuracy: number }[];
  /** The workers whose mistakes this one shares. */
  correlatedWith: string[];
  kind: WorkerKind;
  group: string | null;
  banned: boolean;
  /** Shares of the project's tasks: those with a vote of this worker; with another's too; with one that differs. */
  coverage: number;
  overlap: number;
  conflict: number;
  /**
   * With the setting `confusion: mistakes`, in place of `classes` and `confusion`: the commonest first, each with the
   * votes that it comes to, and its chance on a task of that class.
   */
  mistakes: { truth: string; answer: string; votes: number; chance: number }[] | null;
  /** Whether known answers stand behind `accuracy`, `quality` and their intervals. */
  calibrated: boolean;
  /** Present when too few of their votes can be held against other voters', and the figures rest on the tasks' features. */
  byFeatures?: boolean;
  /** Present for a reviewer: their votes that were shown an answer, and the share of those that repeat it. */
  reviews?: number;
  acceptance?: number;
  /** The share of shown answers that they accept without looking. Absent while there is no telling. */
  rubberStamping?: number;
}

export interface AlertRecord {
  type: 'alert';
  project: string;
  id: string;
  kind: AlertKind;
  workers: string[];
  message: string;
  /** The figures behind the alert, by name. */
  evidence: Record<string, number>;
}

/** Each record is the whole current value under its key. */
export type OutputRecord = LabelRecord | WorkerRecord | AlertRecord;

export type RecordKey = [type: OutputRecord['type'], project: string, id: string];

export function keyOf(record: OutputRecord): RecordKey {
  const id = record.type === 'label' ? record.task : record.type === 'worker' ? record.worker : record.id;
  return [record.type, record.project, id];
}
