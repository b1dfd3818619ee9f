// Published figures are rounded, which hides the noise of the last bits.

/** The powers of ten that are exact. A whole number over one of them is the double that its digits spell. */
const POWERS = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/** To millionths. */
export function rounded(value: number): number {
  return Math.round(value * 1e6) / 1e6;
}

/** To the decimal place that holds `step`, and at most to a whole number. */
export function roundedTo(value: number, step: number): number {
  const scale = POWERS[Math.max(0, -Math.floor(Math.log10(step)))] ?? NaN;
  return Math.abs(value) * scale < 2 ** 52 ? Math.round(value * scale) / scale + 0 : value;
}

/** To a thousandth of `unit` or finer, however large that is. */
export function toDecimals(value: number, unit: number): number {
  const places = 3 - Math.floor(Math.log10(unit));
  if (Math.abs(places) > 22 || Math.abs(value) > 1e11 * unit) return Number(value.toPrecision(15));
  const power = POWERS[Math.abs(places)];
  return (places >= 0 ? Math.round(value * power) / power : Math.round(value / power) * power) + 0;
}
