import type { AnswerFields } from '../../messages/answers.js';
import type { Rejection } from '../../messages/outcome.js';
import type { Classes } from '../classes.js';
import type { Answer } from '../evidence.js';
import type { Answers } from '../kind.js';
import type { ClassLearning } from './learning.js';

const NO_LABEL: Rejection = { reason: 'invalid', message: 'label is missing' };
/** What an audit names, if no vote has. */
const UNKNOWN_CLASS: Answer = { code: -1 };

/** A list of one is that label, since a webhook may be read where nobody knows what kind of answer its project takes. */
export function labelIn({ label, labels }: AnswerFields): string | undefined {
  return label ?? (labels?.length === 1 ? labels[0] : undefined);
}

/** A class is stored as its index. A `oneOf` has no code, and its detail lists its classes. */
export class ClassAnswers implements Answers {
  readonly maxClasses: number;
  readonly #classes: Classes;
  readonly #learning: ClassLearning;
  /** By class, so that a plain vote makes no object. */
  readonly #plain: Answer[] = [];

  constructor(classes: Classes, learning: ClassLearning) {
    this.#classes = classes;
    this.#learning = learning;
    this.maxClasses = learning.maxClasses;
  }

  encode(fields: AnswerFields): Answer | Rejection {
    const { oneOf } = fields;
    const label = labelIn(fields);
    const classes = this.#classes;
    const known = label === undefined ? undefined : classes.indexOf(label);
    if (known !== undefined) return this.#answerOf(known);
    const names = oneOf ?? (label === undefined ? undefined : [label]);
    if (!names) return NO_LABEL;
    const rejection = classes.learn(names);
    if (rejection) return rejection;
    this.#learning.grow();
    const set = [...new Set(names)].map((name) => classes.indexOf(name)!).sort((a, b) => a - b);
    return set.length === 1 ? this.#answerOf(set[0]) : { code: NaN, detail: set };
  }

  find(fields: AnswerFields): Answer | Rejection {
    const label = labelIn(fields);
    if (label === undefined) return NO_LABEL;
    const known = this.#classes.indexOf(label);
    return known === undefined ? (this.#classes.check([label]) ?? UNKNOWN_CLASS) : this.#answerOf(known);
  }

  describe({ code, detail }: Answer): string[] {
    return ((detail as number[] | undefined) ?? [code]).map((c) => this.#classes.names[c]);
  }

  differ(one: number, other: number): boolean {
    return one !== other;
  }

  #answerOf(code: number): Answer {
    while (this.#plain.length <= code) this.#plain.push({ code: this.#plain.length });
    return this.#plain[code];
  }
}
