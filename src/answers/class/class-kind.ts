import type { ClassSkill } from '../../quality/classes/skill.js';
import type { AnswerKind, Host } from '../kind.js';
import { ClassAdvice } from './advice.js';
import { ClassAnswers } from './answers.js';
import { ClassJudging } from './judging.js';
import { ClassLabels, type ClassBelief } from './labels.js';
import { ClassLearning } from './learning.js';

/** One class a task. An answer's code is the index of its class, and a prior's term has a log likelihood for each. */
export function classKind(host: Host): AnswerKind<ClassBelief, ClassSkill> {
  const learning = new ClassLearning(host);
  const labels = new ClassLabels(host, learning);
  return {
    answers: new ClassAnswers(host.classes, learning),
    labels,
    learning,
    judging: new ClassJudging(host, learning),
    advice: new ClassAdvice(host, labels),
  };
}
