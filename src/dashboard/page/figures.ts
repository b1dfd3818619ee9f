// The page is in English, so its numbers are too.
const WHOLE = new Intl.NumberFormat('en', { maximumFractionDigits: 0 });
const BRIEF = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 3 });
const LOOSE = new Intl.NumberFormat('en', { maximumFractionDigits: 3 });

export const count = (value: number): string => WHOLE.format(value);
export const brief = (value: number): string => BRIEF.format(value);
export const loose = (value: number): string => LOOSE.format(value);
export const decimal = (value: number): string =>
  value
    .toFixed(2)
    .replace(/^-(0\.00)$/, '$1')
    .replace('-', '−');

/** Rounding never turns "nearly all" into all, or "a few" into none. */
export function percent(share: number, digits = 0): string {
  const step = 10 ** -digits;
  const text = (share * 100).toFixed(digits);
  if (share < 1 && Number(text) === 100) return `>${(100 - step).toFixed(digits)}%`;
  if (share > 0 && Number(text) === 0) return `<${step.toFixed(digits)}%`;
  return `${text}%`;
}

/** A share as a CSS length. */
export function extent(share: number): string {
  return `${(Math.max(0, Math.min(1, share)) * 100).toFixed(2)}%`;
}

export function counted(value: number, noun: string): string {
  return `${count(value)} ${noun}${value === 1 ? '' : 's'}`;
}

export function titled(word: string): string {
  return word[0].toUpperCase() + word.slice(1);
}

export function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

/** A score from 0 to 1, as one out of 100. */
export function outOf100(score: number): string {
  return String(Math.round(100 * score));
}
