import { addTo } from '../../maths/numbers.js';
import type { Skill } from '../../quality/workers/skill.js';
import type { Advice, AnswerKind, Belief, Host } from '../kind.js';
import { adviceByDistance } from '../parts/distance-advice.js';
import { NOTHING } from '../parts/fingerprint.js';
import type { MarkingSkill } from '../parts/marking.js';
import { spansAnswers } from './answers.js';
import type { SpansBelief } from './belief.js';
import { spansJudging } from './judging.js';
import { SpansLabels } from './labels.js';
import { SpansLearning } from './learning.js';
import { marksIn, matchesOf } from './marks.js';

/** Keys of the sums of agreement, beside those of any distance: votes that were compared, and the empty ones. */
const [VOTES, EMPTY] = [-1, -2];

/** Spans of a text, as BIO tags or in characters. */
export function spansKind(host: Host): AnswerKind<SpansBelief, MarkingSkill> {
  const learning = new SpansLearning(host.classes);
  return {
    answers: spansAnswers(host.classes, learning),
    labels: new SpansLabels(host, learning),
    learning,
    judging: spansJudging(learning),
    advice: spansAdvice(),
    readsContent: true,
  };
}

/** Answers to different tasks agree only if both are empty, which is all that alpha need allow for. */
function spansAdvice(): Advice<Belief, Skill> {
  const plain = adviceByDistance('span F1', distance);
  return {
    ...plain,
    addAgreement(sums, answers, weight, details): void {
      plain.addAgreement(sums, answers, weight, details);
      if (answers.length < 2) return;
      addTo(sums, VOTES, weight * answers.length);
      addTo(sums, EMPTY, weight * answers.filter((code) => code === NOTHING).length);
    },
    agreementOf(sums) {
      const agreement = plain.agreementOf(sums);
      const byChance = ((sums.get(EMPTY) ?? 0) / (sums.get(VOTES) || 1)) ** 2;
      const { alpha } = agreement;
      return {
        ...agreement,
        alpha: alpha === null || byChance >= 1 ? null : (alpha - byChance) / (1 - byChance),
      };
    },
  };
}

function distance(one: unknown, other: unknown): number {
  const [first, second] = [marksIn(one), marksIn(other)];
  const all = first.length + second.length;
  return all === 0 ? 0 : 1 - (2 * matchesOf(first, second)) / all;
}
