// A worker's figures, for both kinds of shape. They are sums over the worker's judged votes.
import { clamp } from '../../maths/numbers.js';
import { rounded } from '../../maths/rounding.js';
import type { OwnWorkerFields } from '../../messages/records.js';
import { wilson } from '../../quality/estimate.js';
import { skillByAgreement, statusByAgreement, type Skill } from '../../quality/workers/skill.js';
import { ownSumsOf } from '../../quality/workers/tallies.js';
import type { Belief, Judging } from '../kind.js';
import { NOTHING } from '../parts/fingerprint.js';
import type { ShapeLearning } from './learning.js';

/** A figure's sum, and what that is divided by. */
type Ratio = [part: number, whole: number];

/** One vote, held against its task's others. */
export interface Verdict {
  agreement: number;
  /** The same, with an allowance for the other voters' own errors. Nobody is accused or cleared by it. */
  accuracy: number;
  sureness: number;
  missed: Ratio;
  invented: Ratio;
  /** The kind's own figure. */
  manner: Ratio;
}

export interface ShapeSkill extends Skill {
  /** The share of votes that say "nothing here". */
  blank: number;
  /** Each is missing if nothing has shown it. */
  missed?: number;
  invented?: number;
  manner?: number;
}

/** A tally holds four ratios: that of empty votes, and then a verdict's. */
const KEYS = 8;
/** Each other voter takes away this share of the doubt about a picture. */
const WITNESS = 0.6;

/** How sure the voters are without one of them, who may be -1. */
export function surenessOf(voters: readonly { weight: number }[], without: number): number {
  return (
    1 - (1 - WITNESS) ** voters.reduce((sum, { weight }, voter) => sum + (voter === without ? 0 : weight), 0)
  );
}

/** `verdictOn` is given the vote's row of the evidence, or -1 if the vote has no part in the belief. */
export function shapeJudging<B extends Belief>(
  learning: ShapeLearning,
  verdictOn: (belief: B, row: number, detail: unknown) => Verdict,
  mannerOf: (mean: number) => OwnWorkerFields,
): Judging<B, ShapeSkill> {
  return {
    judge(_, belief, row, worker, answer, out, detail): void {
      const { agreement, accuracy, sureness, missed, invented, manner } = verdictOn(belief, row, detail);
      out.chance = learning.chanceOf(worker, answer);
      // With nobody to hold it against, a vote is neither good nor bad.
      out.agreement = sureness > 0 ? clamp(agreement) : out.chance;
      out.lift = sureness > 0 ? clamp(accuracy) - out.agreement : 0;
      out.sureness = sureness;
      out.amounts = out.roomFor(KEYS);
      out.amounts.set([Number(answer === NOTHING), 1, ...missed, ...invented, ...manner]);
    },
    skillOf(tally) {
      const sums = ownSumsOf(tally, KEYS);
      const [blank = 0, missed, invented, manner] = [0, 2, 4, 6].map((key) =>
        sums[key + 1] > 0 ? sums[key] / sums[key + 1] : undefined,
      );
      const skill = skillByAgreement(tally);
      const accuracy = wilson(skill.agreement + tally.lift / Math.max(1, tally.count), skill.evidence);
      return { ...skill, accuracy, blank, missed, invented, manner };
    },
    statusOf: statusByAgreement,
    figuresOf({ missed, invented, manner }) {
      const own: OwnWorkerFields = {
        ...(missed !== undefined && { missed: rounded(clamp(missed)) }),
        ...(invented !== undefined && { invented: rounded(clamp(invented)) }),
        ...(manner !== undefined && mannerOf(manner)),
      };
      return () => ({ own });
    },
    /** Two drawings are never the same by chance, but two workers may well both draw nothing. */
    chanceOfAgreeing: (one, other) => Math.min(one.blank, other.blank),
    chanceOfMistake: ({ blank }, _, answer) => (answer === NOTHING ? blank : 0),
  };
}
