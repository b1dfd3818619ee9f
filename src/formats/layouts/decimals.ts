// Numbers as spreadsheets write them, in any country.

type Mark = '.' | ',';

/** With each decimal mark, and perhaps with marks of thousands. */
const WITH_POINT = /^[+-]?([1-9]\d{0,2}(([, '’]\d{3})+|(,\d\d)+,\d{3})|\d*)(\.\d*)?(e[+-]?\d+)?$/i;
const WITH_COMMA = /^[+-]?([1-9]\d{0,2}([. '’]\d{3})+|\d*)(,\d*)?(e[+-]?\d+)?$/i;

/** The mark that some numbers can only be read with, unless others need the other. */
export function decimalOf(texts: string[]): Mark | undefined {
  const needs = (mark: RegExp, other: RegExp): boolean =>
    texts.some((text) => /\d/.test(text) && mark.test(text) && !other.test(text));
  const [comma, point] = [needs(WITH_COMMA, WITH_POINT), needs(WITH_POINT, WITH_COMMA)];
  return comma === point ? undefined : comma ? ',' : '.';
}

/** Whether it has a comma that may be a decimal one, or a mark of thousands. */
export function isUnclear(value: unknown): value is string {
  return typeof value === 'string' && /^[+-]?[1-9]\d{0,2},\d{3}$/.test(value);
}

/** What is no number, or is unclear, is left for the check to name. */
export function numberIn(value: unknown, decimal?: Mark): unknown {
  if (typeof value !== 'string') return value;
  if (decimal !== ',' && /^-?\d+(\.\d+)?$/.test(value)) return Number(value);
  if (decimal === undefined && isUnclear(value)) return value;
  const text = value.normalize('NFKC').replace('−', '-').replace(/ ?%$/, '');
  if (!/\d/.test(text)) return value;
  if (decimal !== ',' && WITH_POINT.test(text)) return Number(text.replace(/[, '’]/g, ''));
  return decimal !== '.' && WITH_COMMA.test(text)
    ? Number(text.replace(/[. '’]/g, '').replace(',', '.'))
    : value;
}
