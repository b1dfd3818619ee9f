const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

/** The number that a label spells, or NaN. */
export function numberIn(label: string): number {
  return DECIMAL.test(label) ? Number(label) + 0 : NaN;
}
