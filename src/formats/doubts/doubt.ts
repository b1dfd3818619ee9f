import { InputError } from '../../messages/errors.js';
import type { ReadOptions } from '../files/options.js';

/** Flags that may settle a doubt. None is shown until a trial reading with it has succeeded. */
export interface Advice {
  options: ReadOptions;
  /** What the flags say of the file. */
  meaning: string;
  /** Whether the file leaves no other reading, so that the flags are taken without asking. */
  isSure?: boolean;
}

/** A file cannot be read as it is, or should not be. */
export class Doubt extends InputError {
  constructor(
    message: string,
    readonly advice: Advice[],
    /** The one question of an export that it is about. */
    readonly question?: string,
  ) {
    super(message);
  }
}

export function asIs(meaning: string): Advice {
  return { options: { asIs: true }, meaning };
}

/** `options` after more flags were typed. A flag that may be repeated keeps its earlier values. */
export function withFlags(options: ReadOptions, more: ReadOptions): ReadOptions {
  const ignored = [...(options.ignoreColumn ?? []), ...(more.ignoreColumn ?? [])];
  return { ...options, ...more, ...(ignored.length > 0 && { ignoreColumn: ignored }) };
}

/** Options as they are typed in a shell. */
export function flagsOf(options: ReadOptions): string {
  return Object.entries(options)
    .flatMap(([key, value]: [string, unknown]) => {
      const name = key.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
      if (typeof value === 'boolean') return value ? `--${name}` : `--no-${name}`;
      return [value].flat().map((text) => `--${name} ${shellWord(String(text))}`);
    })
    .join(' ');
}

export function shellWord(text: string): string {
  if (/^[\p{L}\p{N}_.,/:@=+-]+$/u.test(text)) return text;
  return /["$`\\!]/.test(text) ? `'${text.replaceAll("'", "'\\''")}'` : `"${text}"`;
}

export function withAdvice(message: string, advice: Advice[]): string {
  const flags = advice.map(({ options }) => flagsOf(options));
  const width = Math.min(56, Math.max(...flags.map(({ length }) => length)));
  const lines = advice.map(({ meaning }, at) => `\n  ${flags[at].padEnd(width)}   ${meaning}`.trimEnd());
  return lines.length === 0
    ? message
    : `${message} ${lines.length > 1 ? 'Pass one of' : 'Pass'}:${lines.join('')}`;
}
