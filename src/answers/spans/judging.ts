// A vote's agreement is its expected F1 against the spans that the task has. An empty vote's is the chance of none.
import { sigmoid } from '../../maths/chances.js';
import { clamp, sumOf } from '../../maths/numbers.js';
import { rounded } from '../../maths/rounding.js';
import { LENIENCE } from '../../quality/workers/skill.js';
import type { Judging } from '../kind.js';
import { JUDGING_BY_MARKS, shareOfF1, tallyMarks, type MarkingSkill } from '../parts/marking.js';
import { findingOf, type Finding, type SpansBelief } from './belief.js';
import type { SpansLearning } from './learning.js';
import { chanceOfMatch, firstFrom, marksIn, type Mark } from './marks.js';
import { CROWD, type SpansModel } from './model/model.js';

/** One who marks the right places by this lead over a guess reads the task, however far off their edges are. */
const LEAST_NEAR = 0.1;
/** The candidates by which sureness is measured. */
const MOST_SAMPLED = 200;

export function spansJudging(learning: SpansLearning): Judging<SpansBelief, MarkingSkill> {
  return {
    ...JUDGING_BY_MARKS,
    statusOf(skill, standing) {
      const status = JUDGING_BY_MARKS.statusOf(skill, standing);
      const least = standing.status === 'spammer' ? LENIENCE * LEAST_NEAR : LEAST_NEAR;
      return status === 'spammer' && skill.near > least ? 'unknown' : status;
    },
    judge(_, belief, vote, __, ___, out, detail): void {
      const { model } = learning;
      const { input, finding } = belief;
      const voter = input.gold ? -1 : input.voters.findIndex((one) => one.vote === vote);
      const others = voter < 0 ? finding : findingOf(belief, model, voter);
      const marks = marksIn(detail);
      const right = marks.map((mark) => chanceOfMatch(mark, finding.candidates));
      const byOthers = voter < 0 ? right : marks.map((mark) => chanceOfMatch(mark, others.candidates));
      out.agreement = expectedF1(byOthers, others);
      out.lift = expectedF1(right, finding) - out.agreement;
      out.chance = clamp(guessOf(marks, others.spans, model), 0.01, 0.99);
      out.sureness = surenessOf(others);
      const matched = sumOf(right);
      tallyMarks(out, marks.length, finding.spans, matched, nearnessOf(marks, others, input.length));
    },
    figuresOf:
      ({ errors }) =>
      () => ({
        own: errors && {
          ...errors,
          precision: rounded(1 - errors.invented),
          recall: rounded(1 - errors.missed),
        },
      }),
  };
}

function expectedF1(chances: readonly number[], { spans, none }: Finding): number {
  if (chances.length === 0) return none;
  return clamp(chances.reduce((sum, chance) => sum + shareOfF1(chance, chances.length, spans), 0));
}

/** Of the same spans, put anywhere. A span that starts in the right place ends in it about half of the time. */
function guessOf(marks: readonly Mark[], spans: number, model: SpansModel): number {
  if (marks.length === 0) return sigmoid(model.crowdTerm(CROWD.empty));
  const starts = sigmoid(model.crowdTerm(CROWD.truth));
  return marks.reduce(
    (sum, { c }) => sum + shareOfF1((starts * model.shares[c]) / 2, marks.length, spans),
    0,
  );
}

/** The expected F1 of one draw of the truth against another. */
function surenessOf({ candidates, spans, hidden, none }: Finding): number {
  let [same, all] = [0, 0];
  for (let at = 0; at < candidates.length; at += Math.ceil(candidates.length / MOST_SAMPLED)) {
    same += candidates[at].chance * chanceOfMatch(candidates[at], candidates);
    all += candidates[at].chance;
  }
  return clamp(none ** 2 + (all > 0 ? (1 - none ** 2) * (1 - hidden / spans) * (same / all) : 0));
}

/** F1 over tokens or characters, whatever their classes, less that of as many put anywhere. */
function nearnessOf(marks: readonly Mark[], { candidates }: Finding, length: number): number {
  let [given, there, both] = [0, 0, 0];
  /** The stretches that the vote covers, each with the length of those before it. */
  const covered: { start: number; end: number; before: number }[] = [];
  for (const { start, end } of marks) {
    const from = Math.max(start, covered.at(-1)?.end ?? 0);
    if (end <= from) continue;
    covered.push({ start: from, end, before: given });
    given += end - from;
  }
  if (given === 0) return 0;
  const givenBefore = (offset: number): number => {
    const stretch = covered[Math.max(0, firstFrom(offset, covered) - 1)];
    return stretch.before + clamp(offset - stretch.start, 0, stretch.end - stretch.start);
  };
  for (const { start, end, chance } of candidates) {
    there += chance * (end - start);
    both += chance * (givenBefore(end) - givenBefore(start));
  }
  return (2 * (both - there * Math.min(1, given / Math.max(1, length)))) / (given + there);
}
