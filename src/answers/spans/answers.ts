import type { AnswerFields, Span } from '../../messages/answers.js';
import type { TaskContent } from '../../messages/chunk.js';
import { LIMITS } from '../../messages/limits.js';
import type { Rejection } from '../../messages/outcome.js';
import type { Classes } from '../classes.js';
import type { Answer } from '../evidence.js';
import type { Answers } from '../kind.js';
import { fingerprint } from '../parts/fingerprint.js';
import { depthOf, MOST_LAYERS } from './model/nesting.js';
import type { SpansLearning } from './learning.js';
import { distinct, formIn, IN_CHARACTERS, marksIn, packed, type Form, type Mark } from './marks.js';
import { bytesOf, MOST_BYTES, named, spansOfTags, tagsOf } from './written.js';

export function spansAnswers(classes: Classes, learning: SpansLearning): Answers {
  /** An audit's class that no vote has given is -1, so that the rest of the audit still counts. */
  const answerOf = (
    fields: AnswerFields,
    admit: (names: string[]) => Rejection | undefined,
  ): Answer | Rejection => {
    const { tags } = fields;
    const spans = tags ? spansOfTags(tags) : fields.spans;
    if (!spans) return invalid("this project's answers are spans, and the answer has neither tags nor spans");
    const form = {
      tokens: tags?.length ?? IN_CHARACTERS,
      isBare: spans.some(({ start }) => tags?.[start].length === 1),
    };
    const rejection = tooLarge(spans, form) ?? admit([...new Set(spans.map(({ label }) => label))]);
    if (rejection) return rejection;
    const marks = distinct(
      spans.map(({ start, end, label }) => ({ start, end, c: classes.indexOf(label) ?? -1 })),
    );
    return { code: codeOf(marks), detail: packed(form, marks) };
  };
  return {
    maxClasses: LIMITS.manyClasses,
    encode(fields): Answer | Rejection {
      const answer = answerOf(fields, (names) => classes.learn(names));
      learning.grow();
      return answer;
    },
    refuse,
    find: (fields) => answerOf(fields, (names) => classes.check(names)),
    describe: ({ detail }) =>
      named(marksIn(detail), classes.names).map(({ start, end, label }) => `${label} ${start}-${end}`),
    fieldsOf({ detail }): AnswerFields {
      const [form, spans] = [formIn(detail), named(marksIn(detail), classes.names)];
      return form.tokens === IN_CHARACTERS ? { spans } : { tags: tagsOf(spans, form) };
    },
    differ: (one, other) => one !== other,
  };
}

/** It leaves out the form, so that "nothing here" has one code. */
export function codeOf(marks: readonly Mark[]): number {
  const numbers: number[] = [];
  for (const { start, end, c } of marks) numbers.push(start, end, c);
  return fingerprint(numbers);
}

function refuse(
  { tags, spans }: AnswerFields,
  other: Answer | undefined,
  content: TaskContent | undefined,
): Rejection | undefined {
  const theirs = other?.detail === undefined ? undefined : formIn(other.detail).tokens;
  if (tags) {
    if (theirs === IN_CHARACTERS)
      return invalid("the answer has tags, and the task's others are spans of characters");
    const wanted = content?.tokens?.length ?? theirs ?? tags.length;
    const whose = content?.tokens
      ? `the task has ${wanted} tokens`
      : `the task's other answers have ${wanted}`;
    return wanted === tags.length ? undefined : invalid(`the answer has ${tags.length} tags, and ${whose}`);
  }
  if (!spans) return undefined;
  if (theirs !== undefined && theirs !== IN_CHARACTERS)
    return invalid("the answer has spans of characters, and the task's others are tags");
  if (content?.text === undefined) return undefined;
  const length = content.text.length - (content.text.match(/[\u{10000}-\u{10ffff}]/gu)?.length ?? 0);
  const at = spans.findIndex(({ end }) => end > length);
  return at < 0
    ? undefined
    : invalid(`span ${at + 1} ends at ${spans[at].end}, and the task's text has ${length} characters`);
}

function tooLarge(spans: readonly Span[], form: Form): Rejection | undefined {
  if (spans.reduce((sum, span) => sum + bytesOf(span, form), 0) > MOST_BYTES)
    return {
      reason: 'limit',
      message: `the answer's spans would take more than ${MOST_BYTES} bytes in a label`,
    };
  if (form.tokens === IN_CHARACTERS && depthOf(spans) > MOST_LAYERS)
    return { reason: 'limit', message: `more than ${MOST_LAYERS} of the answer's spans cover one character` };
  return undefined;
}

function invalid(message: string): Rejection {
  return { reason: 'invalid', message };
}
