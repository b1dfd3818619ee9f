import { LABEL_STATUSES, type LabelRecord, type LabelStatus } from '../messages/records.js';

/** Probabilities are published in millionths, which sum exactly and hide the noise of the last bits. */
export const UNIT = 1_000_000;

/** A label as it was last published. */
export interface Label {
  label: number;
  status: LabelStatus;
  votes: number;
  /** Each class's probability in millionths. Classes that came later are missing. */
  shares: number[];
  tie: boolean;
  /** How many of the likeliest classes are plausible. */
  plausible: number;
  calibrated: boolean;
}

export type SavedLabel = [
  label: number,
  status: number,
  votes: number,
  shares: number[],
  tie: boolean,
  plausible: number,
  calibrated: boolean,
];

export function saveLabel({ label, status, votes, shares, tie, plausible, calibrated }: Label): SavedLabel {
  return [label, LABEL_STATUSES.indexOf(status), votes, shares, tie, plausible, calibrated];
}

export function loadLabel([label, status, votes, shares, tie, plausible, calibrated]: SavedLabel): Label {
  return { label, status: LABEL_STATUSES[status], votes, shares, tie, plausible, calibrated };
}

/** Only gold rules a class out. The likeliest class takes up the rounding. */
export function sharesOf(posterior: Float64Array, isGold: boolean): number[] {
  const shares = new Array<number>(posterior.length);
  let total = 0;
  let best = 0;
  for (let c = 0; c < posterior.length; c++) {
    total += shares[c] = Math.max(isGold ? 0 : 1, Math.round(posterior[c] * UNIT)) | 0;
    if (shares[c] > shares[best]) best = c;
  }
  shares[best] += UNIT - total;
  return shares;
}

export function isSameLabel(a: Label | undefined, b: Label | undefined): boolean {
  if (!a || !b) return a === b;
  for (let c = 0; c < b.shares.length; c++) if (a.shares[c] !== b.shares[c]) return false;
  return (
    a.votes === b.votes &&
    a.label === b.label &&
    a.status === b.status &&
    a.tie === b.tie &&
    a.plausible === b.plausible &&
    a.calibrated === b.calibrated
  );
}

export function labelRecord(
  project: { name: string; classes: { names: string[] } },
  task: { id: string; revision: number },
  { label, status, votes, shares, tie, plausible, calibrated }: Label,
  classes = project.classes.names.length,
): LabelRecord {
  const { names } = project.classes;
  const probabilities: Record<string, number> = {};
  for (let c = 0; c < classes; c++) {
    const value = c < shares.length ? shares[c] / UNIT : 0;
    if (names[c] !== '__proto__') probabilities[names[c]] = value;
    else
      Object.defineProperty(probabilities, names[c], {
        value,
        enumerable: true,
        writable: true,
        configurable: true,
      });
  }
  return {
    type: 'label',
    project: project.name,
    task: task.id,
    label: names[label],
    confidence: shares[label] / UNIT,
    probabilities,
    votes,
    status,
    revision: task.revision,
    tie,
    plausible: likeliest(shares, plausible, names),
    calibrated,
  };
}

function likeliest(shares: number[], count: number, names: string[]): string[] {
  const isBefore = (a: number, b: number): boolean =>
    shares[a] > shares[b] || (shares[a] === shares[b] && names[a] < names[b]);
  const chosen = new Array<string>(count);
  for (let rank = 0, last = -1; rank < count; rank++) {
    let next = -1;
    for (let c = 0; c < shares.length; c++) {
      if ((last < 0 || isBefore(last, c)) && (next < 0 || isBefore(c, next))) next = c;
    }
    chosen[rank] = names[(last = next)];
  }
  return chosen;
}
