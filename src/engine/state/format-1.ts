// Reads the records of format 1, which release 0.1.0 wrote, as format 2. Both layouts are spelt out here, and nothing
// is imported, so that no later change to the engine can alter what an old record means.

type Votes = [packed: number[], sets?: number[][]];
type Label = [
  label: number,
  status: number,
  votes: number,
  shares: number[],
  tie: boolean,
  plausible: number,
  calibrated: boolean,
];
type Task = [
  length: number,
  votes: Votes,
  gold: number,
  settledOn: number,
  freshSince: number,
  seen: number,
  judged: number,
  final: number,
  revision: number,
  label?: Label,
];
type Judgements = [
  count: number,
  sharpness: number,
  shared: number,
  contested: number,
  byAnswer: number[][],
  abstained: number[],
  segments?: [segment: number, sums: number[]][],
  confidence?: number[],
];
type Drift = [
  votes: number,
  lapse: number,
  degraded: boolean,
  recent: number,
  credit: number,
  evidence: number,
  task: string,
  first: number,
  agreement: number,
  usual: number[],
];
interface Trust {
  status: string;
  accuracy: number;
  reference: number;
  segments?: Record<number, number>;
  confidence?: { mean: number; slope: number };
  abstains?: number[];
}
type Worker = [
  id: string,
  votes: number,
  goldVotes: number,
  goldRight: number,
  kind: string,
  group: string,
  ring: number,
  banned: boolean,
  published: { votes: number; judged: number; accuracy: number; status: string; tasks: number } | undefined,
  trust: Trust | undefined,
  drift: Drift,
  past: Judgements,
  judgements: Judgements,
];
interface Project {
  settings: string;
  calibration?: { power: number; threshold: number };
  counters: { nextReview: number; lastRound: number };
  tasks: { order: unknown; window: unknown; coincidences: number[] };
}

const KINDS = ['person', 'rule', 'model'];
const STATUSES = ['unknown', 'ok', 'spammer', 'swapped'];
/** Format 2 has this many keys for each class, in a tally and in the sums of agreement. */
const ROW = 4096;

export function fromFormat1(type: string, value: unknown): unknown {
  switch (type) {
    case 'project':
      return project(value as Project);
    case 'task':
      return task(value as Task);
    case 'votes':
      return votes(value as Votes);
    case 'worker':
      return worker(...(value as [Worker, unknown]));
    case 'audit':
      return { label: value };
    case 'ref':
      return ref(value as [number, string, string]);
    default:
      return value;
  }
}

function project(old: Project): unknown {
  const { nextReview, ...counters } = old.counters;
  const { order, window, coincidences } = old.tasks;
  const agreement: [number, number][] = [];
  for (let b = 0; b * b < coincidences.length; b++) {
    for (let a = 0; a <= b; a++) {
      const sum = coincidences[a < b ? b * b + a : b * b + 2 * b];
      if (sum !== 0) agreement.push([a * ROW + b, sum]);
    }
  }
  return {
    ...old,
    settings: JSON.stringify({ answer: 'class', ...(JSON.parse(old.settings) as object) }),
    calibration: old.calibration && { sets: old.calibration },
    // The counters that format 2 added start as they do in a new project.
    counters: {
      ...counters,
      lastJudged: counters.lastRound,
      nextSweep: Math.min(nextReview, counters.lastRound),
    },
    tasks: { order, window, agreement },
  };
}

function task([length, firstPage, gold, , freshSince, seen, judged, final, revision, label]: Task): unknown {
  const head = [length, votes(firstPage), label ? published(label) : null, revision];
  const progress = [freshSince, freshSince, Math.max(seen, final), Math.max(seen, judged), final];
  return [...head, label?.[0] ?? null, ...progress, ...(gold < 0 ? [] : [[gold]])];
}

function published([label, status, count, shares, tie, plausible, calibrated]: Label): unknown {
  return [label, shares[label], [Number(tie), plausible, ...shares], status, count, calibrated, false];
}

/** The low nine bits were 0 for a `oneOf`, 1 for a retraction, 2 for an abstention, and else the class plus 3. */
function votes([packed, sets = []]: Votes): unknown {
  const cells: (number | null)[] = [];
  const details: [number, number[]][] = [];
  for (let at = 0; at < packed.length; at += 2) {
    const answer = packed[at] & 511;
    const marks = answer === 1 || answer === 2 ? 3 - answer : packed[at + 1] << 2;
    cells.push(packed[at] >> 9, marks, answer < 3 ? null : answer - 3);
    if (answer === 0) details.push([at / 2, sets[details.length]]);
  }
  return [cells, details];
}

function worker(old: Worker, parameters: unknown): unknown {
  const [id, count, goldVotes, goldRight, kind, group, ring, banned, report, trust, drift, past, all] = old;
  const { status = 'unknown', accuracy = 0.75, reference, segments, confidence, abstains } = trust ?? {};
  const cells = [
    ...[
      count,
      goldVotes,
      goldRight,
      KINDS.indexOf(kind),
      Number(banned),
      ring,
      STATUSES.indexOf(status),
      accuracy,
    ],
    ...(report
      ? [STATUSES.indexOf(report.status) + 1, report.votes, report.judged, report.accuracy, report.tasks]
      : [0, 0, 0, 0, 0]),
    ...[all[0], 0, 0, 0, 0],
    ...[0, 0, 0, 1],
  ];
  const guess = 1 / Math.max(2, ...all[4].map((row) => row.length));
  const weighting = (segments ?? confidence) && { accuracy, reference, guess, segments, confidence };
  const [judged, lapse, degraded, recent, credit, evidence, runTask, first, agreement, usual] = drift;
  const driftCells = [judged, lapse, Number(degraded), recent, credit, evidence, first, agreement];
  // The one table may hold what a flush added. Reports stay exact; assessments count those votes twice for one lap.
  const tallies = [past, all, past, all].map((sums) => tally(sums, report?.accuracy ?? accuracy));
  return [
    id,
    cells,
    { group, weighting, abstention: abstains },
    [driftCells, runTask, usual],
    tallies,
    parameters,
  ];
}

function tally(
  [count, sharpness, shared, contested, byAnswer, abstained, segments = [], confidence = []]: Judgements,
  accuracy: number,
): number[] {
  if (count === 0 && abstained.length === 0) return [];
  const agreement = byAnswer.reduce((sum, row, z) => sum + (row[z] ?? 0), 0);
  // How likely the votes were with themselves counted was not kept. Their accuracy is the nearest thing.
  const sums = [count, shared, contested, agreement, 0, sharpness, count * accuracy - agreement];
  const add = (firstKey: number, amounts: number[]): void =>
    amounts.forEach((amount, i) => sums.push(firstKey + i, amount));
  for (const [segment, own] of segments.toSorted(([a], [b]) => a - b)) add(-1_000_000 + 2 * segment, own);
  add(-6, confidence);
  [abstained, ...byAnswer].forEach((row, at) => add(at * ROW + 1, row));
  return sums;
}

/** The answer was its class, its classes joined by commas, -1 for an abstention or -2 for a retraction. */
function ref([worker, id, answer]: [number, string, string]): unknown {
  const none = { '-1': 'null', '-2': 'retracted' }[answer];
  return [worker, id, none ?? (answer.includes(',') ? `[${answer}]` : answer)];
}
