import type { AnswerFields } from '../messages/answers.js';
import type { TaskContent } from '../messages/chunk.js';
import type { Rejection } from '../messages/outcome.js';
import type { ModelGrade, ProjectReport, ReportWarning } from '../messages/project-view.js';
import type {
  LabelRecord,
  OwnLabelFields,
  OwnWorkerFields,
  WorkerRecord,
  WorkerStatus,
} from '../messages/records.js';
import type { Settings } from '../messages/settings.js';
import type { OutcomeForm } from '../learners/outcome.js';
import type { Work } from '../messages/work.js';
import type { Context, ModelState } from '../model/model.js';
import type { Schedule } from '../model/schedule.js';
import type { Visit } from '../quality/workers/copying.js';
import type { Judgement } from '../quality/workers/judgement.js';
import type { Skill, Standing } from '../quality/workers/skill.js';
import type { Tally } from '../quality/workers/tallies.js';
import type { Classes } from './classes.js';
import type { Answer, Evidence } from './evidence.js';

/**
 * One kind of answer, for one project. This is all that the engine knows of it. `B` is what the kind infers of a task,
 * and `S` what it makes of a worker's tally. A method with a `?` may be left out.
 */
export interface AnswerKind<B extends Belief = Belief, S extends Skill = Skill> {
  readonly answers: Answers;
  readonly labels: Labels<B>;
  readonly learning: Learning;
  readonly judging: Judging<B, S>;
  readonly advice: Advice<B, S>;
  /** For a kind whose tasks compare items. Labels are then those of the items. */
  readonly ranking?: Ranking<B>;
  /** For a kind that learners can predict. */
  readonly outcome?: Outcome<B>;
  /** Whether it needs `Evidence.content`. */
  readonly readsContent?: boolean;
}

/** A belief as plain numbers, for those who know nothing else of the kind. */
export interface Outcome<B> {
  readonly form: OutcomeForm;
  /** Before known answers correct it. The result is the caller's own. */
  of(belief: B): Float64Array;
  /** What learners are taught of the task, if that is not the same. */
  lessonOf?(belief: B, evidence: Evidence): Float64Array;
  /** The power that the votes have in the outcome, if the lesson gives them more. */
  powerOf?(belief: B): number;
  /** Once gold has corrected it, if gold does. */
  correctedOf?(belief: B): Float64Array | undefined;
}

/** What a kind may ask of its project. */
export interface Host {
  readonly settings: Settings;
  readonly classes: Classes;
  /** Tasks whose votes can be checked against something. */
  readonly comparable: number;
  /** As of the worker's last assessment. */
  statusOf(worker: number): WorkerStatus;
  accuracyOf(worker: number): number;
  /** What `Judging.abstentionOf` then said of a rule or a model. */
  abstentionOf(worker: number): readonly number[] | undefined;
  /** What `Judging.exposuresIn` last said. */
  exposureOf(worker: number): readonly number[] | undefined;
  /** Each class's share of the labels. */
  classShares(): readonly number[];
}

/** How an answer is stored. */
export interface Answers {
  /** The most classes that the kind can work with. */
  readonly maxClasses: number;
  /** For a vote or gold, which may teach the project a class. */
  encode(fields: AnswerFields): Answer | Rejection;
  /** Refuses an answer that cannot stand beside one of the task's others, or is not for such a task. */
  refuse?(
    fields: AnswerFields,
    other: Answer | undefined,
    content: TaskContent | undefined,
  ): Rejection | undefined;
  /** For an audit, which may not. */
  find(fields: AnswerFields): Answer | Rejection;
  /** For people to read. */
  describe(answer: Answer): string[];
  /** For an answer that is no class: as a vote would have it. */
  fieldsOf?(answer: Answer): AnswerFields;
  /** Whether two codes disagree enough to matter. */
  differ(one: number, other: number): boolean;
}

/** What is inferred of one task. A kind adds what it needs to judge the votes and to write the label. */
export interface Belief {
  /** The code of the answer to publish, and the chance that it is right. */
  answer: number;
  confidence: number;
  /** For a kind whose confidence audits correct: what it was before they did. */
  unaudited?: number;
  /** The code of the likeliest answer by the crowd alone, whatever mistakes cost. */
  likeliest: number;
  /** False when there is nothing to choose from, or no telling two answers apart. */
  isDecided: boolean;
}

/** A label as it is stored. */
export interface Label {
  answer: number;
  /** In millionths. */
  confidence: number;
  /** The kind's own, in a layout that is part of the state's format. */
  figures: number[];
  detail?: unknown;
}

/** Probabilities are published in millionths, which sum exactly and hide the noise of the last bits. */
export const UNIT = 1_000_000;

export interface LabelFields extends Pick<LabelRecord, 'label' | 'probabilities' | 'tie' | 'plausible'> {
  /** The fields that only this kind has. */
  own?: OwnLabelFields;
}

/** How a task's answers become a label. */
export interface Labels<B extends Belief> {
  newBelief(): B;
  infer(evidence: Evidence, out: B): void;
  labelOf(belief: B): Label;
  /** `classes` is how many of the project's classes the record names. */
  fieldsOf(label: Label, classes: number): LabelFields;
  /** For a kind that gives each class a probability: those, by class, in millionths. */
  sharesOf?(label: Label): number[];
  /** For a kind whose label may have several classes: those, each once. A report gives each one's share of the labels. */
  classesOf?(label: Label): Iterable<number>;
  /** The chance that a label is right. */
  chanceOf(belief: B, label: Label): number;
  /** For a kind whose answers are seldom exactly right: whether a label is near enough to a known answer. */
  isRight?(label: Label, truth: Answer): boolean;
  /** Learns from known answers how the crowd errs. None is "too few". */
  calibrate?(known: KnownTasks<B>): Work<Calibrated<B> | undefined>;
  /** Takes up what `calibrate` saved, or with none goes back to the model's own word. Says whether audits stand behind it. */
  adopt?(calibration: unknown): boolean;
}

/** Tasks that have votes, newest first, as inferred without their known answers. A belief lasts until the next. */
export interface KnownTasks<B> {
  gold: Iterable<[belief: B, truth: Answer]>;
  audits: Iterable<[belief: B, truth: Answer]>;
  /** Some of all the tasks that are not gold, to show whether those above are unlike the rest. */
  sample: Iterable<B>;
  /** If not, it is only for the audits' sake, and no label may change its answer. */
  isGoldAnew: boolean;
}

export interface Calibrated<B> {
  /** Plain data. */
  saved: unknown;
  /** The known answers that stand behind `checker`. */
  known: number;
  checker?: Checker<B>;
}

/** How likely a vote is to be right, by all that the known answers show. */
export interface Checker<B> {
  lookAt(belief: B): void;
  /** On the task last looked at. It adds its doubt to `draws`, which are those of `CheckSums`. */
  chanceOf(answer: number, draws: Float32Array): number;
}

/** What is known of an item, on a scale on which all items are standard normal. */
export interface Strength {
  mean: number;
  variance: number;
}

/** How comparisons become a ranking. */
export interface Ranking<B> {
  /**
   * Writes what the task says of each item in turn: a precision, that times a mean, and a precision for its interval.
   * Then the first two for the lead of the left over the right.
   */
  termsOf(evidence: Evidence, belief: B, out: Float64Array): void;
  labelOf(strength: Strength, rank: number): Label;
  /** The other way round. */
  strengthOf(label: Label): Strength;
  /** Whether a label is worth publishing again. */
  hasMoved(before: Label, now: Label, isRankWatched: boolean): boolean;
  fieldsOf(answer: number, left: string, right: string): AnswerFields;
  isRight(truth: Answer, left: Label, right: Label): boolean;
  /** What one vote is expected to say of two items whose difference has this mean and variance. */
  bitsOf(lead: number, variance: number): number;
}

/** What is learnt, of the crowd and of each worker. */
export interface Learning {
  readonly schedule: Schedule;
  /** Makes room for the project's classes, and for this many workers. */
  grow(workers: number): void;
  /** None while there is nothing to learn. */
  newBatch(): TrainingBatch | undefined;
  saveShared(): ModelState;
  /** An empty state forgets what was learnt, here and below. */
  loadShared(state: ModelState): void;
  /** For what is too large to write with every chunk. It gives none if that has not changed since it was saved or loaded. */
  saveLarge?(): ModelState | undefined;
  loadLarge?(state: ModelState): void;
  saveWorker(worker: number): ModelState;
  loadWorker(worker: number, state: ModelState): void;
  /** Says once that training has shown all that was learnt of the workers to be void. They are then learnt and judged anew. */
  takeUpheaval?(): boolean;
  /** For a model that can be challenged. */
  readonly contest?: Contest;
  /** For one that tells rules apart. */
  readonly rules?: Rules;
}

export interface Contest {
  /** Forgets what was learnt of the crowd, as far as it bears on which answer is which. */
  restart(): void;
  /** -log P(votes). */
  lossOf(evidence: Evidence): number;
}

/** Sources that give one answer or none, and so inform by when they give it. */
export interface Rules {
  /** `sources` has each rule's worker and answer. Returns what it found, as plain data. */
  fit(sources: ReadonlyMap<number, number>, sample: Iterable<Evidence>): Work<unknown>;
  /** Takes up what `fit` found, or with none goes back to having no rules. */
  adopt(fitted: unknown): void;
}

export interface TrainingBatch {
  votes(): number;
  isFull(): boolean;
  add(evidence: Evidence): void;
  /** Takes one step, empties the batch, and returns the loss a task. */
  step(context: Context): number;
}

/** The fields of a report that depend on the kind. Each has a default. */
export interface WorkerFigures extends Partial<
  Pick<WorkerRecord, 'profile' | 'bits' | 'classes' | 'swaps' | 'correctedAccuracy' | 'mistakes'>
> {
  /** It is called only for a reader of this very field. */
  confusion?: () => number[][];
  /** The answer of a worker who has only one. */
  favourite?: string;
  own?: OwnWorkerFields;
}

/** Some workers, by index, and a way to go over some of their tasks. */
export interface Sample<S extends Skill> {
  skills: (S | undefined)[];
  eachTask: (visit: Visit) => void;
}

/** How well a vote agrees with the others, and what that comes to. */
export interface Judging<B extends Belief, S extends Skill> {
  /** `vote` is the answer's row of the evidence, and is left out of the belief. It is -1 if it never was in. */
  judge(
    evidence: Evidence,
    belief: B,
    vote: number,
    worker: number,
    answer: number,
    out: Judgement,
    detail?: unknown,
  ): void;
  /** `skillByAgreement` and `statusByAgreement` serve any kind. */
  skillOf(tally: Tally): S;
  statusOf(skill: S, standing: Standing): WorkerStatus;
  /** `before` is the status that the new one follows. The figures are as of this call, whenever they are read. */
  figuresOf(skill: S, worker: number, status: WorkerStatus, before: WorkerStatus): () => WorkerFigures;
  /** What it says of a task when this rule or model abstains. */
  abstentionOf?(skill: S): number[] | undefined;
  /** By worker, of those who show enough: how many times as often as usual they get each sort of task, unless about as often. */
  exposuresIn?(eachTask: (visit: Visit) => void): Map<number, number[] | undefined>;
  /** The code of the only answer that the worker has given, if that is so. */
  onlyAnswerOf?(skill: S): number | undefined;
  /** How often two workers would give the same answer to a task, if they worked apart. */
  chanceOfAgreeing?(one: S, other: S): number;
  /** How often the worker gives one answer when another is true. */
  chanceOfMistake?(skill: S, truth: number, answer: number): number;
  /** By worker: a majority who agree with each other, and whom the consensus has shut out. */
  shutOut?(sample: Sample<S>): boolean[] | undefined;
  /** By worker: a few who know the answers, in a crowd whose consensus means nothing. */
  coreOf?(sample: Sample<S>): boolean[] | undefined;
}

/** Sums by key, to which a task's votes can be added and from which they can be taken again. */
export type AgreementSums = Map<number, number>;

/** Votes by the code of their answer. */
export type Count = Map<number, number>;

/** A task's label beside two counts of its votes. A count has several leaders in a tie. */
export interface Comparison {
  /** The codes of the label, and of what it would be if all mistakes cost the same. */
  answer: number;
  likeliest: number;
  isGold: boolean;
  plain: Count;
  leaders: number[];
  /** Without banned workers, spammers and swappers, and with one vote for each ring or group. */
  trusted: Count;
  trustedLeaders: number[];
  hasSwapper: boolean;
}

/** For a kind whose labels can be held against a plain count of the votes. */
export interface Counting<B extends Belief> {
  add(count: Count, answer: Answer, weight: number): void;
  /** The code of the label's likeliest answer, whatever mistakes cost. */
  likeliestOf(label: Label): number;
  /** What the kind itself finds amiss in an even sample of the tasks that are not gold. */
  warningsOf(tasks: readonly Comparison[]): ReportWarning[];
  /** A clause that says why `rival` lost, if the cause is the kind's own. */
  causeOf(belief: B, rival: number): string | undefined;
}

/** What queries ask. */
export interface Advice<B extends Belief, S extends Skill> {
  readonly counting?: Counting<B>;
  /** For a kind whose answers are costly to compare: the most remembered tasks that a report compares. */
  readonly mostCompared?: number;
  /** `details` go with `answers`, if any has one. A `weight` of -1 takes out what one of 1 added. */
  addAgreement(
    sums: AgreementSums,
    answers: readonly number[],
    weight: number,
    details?: readonly unknown[],
  ): void;
  agreementOf(sums: AgreementSums): Pick<ProjectReport, 'alpha' | 'alphaDistance' | 'confused'>;
  /** What one more vote is expected to say of a task, which may have no label yet: by accuracy, or by all of a skill. */
  bitsOf(label: Label | undefined, accuracy: number, skill?: S): number;
  /** The accuracy of 1, 2, 3... votes from such a crowd, until it reaches `wanted`. */
  plan?(crowd: S[], wanted: number): number[];
  grade?(models: readonly string[], tasks: Iterable<[belief: B, predictions: Predictions]>): ModelGrade[];
}

export type Predictions = [model: number, label: string, probabilities?: [label: string, chance: number][]][];
