// Which labels the audits vouch for. The labels are ranked by a score that owes nothing to the audits, and for each
// top share of them, the claim that it is wrong too often is put to a test (Angelopoulos and others, "Learn then Test").
// The test is a mixture of likelihood ratios. While the claim is true, the chance that this ever reaches 1 / r is at
// most r (Ville's inequality), so the audits may be looked at again after each one.

/** The chance that a certificate is ever wrong. */
export const RISK = 0.1;
/** The top twentieth is tested first, then the top tenth, and so on. */
const LEVELS = 20;
/**
 * The shares of the risk, by the level at which a run of tests starts. A level that passes hands what it has to the
 * next. Few audits can only vouch for many labels, and a hard project can only be vouched for at its top.
 */
const STARTS: Record<number, number> = { 2: 0.04, 6: 0.06, 12: 0.9 };
/** The error rates that the mixture bets on, as parts of the allowed one, and its weights. */
const BETS = [
  [0.1, 0.4],
  [0.3, 0.3],
  [0.5, 0.2],
  [0.75, 0.1],
];
/** Standard errors by which audits may favour a level's better half, before they are taken for no random sample. */
const MOST_SKEW = 3;
/** A forecast adds this many imagined audits, which are wrong at this part of the allowed rate. */
const IMAGINED = { audits: 10, wrong: 0.2 };
/** No more audits than this are asked for. */
const MOST_WANTED = 10_000;

export interface Audited {
  score: number;
  isWrong: boolean;
}

export interface Certificate {
  /** The least score of a certified label, if there is any. */
  least: number | null;
  /** About how many more audits would certify more labels. Null if all are, or if the others are wrong too often. */
  wanted: number | null;
}

export const UNCERTIFIED: Certificate = { least: null, wanted: null };

/** `scores` are those of a sample of all the labels. */
export function certify(audits: Audited[], scores: number[], target: number): Certificate {
  const ranked = scores.toSorted((a, b) => b - a);
  const leastOf = (share: number): number =>
    share === 1 || ranked.length === 0 ? 0 : ranked[Math.ceil(share * ranked.length) - 1];
  const shareOf = (least: number): number => ranked.filter((score) => score >= least).length / ranked.length;
  let certificate = UNCERTIFIED;
  let risk = 0;
  for (let level = 1; level <= LEVELS && ranked.length > 0; level++) {
    risk += RISK * (STARTS[level] ?? 0);
    if (risk === 0) continue;
    const least = leastOf(level / LEVELS);
    const within = audits.filter(({ score }) => score >= least);
    const wrong = within.filter(({ isWrong }) => isWrong).length;
    const middle = leastOf(level / LEVELS / 2);
    const isFair = !isSkewed(within, middle, shareOf(middle) / shareOf(least));
    if (isFair && risk * evidence(within.length, wrong, 1 - target) >= 1) {
      certificate = { least, wanted: null };
      continue;
    }
    const more = Math.ceil(wantedFor(within.length, wrong, 1 - target, risk) / shareOf(least));
    if (isFair && more <= (certificate.wanted ?? MOST_WANTED)) certificate = { ...certificate, wanted: more };
    risk = 0;
  }
  return certificate;
}

/** About how many audits certify the first labels of a project that has none, if its better half is nearly all right. */
export function firstWanted(target: number): number | null {
  const scores = Array.from({ length: LEVELS }, (_, level) => level + 1);
  return certify([], scores, target).wanted;
}

/** Against the claim that labels are wrong at the rate `allowed`, or more. */
function evidence(audits: number, wrong: number, allowed: number): number {
  let mixture = 0;
  for (const [part, weight] of BETS) {
    const ofRight = Math.log((1 - part * allowed) / (1 - allowed));
    mixture += weight * Math.exp(wrong * Math.log(part) + (audits - wrong) * ofRight);
  }
  return mixture;
}

/** The further audits within a level that would pass it, if they were wrong as often as those so far. */
function wantedFor(audits: number, wrong: number, allowed: number, risk: number): number {
  const rate = (wrong + IMAGINED.audits * IMAGINED.wrong * allowed) / (audits + IMAGINED.audits);
  for (let more = 1; more <= MOST_WANTED; more = Math.ceil(1.05 * more)) {
    if (risk * evidence(audits + more, wrong + rate * more, allowed) >= 1) return more;
  }
  return Infinity;
}

/** `share` of the level's labels have a score of `middle` or more. */
function isSkewed(within: Audited[], middle: number, share: number): boolean {
  const above = within.filter(({ score }) => score >= middle).length;
  return above - share * within.length > MOST_SKEW * Math.sqrt(share * (1 - share) * within.length);
}
