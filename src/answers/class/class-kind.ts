import type { ClassSkill } from '../../quality/classes/skill.js';
import type { AnswerKind, Host, Outcome } from '../kind.js';
import { ClassAdvice } from './advice.js';
import { ClassAnswers } from './answers.js';
import type { ClassBelief } from './belief.js';
import { ClassJudging } from './judging.js';
import { ClassLabels } from './labels.js';
import { ClassLearning } from './learning.js';
import { classOutcome } from './outcome.js';

/** One class a task. An answer's code is the index of its class, and an outside term has a log likelihood for each. */
export class ClassKind implements AnswerKind<ClassBelief, ClassSkill> {
  readonly answers: ClassAnswers;
  readonly labels: ClassLabels;
  readonly learning: ClassLearning;
  readonly judging: ClassJudging;
  readonly advice: ClassAdvice;
  readonly outcome: Outcome<ClassBelief>;

  constructor(host: Host) {
    this.learning = new ClassLearning(host);
    this.answers = new ClassAnswers(host.classes, this.learning);
    this.labels = new ClassLabels(host, this.learning);
    this.judging = new ClassJudging(host, this.learning);
    this.advice = new ClassAdvice(host, this.labels);
    this.outcome = classOutcome(this.learning);
  }
}
