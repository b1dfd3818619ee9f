// A worker's account for a period. Counts come from the turns of each place, and the accuracy from judging the
// period's votes anew, against other votes and gold alone.
import type { Period, Statement, StatementFlag } from '../../../messages/statements.js';
import { rounded } from '../../../maths/rounding.js';
import { ratingOf } from '../../../quality/workers/rating.js';
import { LEAST_TO_JUDGE } from '../../../quality/workers/skill.js';
import { Tallies } from '../../../quality/workers/tallies.js';
import type { Project } from '../../state/project.js';
import { ABSTAINED, isAccepted, isReview, lapseOf, stands } from '../../state/tasks/marks.js';
import { addTo, judge } from '../../steps/judge.js';
import { Pass } from '../../steps/pass.js';
import type { Held } from '../../steps/reviews/counts.js';
import { asReviewer, standingOf } from '../worker-record.js';

/** A vote is taken for a guess if the drift filter gave that this chance. */
const SURE_LAPSE = 0.9;

class Account {
  given = 0;
  retracted = 0;
  earlier = 0;
  goldVotes = 0;
  goldRight = 0;
  guesses = 0;
  /** The period's votes that stand. */
  readonly held: Held = { votes: 0, reviews: 0, accepted: 0 };
}

/**
 * Those of the workers who voted before the period's end, or of the one who is named. Undefined is a chance to pause.
 * Each task is read at one moment, so no vote counts twice however the project changes meanwhile.
 */
export function* statementsOf(
  project: Project,
  period: Period,
  only?: string,
): Iterable<Statement | undefined> {
  const { tasks, workers } = project;
  const wanted = only === undefined ? undefined : (workers.indexOf(only) ?? -1);
  const accounts = new Map<number, Account>();
  const tallies = new Tallies();
  const pass = new Pass(project, {});
  const accountOf = (worker: number): Account | undefined => {
    if ((wanted ?? worker) !== worker) return undefined;
    return accounts.get(worker) ?? accounts.set(worker, new Account()).get(worker);
  };
  yield* tasks.visitAll((task): undefined => {
    const places = enter(project, task, period, accountOf);
    if (places.size === 0) return;
    // A rule's abstention has no time, and goes with the task's other votes.
    judge(pass, task, 0, (vote) => {
      if (places.has(vote.place) || vote.marks === ABSTAINED) addTo(tallies, vote);
    });
  });
  const alerted = new Set<string>();
  for (const { kind, workers: named } of project.alerts.all()) {
    if (kind === 'degraded') alerted.add(named[0]);
    yield;
  }
  for (const worker of [...accounts.keys()].sort((a, b) => a - b)) {
    // An erased worker has no id.
    if (workers.ids[worker] !== '')
      yield statementOf(project, worker, accounts.get(worker)!, tallies, alerted);
  }
}

/** Enters a task's turns in the accounts. Returns the places whose answers stand and were given in the period. */
function enter(
  { tasks }: Project,
  task: number,
  { from = -Infinity, to = Infinity }: Period,
  accountOf: (worker: number) => Account | undefined,
): Set<number> {
  const { votes } = tasks;
  const gold = tasks.goldOf(task);
  const places = new Set<number>();
  for (let place = 0; place < votes.lengthOf(task); place++) {
    const marks = votes.marks(task, place);
    const turns = votes.times.of(task, place, stands(marks));
    const account = turns.length > 0 && turns[0] < to && accountOf(votes.worker(task, place));
    if (!account) continue;
    for (let turn = 0; turn < turns.length && turns[turn] < to; turn++) {
      const isGiven = turn % 2 === 0;
      if (turns[turn] < from) account.earlier += isGiven ? 1 : -1;
      else account[isGiven ? 'given' : 'retracted'] += 1;
    }
    const last = turns[turns.length - 1];
    if (!stands(marks) || last < from || last >= to) continue;
    places.add(place);
    account.held.votes += 1;
    if (isReview(marks)) account.held.reviews += 1;
    if (isAccepted(marks)) account.held.accepted += 1;
    if (lapseOf(marks) >= SURE_LAPSE) account.guesses += 1;
    const code = votes.code(task, place);
    if (!gold || Number.isNaN(code)) continue;
    account.goldVotes += 1;
    if (code === gold.code) account.goldRight += 1;
  }
  return places;
}

function statementOf(
  project: Project,
  worker: number,
  { given, retracted, earlier, goldVotes, goldRight, guesses, held }: Account,
  tallies: Tallies,
  alerted: ReadonlySet<string>,
): Statement {
  const { workers, kind, counters } = project;
  const tally = tallies.read(worker);
  const skill = kind.judging.skillOf(tally);
  const before = workers.reportStatusOf(worker) ?? 'unknown';
  const own = {
    tally,
    skill,
    rating: ratingOf(tally, skill, workers.checkOf(worker), counters.check),
    status: kind.judging.statusOf(skill, { ...standingOf(project, worker, before), goldVotes, goldRight }),
    before,
  };
  const { rating, status } = asReviewer(project, worker, own, held);
  const { accuracy, isCalibrated } = rating;
  const isKnown = skill.evidence >= LEAST_TO_JUDGE;
  const flags: StatementFlag[] = status === 'ok' ? [] : [status];
  if (guesses >= LEAST_TO_JUDGE && alerted.has(workers.ids[worker])) flags.push('degraded');
  if (workers.ringOf(worker).length > 1) flags.push('correlated');
  if (workers.banned.has(worker)) flags.push('banned');
  const known = (value: number): number | null => (isKnown ? rounded(value) : null);
  return {
    worker: workers.ids[worker],
    votes: given - retracted,
    given,
    retracted,
    earlier,
    judged: tally.count,
    accuracy: known(accuracy.value),
    accuracyLow: known(accuracy.low),
    accuracyHigh: known(accuracy.high),
    calibrated: isKnown && isCalibrated,
    goldVotes,
    goldAccuracy: goldVotes > 0 ? rounded(tally.onGold ?? goldRight / goldVotes) : null,
    flags,
  };
}
