import { InputError } from '../../messages/errors.js';
import { type Advice, Doubt, flagsOf, withAdvice, withFlags } from '../doubts/doubt.js';
import { isOtherKind } from '../doubts/kinds.js';
import type { ReadOptions } from './options.js';
import { Pass } from './pass.js';
import type { Source } from './source.js';

const MOST_SETTLED = 40;
const MOST_TRIED = 32;
/** Of larger files, and of pipes, only the start is tried, unless the doubt lay beyond it. */
const MOST_TRIED_WHOLE = 2 << 20;
/** Of the advice for a doubt that other advice leads to. */
const MOST_FOLLOWED = 3;

/** Finds the options with which some files can be read, by trying them. */
export class Trials {
  /** The latest pass, whether or not it started well. */
  pass: Pass | undefined;
  #taken: ReadOptions = {};
  /** The doubts for which a question was left out. */
  #leftOut: Doubt[] = [];
  readonly #failures: string[] = [];
  readonly #sources: Source[];
  readonly #given: ReadOptions;

  constructor(sources: Source[], given: ReadOptions) {
    this.#sources = sources;
    this.#given = given;
  }

  /** The flags that were taken without asking. */
  get settled(): ReadOptions {
    return withFlags(this.#taken, { ignoreColumn: this.#leftOut.map(({ question }) => question!) });
  }

  /** Why each question that was left out was. */
  get leftOut(): string[] {
    return this.#leftOut.map(
      ({ question, message }) =>
        `left out the question ${JSON.stringify(question)}: ${message} --question reads it by itself.`,
    );
  }

  /** A pass whose start leaves no doubt. Sure advice is followed, unless it would overrule a flag. */
  async start(): Promise<Pass> {
    for (let round = 0; ; round++) {
      const pass = (this.pass = new Pass(this.#sources, withFlags(this.#given, this.settled)));
      try {
        await pass.start();
        return pass;
      } catch (error) {
        pass.close();
        if (!(error instanceof Doubt && round < MOST_SETTLED && this.#canRestart && this.#settle(error)))
          throw error;
      }
    }
  }

  /** `error`, with those of its advice that work. `isLate` says that it showed only after the start. */
  async advised(error: unknown, isLate: boolean): Promise<unknown> {
    if (!(error instanceof Doubt)) return error;
    const working: Advice[] = [];
    for (const advice of error.advice.slice(0, MOST_TRIED)) {
      // A pipe that has been read on cannot be tried again.
      working.push(...(this.#canRestart ? await this.#tried(advice, isLate, true) : [advice]));
    }
    const distinct = new Map(working.toReversed().map((advice) => [flagsOf(advice.options), advice]));
    const shown = working.filter((advice) => distinct.get(flagsOf(advice.options)) === advice);
    // If no flag helps because the answers are of another kind, that is the cause to give.
    const cause = shown.length === 0 ? this.#failures.find(isOtherKind) : undefined;
    if (cause !== undefined) return new InputError(cause);
    // The dashboard offers the advice as buttons, and finds it in the cause.
    return new InputError(withAdvice(error.message, shown), { cause: new Doubt(error.message, shown) });
  }

  get #canRestart(): boolean {
    return this.#sources.every(({ canRestart }) => canRestart);
  }

  /** Leaves out the doubt's question, or takes its sure advice. False if it can do neither. */
  #settle(doubt: Doubt): boolean {
    if (doubt.question !== undefined && this.pass?.reports.some(({ questions }) => questions.size > 1)) {
      this.#leftOut.push(doubt);
      return true;
    }
    const isNew = ([key, value]: [string, unknown]): boolean =>
      (this.#given[key as keyof ReadOptions] === undefined || key === 'header') &&
      this.#taken[key as keyof ReadOptions] !== value;
    const sure = doubt.advice.find(({ isSure, options }) => isSure && Object.entries(options).every(isNew));
    if (!sure) return false;
    this.#taken = withFlags(this.#taken, sure.options);
    // A question that was left out for being of this kind now fits.
    const { answer } = sure.options;
    const fits = ({ isSure, options }: Advice): boolean => isSure === true && options.answer === answer;
    if (answer) this.#leftOut = this.#leftOut.filter(({ advice }) => !advice.some(fits));
    return true;
  }

  /** The advice if a reading with it succeeds, or else with the further flags that make it succeed. */
  async #tried(advice: Advice, isLate: boolean, mayAdd: boolean): Promise<Advice[]> {
    const trial = new Trials(this.#sources, withFlags(this.#given, advice.options));
    try {
      const pass = await trial.start();
      const bytes = this.#sources.reduce((sum, { size }) => sum + (size ?? Infinity), 0);
      if (isLate || bytes <= MOST_TRIED_WHOLE) {
        for await (const chunk of pass.votes()) void chunk;
        pass.finish();
      }
      return pass.reports.some(({ taken }) => taken.votes > 0) ? [advice] : [];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (!isInformative(advice)) return [];
      this.#failures.push(error.message);
      const further = error instanceof Doubt && mayAdd ? error.advice : [];
      const found: Advice[] = [];

      for (const { options, meaning } of further.filter(isInformative).slice(0, MOST_FOLLOWED)) {
        const both = {
          options: withFlags(advice.options, options),
          meaning: [advice.meaning, meaning].filter(Boolean).join('; '),
        };
        found.push(...(await this.#tried(both, isLate, false)));
      }
      return found;
    } finally {
      trial.pass?.close();
    }
  }
}

/** Whether it says what a file holds. A flag that only overrules a doubt would make any other advice succeed. */
function isInformative({ options }: Advice): boolean {
  return !options.asIs && !options.wide && !options.answer && options.repeats === undefined;
}
