import { LIMITS } from '../../messages/limits.js';
import { quote } from '../decode-error.js';
import { listed } from './file-report.js';

/** What statistics packages and spreadsheets write for a missing value. */
export const MISSING_VALUE = /^(na|n\/a|nan|null|<na>|#n\/a|#value!|#ref!|#name\?|#div\/0!)$/i;

/** The distinct labels of some files, for warnings of those that were probably not meant as classes. */
export class LabelsSeen {
  readonly #labels = new Set<string>();
  readonly #voted = new Set<string>();

  add(label: string, isVote: boolean): void {
    if (this.#voted.has(label) || this.#labels.size >= 4 * LIMITS.classes) return;
    this.#labels.add(label);
    if (isVote) this.#voted.add(label);
  }

  warnings(declared: readonly string[] | undefined): string[] {
    const alike = new Map<string, string[]>();
    for (const label of new Set([...(declared ?? []), ...this.#labels])) {
      alike.set(essenceOf(label), [...(alike.get(essenceOf(label)) ?? []), label]);
    }
    const twins = [...alike.values()]
      .filter((labels) => labels.length > 1 && !labels.every((label) => declared?.includes(label)))
      .map(
        (labels) =>
          `the labels ${listed(labels.map(quote))} differ only in case, spacing or form, and were not merged`,
      );
    const missing = [...this.#labels]
      .filter((label) => !declared && MISSING_VALUE.test(label))
      .map(
        (label) =>
          `the label ${quote(label)} was read as a class; if it means no answer, name it with --missing`,
      );
    return [...twins, ...missing, ...(declared ? [] : this.#unvoted())]
      .slice(0, 10)
      .map((warning) => `warning: ${warning}`);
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
    .replace(/[\s\p{C}_]|\.$/gu, '');
  return bare.replace(/^(-?\d+)\.0+$/, '$1');
}
