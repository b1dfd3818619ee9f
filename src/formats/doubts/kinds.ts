import type { AnswerName } from '../../messages/answers.js';
import { groupedBy } from '../counting.js';
import type { OtherKind, ReadOptions } from '../files/options.js';
import { FORMATS, formatOf, OTHER_KINDS } from '../layouts/answers/formats.js';
import { type Advice, type Doubt, flagsOf } from './doubt.js';
import type { Evidence } from './evidence.js';

/** Why a file is not read as it was begun. `seen` says what shows its kind, and `asked` is the kind that is fixed. */
export function whyOtherKind(kind: OtherKind, seen: string, asked?: AnswerName): string {
  const clash = asked === undefined ? '' : `, but the project's kind of answer is ${asked}`;
  return `its answers are ${FORMATS[kind].noun} (${seen})${clash}`;
}

export function isOtherKind(message: string): boolean {
  return message.includes(': its answers are ');
}

export function readAs(kind: OtherKind, isSure: boolean, more?: ReadOptions): Advice {
  return { options: { answer: kind, ...more }, meaning: `read them as ${FORMATS[kind].noun}`, isSure };
}

/** Votes that were read as classes are of another kind, or those of another kind were read in the wrong way. */
export function doubtKind({ head, isDeclared }: Evidence, options: ReadOptions): Doubt | undefined {
  const format = formatOf(options.answer);
  for (const votes of groupedBy(head, ({ project }) => project)) {
    const doubt = format?.doubt?.(votes, options);
    if (doubt) return doubt;
    if (format || isDeclared || options.asIs) continue;
    const { file, project } = votes[0];
    for (const kind of OTHER_KINDS) {
      const sign = FORMATS[kind].shownBy?.(votes, options);
      // Whoever asks for classes has settled a mere doubt.
      if (!sign || (options.answer && !sign.isSure)) continue;
      const advice = readAs(kind, sign.isSure, sign.options);
      if (sign.isHint) {
        file.note(
          `the labels were read as classes; if they are ${FORMATS[kind].noun} (${sign.seen}), pass ${flagsOf(advice.options)}`,
        );
        continue;
      }
      const asClasses: Advice = {
        options: { asIs: true },
        meaning: "each row's label is a class, and a worker's last stands",
      };
      return file.doubt(whyOtherKind(kind, sign.seen, options.answer), [advice, asClasses], {
        question: file.questions.get(project),
      });
    }
  }
  return undefined;
}
