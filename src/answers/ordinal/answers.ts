import { numberIn } from '../../maths/decimal.js';
import type { AnswerFields } from '../../messages/answers.js';
import type { Rejection } from '../../messages/outcome.js';
import { quote } from '../../messages/wording.js';
import { ClassAnswers, labelIn } from '../class/answers.js';
import type { ClassLearning } from '../class/learning.js';
import type { Classes } from '../classes.js';
import type { Answer } from '../evidence.js';
import { isOnScale } from './scale.js';

/** Enough for a scale from 0 to 100. A worker costs the square of this, and a finer scale is better taken as numbers. */
const MOST_CLASSES = 101;

/** Classes that are declared, or else numbers. Two ways to write a number are one class. */
export class OrdinalAnswers extends ClassAnswers {
  override readonly maxClasses: number;
  readonly #classes: Classes;

  constructor(classes: Classes, learning: ClassLearning) {
    super(classes, learning);
    this.#classes = classes;
    this.maxClasses = Math.min(MOST_CLASSES, learning.maxClasses);
  }

  override encode(fields: AnswerFields): Answer | Rejection {
    const named = this.#named(fields);
    const answer = 'reason' in named ? named : super.encode(named);
    if (!('reason' in answer) || answer.reason !== 'limit') return answer;
    return { ...answer, message: `${answer.message}; for a finer scale, use the answer "number"` };
  }

  override find(fields: AnswerFields): Answer | Rejection {
    const named = this.#named(fields);
    return 'reason' in named ? named : super.find(named);
  }

  /** With each class under the project's own name for it. */
  #named(fields: AnswerFields): AnswerFields | Rejection {
    const { oneOf } = fields;
    const label = labelIn(fields);
    if (label !== undefined && this.#classes.indexOf(label) !== undefined) return fields;
    const given = oneOf ?? (label === undefined ? [] : [label]);
    const word = this.#classes.declared ? undefined : given.find((name) => !isOnScale(numberIn(name)));
    if (word !== undefined) {
      const how = 'declare the classes from lowest to highest, with --classes or the setting "classes"';
      return {
        reason: 'unknown_class',
        message: `${quote(word)} is no number, so it has no place in the order: ${how}`,
      };
    }
    const known = [...this.#classes.names, ...given];
    const names = given.map((name) => known.find((other) => numberIn(other) === numberIn(name)) ?? name);
    return oneOf ? { oneOf: names } : { label: names[0] };
  }
}
