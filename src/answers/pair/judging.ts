// Between items that are nearly equal, the best worker is right half the time. So a vote is held against what a
// careful worker would be expected to say, and a comparison counts towards a verdict as far as that is one-sided.
import type { WorkerStatus } from '../../messages/records.js';
import { normalBelow } from '../../maths/chances.js';
import { clamp } from '../../maths/numbers.js';
import { rounded } from '../../maths/rounding.js';
import { wilson } from '../../quality/estimate.js';
import type { Judgement } from '../../quality/workers/judgement.js';
import {
  LEAST_TO_ACCUSE,
  statusByAgreement,
  type Skill,
  type Standing,
} from '../../quality/workers/skill.js';
import { ownSumsOf, type Tally } from '../../quality/workers/tallies.js';
import type { Evidence } from '../evidence.js';
import type { Judging, WorkerFigures } from '../kind.js';
import type { Lead } from './lead.js';
import type { PairLearning } from './learning.js';
import { LEFT, RIGHT, TIED } from './model.js';

/** A tally's keys. The first three count the answers. With w the expected margin for the side that was chosen: w and w^2. */
const [MARGIN, SQUARES, KEYS] = [3, 4, 5];
/** Drift is watched apart on comparisons below, between and above these margins, since routing makes them ever closer. */
const SORTS = [0.3, 0.7];
/** The informedness that is credited to a worker who follows the ranking as closely as a careful one does. */
const CAREFUL = 0.7;
/** The share of ties that shows a worker to choose none, where the crowd does choose. */
const ONLY_TIES = 0.95;

export interface PairSkill extends Skill {
  /** By answer: its share of their votes. */
  shares: number[];
}

export class PairJudging implements Judging<Lead, PairSkill> {
  readonly #learning: PairLearning;
  readonly #amounts = new Float64Array(KEYS);

  constructor(learning: PairLearning) {
    this.#learning = learning;
  }

  /** A tie is neither right nor wrong: it has no agreement, and a `chance` of 1 keeps it from the drift filter. */
  judge({ gold }: Evidence, lead: Lead, vote: number, _: number, answer: number, out: Judgement): void {
    const amounts = (out.amounts = this.#amounts.fill(0));
    out.agreement = out.lift = out.sureness = 0;
    out.chance = 1;
    amounts[answer] = 1;
    if (answer === TIED) return;
    const sign = answer === LEFT ? 1 : -1;
    const [mean, variance] = [sign * lead.meanWithout(vote), lead.varianceWithout(vote)];
    const known = gold && (gold.code === TIED ? 0 : gold.code === answer ? 1 : -1);
    const slope = this.#learning.scale;
    const margin =
      known ?? Math.tanh((slope * mean) / Math.sqrt(1 + (Math.PI / 8) * slope * slope * variance) / 2);
    out.agreement = known === undefined ? normalBelow(mean / Math.sqrt(variance)) : (1 + known) / 2;
    if (!gold) out.lift = normalBelow((sign * lead.mean) / Math.sqrt(lead.variance)) - out.agreement;
    out.chance = 0.5;
    out.sureness = (2 * out.agreement - 1) ** 2;
    amounts[MARGIN] = margin;
    amounts[SQUARES] = margin * margin;
    out.ownSort = Number(Math.abs(margin) > SORTS[0]) + Number(Math.abs(margin) > SORTS[1]);
    (out.sorts = out.roomFor(SORTS.length + 1).fill(0))[out.ownSort] = 1;
  }

  skillOf(tally: Tally): PairSkill {
    const { count, agreement, sureness } = tally;
    const sums = ownSumsOf(tally, KEYS);
    const decided = sums[LEFT] + sums[RIGHT];
    // Doubt about the ranking draws every agreement towards a half, by the sureness.
    const accuracy = wilson(0.5 + (agreement - decided / 2) / (sureness + 1), sureness);
    const qualityAt = (right: number): number => clamp(2 * right - 1) ** 2;
    return {
      votes: count,
      sureness: clamp(sureness / Math.max(1, decided), 1e-3),
      evidence: sums[SQUARES] / CAREFUL ** 2,
      agreement: decided > 0 ? agreement / decided : 0.5,
      accuracy,
      quality: {
        value: qualityAt(accuracy.value),
        low: qualityAt(accuracy.low),
        high: qualityAt(accuracy.high),
      },
      informedness: (CAREFUL * sums[MARGIN]) / Math.max(sums[SQUARES], 1e-9),
      error: CAREFUL / Math.sqrt(Math.max(sums[SQUARES], 1e-9)),
      guess: 0.5,
      shares: [LEFT, RIGHT, TIED].map((answer) => sums[answer] / Math.max(1, count)),
      undecided: sums[TIED],
    };
  }

  statusOf(skill: PairSkill, standing: Standing): WorkerStatus {
    const choosesNone = skill.votes >= 2 * LEAST_TO_ACCUSE && skill.shares[TIED] > ONLY_TIES;
    if (choosesNone && standing.isConsensusSound && this.#learning.typical().ties < 2) return 'spammer';
    return statusByAgreement(skill, standing);
  }

  figuresOf({ shares }: PairSkill, worker: number): () => WorkerFigures {
    const { side, slope } = this.#learning.judgeOf(worker);
    const careless = clamp(1 - slope / this.#learning.scale);
    return () => ({ own: { bias: rounded(side), careless: rounded(careless), ties: rounded(shares[TIED]) } });
  }

  chanceOfAgreeing({ shares: one }: PairSkill, { shares: other }: PairSkill): number {
    return one.reduce((sum, share, answer) => sum + share * other[answer], 0);
  }

  chanceOfMistake({ shares, accuracy }: PairSkill, _: number, answer: number): number {
    return answer === TIED ? shares[TIED] : Math.min(0.99, 2 * shares[answer] * (1 - accuracy.value));
  }
}
