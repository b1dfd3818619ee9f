// What a vote carries beside its answer, as one small integer that is 0 for a plain vote. From the lowest bits up: whether
// it stands, the chance in sevenths that its worker was guessing, its stated confidence in hundredths, and its segment.
const [LAPSE_AT, CONFIDENCE_AT, SEGMENT_AT] = [2, 5, 12];
const LAPSES = 7;
/** A smaller chance of guessing is within the ordinary scatter of a sound worker. */
const LEAST_LAPSE = 0.35;

/** The whole marks of what is no answer. */
export const ABSTAINED = 1;
export const RETRACTED = 2;

export function stands(marks: number): boolean {
  return (marks & (ABSTAINED | RETRACTED)) === 0;
}

/** `segment` is -1 when there is none. */
export function marksOf(segment: number, confidence: number | undefined): number {
  const hundredths = confidence === undefined ? 0 : 1 + Math.round(100 * confidence);
  return ((segment + 1) << SEGMENT_AT) | (hundredths << CONFIDENCE_AT);
}

export function withLapse(marks: number, lapse: number): number {
  if (!stands(marks)) return marks;
  return (marks & ~(LAPSES << LAPSE_AT)) | (lapse < LEAST_LAPSE ? 0 : Math.round(LAPSES * lapse) << LAPSE_AT);
}

export function lapseOf(marks: number): number {
  return ((marks >> LAPSE_AT) & LAPSES) / LAPSES;
}

/** -1 when there is none. */
export function segmentOf(marks: number): number {
  return (marks >> SEGMENT_AT) - 1;
}

/** Negative when there is none. */
export function confidenceOf(marks: number): number {
  return (((marks % (1 << SEGMENT_AT)) >> CONFIDENCE_AT) - 1) / 100;
}
