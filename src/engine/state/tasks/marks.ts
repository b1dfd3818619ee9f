// What a vote carries beside its answer, as one small integer that is 0 for a plain vote. From the lowest bits up: whether
// it stands, the chance in sevenths that its worker was guessing, its stated confidence in hundredths, its segment,
// whether that is only its task's, and whether it accepted or overruled an answer that it was shown.
const [LAPSE_AT, CONFIDENCE_AT, SEGMENT_AT] = [2, 5, 12];
const LAPSES = 7;
const SEGMENTS = 1023;
const INHERITED = 1 << 22;
export const ACCEPTED = 1 << 23;
export const OVERRULED = 1 << 24;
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
  return ((marks >> SEGMENT_AT) & SEGMENTS) - 1;
}

/** The segment that the vote itself named, or -1. */
export function ownSegmentOf(marks: number): number {
  return marks & INHERITED ? -1 : segmentOf(marks);
}

/** Gives a vote that names no segment that of its task, which is -1 when there is none. */
export function inheriting(marks: number, segment: number): number {
  if (!stands(marks) || ownSegmentOf(marks) >= 0) return marks;
  const bare = marks & ~(INHERITED | (SEGMENTS << SEGMENT_AT));
  return segment < 0 ? bare : bare | INHERITED | ((segment + 1) << SEGMENT_AT);
}

/** Whether the vote was shown an answer. */
export function isReview(marks: number): boolean {
  return (marks & (ACCEPTED | OVERRULED)) !== 0;
}

export function isAccepted(marks: number): boolean {
  return (marks & ACCEPTED) !== 0;
}

/** Negative when there is none. */
export function confidenceOf(marks: number): number {
  return (((marks % (1 << SEGMENT_AT)) >> CONFIDENCE_AT) - 1) / 100;
}
