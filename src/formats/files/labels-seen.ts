import { LIMITS } from '../../messages/limits.js';
import { listed, quote } from '../../messages/wording.js';
import { shellWord } from '../doubts/doubt.js';

import { isNumber, isSentence, looksLikeFreeText } from '../layouts/hints.js';
import type { ReadOptions } from './options.js';

/** What statistics packages and spreadsheets write for a missing value. */
export const MISSING_VALUE = /^(na|n\/a|nan|null|<na>|#n\/a|#value!|#ref!|#name\?|#div\/0!)$/i;

/** What a program writes when it has no answer. Any of these may also be a class. */
const NO_ANSWER =
  /^(none|nil|undefined|-+|\?+|skip(ped)?|missing|abstain(ed)?|invalid|unparse?able|refus(al|ed)|timeout|(\w+[ _]?)?error(:.*)?)$/i;

/** The distinct labels of some files, for warnings of those that were probably not meant as classes. */
export class LabelsSeen {
  readonly #labels = new Set<string>();
  readonly #voted = new Set<string>();

  add(label: string, isVote: boolean): void {
    if (this.#voted.has(label) || this.#labels.size >= 4 * LIMITS.classes) return;
    this.#labels.add(label);
    if (isVote) this.#voted.add(label);
  }

  remarks({ classes: declared, answer, hasOtherInput }: ReadOptions): string[] {
    const warnings = [
      ...this.#twins(declared),
      ...(declared ? [] : [...this.#marks(), ...this.#sentences(), ...this.#unvoted()]),
    ];
    return [
      ...warnings.slice(0, 10).map((warning) => `warning: ${warning}`),
      ...(!declared && (answer === 'class' || (answer === undefined && !hasOtherInput))
        ? this.#numbers()
        : []),
    ];
  }

  #twins(declared: readonly string[] | undefined): string[] {
    const alike = new Map<string, string[]>();
    for (const label of new Set([...(declared ?? []), ...this.#labels])) {
      alike.set(essenceOf(label), [...(alike.get(essenceOf(label)) ?? []), label]);
    }
    return [...alike.values()]
      .filter((labels) => labels.length > 1 && !labels.every((label) => declared?.includes(label)))
      .map((labels) => {
        const [plain, ...others] = declared
          ? labels
          : labels.toSorted(
              (first, second) =>
                first.length - second.length ||
                Number(second === second.toLowerCase()) - Number(first === first.toLowerCase()),
            );
        const flags = others.slice(0, 4).map((label) => `--relabel ${shellWord(`${label}=${plain}`)}`);
        return `the labels ${listed(labels.map(quote))} differ only in case, spacing or form, and were not merged; ${flags.join(' ')} merges them`;
      });
  }

  #marks(): string[] {
    const labels = [...this.#labels];
    const marks = labels.filter(
      (label) => MISSING_VALUE.test(label) || (NO_ANSWER.test(label) && labels.length > 2),
    );
    // Labelling functions count their classes from 0, and give -1 when they do not fire.
    const hasAbstention =
      labels.length <= 10 &&
      this.#voted.has('-1') &&
      this.#voted.has('0') &&
      labels.every((label) => /^(-1|\d+)$/.test(label));
    return [
      ...marks.map((label) => {
        const word = shellWord(label.includes(',') ? `"${label}"` : label);
        return `the label ${quote(label)} was read as a class; if it means no answer, pass --missing ${word}`;
      }),
      ...(hasAbstention
        ? ['the label "-1" was read as a class; if it means that a rule abstained, pass --abstain -1']
        : []),
    ];
  }

  #sentences(): string[] {
    const labels = [...this.#voted];
    if (!looksLikeFreeText(labels)) return [];
    return [
      `the labels look like free text, such as ${quote(labels.find(isSentence)!)}, and each was read as a class`,
    ];
  }

  #numbers(): string[] {
    const labels = [...this.#voted];
    const isScale = labels.length >= 5 || labels.some((label) => !Number.isInteger(Number(label)));
    if (!isScale || !labels.every(isNumber)) return [];
    return [
      'note: the labels are numbers, and were read as classes with no order; --answer number reads them as amounts, and --answer ordinal as the steps of a scale',
    ];
  }

  /** Known answers that spell the classes another way would make every worker look wrong. */
  #unvoted(): string[] {
    const unvoted = [...this.#labels].filter((label) => !this.#voted.has(label));
    if (unvoted.length === 0 || this.#voted.size === 0) return [];
    const [known, voted] = [unvoted, [...this.#voted]].map((labels) => listed(labels.map(quote), 5));
    return [`known answers or predictions have ${known}, which no vote has; the votes have ${voted}`];
  }
}

function essenceOf(label: string): string {
  const bare = label
    .normalize('NFKC')
    .toLowerCase()
    .replace(/^([*`"']+)(.*[^*`"'])\1$/, '$2')
    .replace(/[\s\p{C}_]|\.$/gu, '');
  return bare.replace(/^(-?\d+)\.0+$/, '$1');
}
