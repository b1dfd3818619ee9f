import type { AnswerKind, Host } from '../kind.js';
import type { MarkingSkill } from '../parts/marking.js';
import { labelsAdvice } from './advice.js';
import { labelsAnswers } from './answers.js';
import { labelsJudging } from './judging.js';
import { LabelsLabels, type LabelsBelief } from './labels.js';
import { LabelsLearning } from './learning.js';

/** Any number of labels a task. An outside term holds log odds, by class. */
export function labelsKind(host: Host): AnswerKind<LabelsBelief, MarkingSkill> {
  const learning = new LabelsLearning(host.classes);
  return {
    answers: labelsAnswers(host.classes, learning),
    labels: new LabelsLabels(host, learning),
    learning,
    judging: labelsJudging(learning),
    advice: labelsAdvice(learning),
    outcome: {
      form: 'bernoulli',
      of({ classes, published, length, unlisted }) {
        const all = host.classes.names.length;
        const chances = new Float64Array(all).fill(unlisted / Math.max(1, all - length));
        for (let at = 0; at < length; at++) chances[classes[at]] = published[at];
        return chances;
      },
    },
  };
}
