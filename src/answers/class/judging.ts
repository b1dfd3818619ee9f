import { normalise } from '../../maths/chances.js';
import { greatest } from '../../maths/numbers.js';
import { rounded } from '../../maths/rounding.js';
import { LIMITS } from '../../messages/limits.js';
import type { WorkerRecord, WorkerStatus } from '../../messages/records.js';
import { FEW_CLASSES } from '../../model/model.js';
import { chanceIn, matrixOf } from '../../quality/classes/confusion.js';
import { shutOut } from '../../quality/classes/consensus.js';
import { coreOf } from '../../quality/classes/core.js';
import { ABSTENTION, judgeClass, type Job } from '../../quality/classes/counts.js';
import { exposuresIn } from '../../quality/classes/exposure.js';
import { bitsOf } from '../../quality/classes/information.js';
import { profileOf } from '../../quality/classes/profile.js';
import { abstentionRates, ClassSkill } from '../../quality/classes/skill.js';
import { correctedAccuracy, statusOf, swapsOf } from '../../quality/classes/verdict.js';
import type { Visit } from '../../quality/workers/copying.js';
import { ONE_SORT, type Judgement } from '../../quality/workers/judgement.js';
import type { Standing } from '../../quality/workers/skill.js';
import type { Tally } from '../../quality/workers/tallies.js';
import type { Evidence } from '../evidence.js';
import type { Host, Judging, Sample, WorkerFigures } from '../kind.js';
import type { ClassBelief } from './belief.js';
import type { ClassLearning } from './learning.js';
import { weighFiring } from './prior.js';

const MISTAKES_LISTED = 10;
/** With many classes, a vote counts towards a class of its own only if the other voters give it this chance. */
const LEAST_SHOWN = 0.02;

/** Judges each vote against the posterior of its task without that vote, so that nobody confirms themselves. */
export class ClassJudging implements Judging<ClassBelief, ClassSkill> {
  readonly #host: Host;
  readonly #learning: ClassLearning;
  readonly #job: (() => Job) | undefined;

  constructor(host: Host, learning: ClassLearning) {
    this.#host = host;
    this.#learning = learning;
    const { rules } = learning;
    this.#job = rules && ((): Job => ({ tasks: host.comparable, shares: rules.shares() }));
  }

  judge(
    evidence: Evidence,
    belief: ClassBelief,
    vote: number,
    worker: number,
    answer: number,
    out: Judgement,
  ): void {
    const { batch, joint, marginal } = belief;
    const q = out.roomFor(marginal.length);
    const { model, rules } = this.#learning;
    const isRule = vote >= 0 && rules?.term !== undefined && rules.has(worker);
    const firing = isRule ? rules.weightOf(worker, answer) : undefined;
    const isInModel = vote >= 0 && evidence.weight[vote] > 0 && firing === undefined;
    if (isInModel) model.marginal(batch, joint, batch.voteFrom(vote), q);
    else q.set(marginal);
    const abstention = vote < 0 || isRule ? undefined : this.#host.abstentionOf(worker);
    if (abstention) weighFiring(q, 0, abstention, !Number.isNaN(answer), -1);
    if (firing) q[answer] *= Math.exp(-evidence.weight[vote] * firing);
    if (abstention || firing) normalise(q, q.length);
    const given = Number.isNaN(answer) ? ABSTENTION : answer | 0;
    // With many classes, a worker keeps only what they have shown, and is taken to be as good at one as at another.
    const hasFew = q.length <= FEW_CLASSES;
    judgeClass(given, q, hasFew ? 0 : LEAST_SHOWN, out);
    out.lift = given === ABSTENTION ? 0 : belief.crowd[given] - out.agreement;
    out.sorts = hasFew ? q : ONE_SORT;
    out.ownSort = hasFew ? given : 0;
  }

  skillOf(tally: Tally): ClassSkill {
    return new ClassSkill(tally, this.#host.classes.names.length, this.#job);
  }

  statusOf(skill: ClassSkill, standing: Standing): WorkerStatus {
    return statusOf(skill, standing);
  }

  figuresOf(skill: ClassSkill, _: number, status: WorkerStatus, before: WorkerStatus): () => WorkerFigures {
    const { classes, settings } = this.#host;
    const shares = this.#host.classShares();
    return () => {
      const names = classes.names.slice(0, shares.length);
      const { counts, confusion } = skill;
      const swaps = status === 'swapped' ? swapsOf(skill, before) : [];
      const profile = profileOf(counts, status);
      const isWhole = settings.confusion === 'matrix' && names.length <= LIMITS.classes;
      return {
        profile,
        bits: rounded(bitsOf(shares, confusion)),
        swaps: swaps.map(([truth, answer]) => ({ truth: names[truth], answer: names[answer] })),
        correctedAccuracy: swaps.length > 0 ? rounded(correctedAccuracy(skill, swaps)) : null,
        favourite: profile === 'one-answer' ? names[greatest(counts.answers)] : undefined,
        classes: isWhole ? names : [],
        confusion: isWhole ? () => matrixOf(confusion).map(roundedRow) : undefined,
        mistakes: isWhole ? null : commonestMistakes(skill, names),
      };
    };
  }

  abstentionOf({ counts }: ClassSkill): number[] | undefined {
    return abstentionRates(counts);
  }

  /** Only the default model has biases that could mislead it, and only with few classes. */
  exposuresIn(eachTask: (visit: Visit) => void): Map<number, number[] | undefined> {
    const { length } = this.#host.classes.names;
    return this.#learning.contest && length <= FEW_CLASSES
      ? exposuresIn(eachTask, length)
      : new Map<number, undefined>();
  }

  onlyAnswerOf({ only }: ClassSkill): number | undefined {
    return only;
  }

  chanceOfAgreeing({ counts: { cells, joint, votes } }: ClassSkill, { confusion }: ClassSkill): number {
    // A bare count is sure of whatever one voter says, and so cannot tell how often anyone is right.
    if (this.#host.settings.model === 'majority') return 1;
    const agreed = (mass: number, cell: number): number =>
      mass * chanceIn(confusion, cells.truth[cell], cells.answer[cell]);
    return joint.reduce((sum, mass, cell) => sum + agreed(mass, cell), 0) / votes;
  }

  chanceOfMistake({ confusion }: ClassSkill, truth: number, answer: number): number {
    return chanceIn(confusion, truth, answer);
  }

  /** It costs the classes for each vote. */
  shutOut(sample: Sample<ClassSkill>): boolean[] | undefined {
    return this.#host.classes.names.length <= LIMITS.classes
      ? shutOut(sample.skills, sample.eachTask)
      : undefined;
  }

  /** Among many classes guesses seldom agree, and so cannot drown those who know. */
  coreOf({ skills, eachTask }: Sample<ClassSkill>): boolean[] | undefined {
    return this.#host.classes.names.length <= FEW_CLASSES ? coreOf(skills, eachTask) : undefined;
  }
}

/** Those that come to at least half a vote. */
function commonestMistakes({ counts, confusion }: ClassSkill, names: string[]): WorkerRecord['mistakes'] {
  const { cells, joint, classes, sureness } = counts;
  const shown: number[] = [];
  for (let cell = classes; cell < joint.length; cell++) if (joint[cell] * sureness >= 0.5) shown.push(cell);
  return shown
    .sort((a, b) => joint[b] - joint[a])
    .slice(0, MISTAKES_LISTED)
    .map((cell) => ({
      truth: names[cells.truth[cell]],
      answer: names[cells.answer[cell]],
      votes: rounded(joint[cell]),
      chance: rounded(chanceIn(confusion, cells.truth[cell], cells.answer[cell])),
    }));
}

/** Rounds in place. The largest cell takes up the rounding, so that the row still sums to 1. */
function roundedRow(row: number[]): number[] {
  let total = 0;
  let largest = 0;
  for (let z = 0; z < row.length; z++) {
    total += row[z] = rounded(row[z]);
    if (row[z] > row[largest]) largest = z;
  }
  row[largest] = rounded(row[largest] + 1 - total);
  return row;
}
