import type { AnswerFields } from '../../messages/answers.js';
import { LIMITS } from '../../messages/limits.js';
import type { Rejection } from '../../messages/outcome.js';
import type { Classes } from '../classes.js';
import type { Answer } from '../evidence.js';
import type { Answers } from '../kind.js';
import { fingerprint, NOTHING } from '../parts/fingerprint.js';
import type { LabelsLearning } from './learning.js';
import { labelsIn } from './model.js';

export const JOINT = '|';
/** A record names every class, and the chosen ones twice more. `FEW` names cannot take this many bytes. */
const [MOST_BYTES, FEW] = [100_000, 50];
const TOO_LARGE: Rejection = { reason: 'limit', message: `labels take more than ${MOST_BYTES} bytes` };
const MISSING: Rejection = {
  reason: 'invalid',
  message: "this project's answers are lists of labels, and labels is missing",
};

export function labelsAnswers(classes: Classes, learning: LabelsLearning): Answers {
  const describe = ({ detail }: Answer): string[] => namesOf(labelsIn(detail), classes);
  /** An audit's class that no vote has given is -1, so that the rest of the audit still counts. */
  const answerOf = (names: readonly string[]): Answer => {
    if (names.length === 0) return { code: NOTHING };
    const detail = names.map((name) => classes.indexOf(name) ?? -1).sort((a, b) => a - b);
    return { code: fingerprint(detail), detail };
  };
  return {
    maxClasses: LIMITS.manyClasses,
    encode(fields): Answer | Rejection {
      const names = namesIn(fields, classes);
      if (!names) return MISSING;
      if (names.length > FEW && Buffer.byteLength(JSON.stringify(names)) > MOST_BYTES) return TOO_LARGE;
      if (names.every((name) => classes.indexOf(name) !== undefined)) return answerOf(names);
      const rejection = classes.learn(names);
      learning.grow();
      return rejection ?? answerOf(names);
    },
    find(fields): Answer | Rejection {
      const names = namesIn(fields, classes);
      return names ? (classes.check(names) ?? answerOf(names)) : MISSING;
    },
    describe,
    fieldsOf: (answer) => ({ labels: describe(answer) }),
    differ: (one, other) => one !== other,
  };
}

/** Sorted, so that they do not depend on which class the project saw first. */
export function namesOf(labels: readonly number[], { names }: Classes): string[] {
  return labels.flatMap((c) => (c < 0 ? [] : [names[c]])).sort();
}

/** A `label` is read as a record writes it, unless it is the name of a class. */
function namesIn({ labels, label }: AnswerFields, classes: Classes): readonly string[] | undefined {
  if (label === undefined) return labels;
  if (classes.indexOf(label) !== undefined) return [label];
  return [...new Set(label.split(JOINT))].filter((name) => name !== '');
}
