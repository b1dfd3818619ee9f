/** A number in decimal digits. `Number` alone would also take "", "0x10" and "Infinity". */
export const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

/** The number that a text spells, or NaN. */
export function numberIn(text: string): number {
  return DECIMAL.test(text) ? Number(text) + 0 : NaN;
}
