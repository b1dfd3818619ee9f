// Answers one request for work. A check is a task whose answer is known: gold, or for a muted worker a settled task.
import type { Asker, Question, Trust } from '../../messages/openings.js';
import type { Work } from '../../messages/work.js';
import { Random } from '../../model/random.js';
import { each } from '../scheduler.js';
import { BusyError, type WorkRequest } from '../service.js';
import { type Assignment, assignmentOf } from './assignment.js';
import type { Dispatcher } from './dispatcher.js';
import { keyOf, type Leases } from './leases.js';
import type { Progress } from './offer-queue.js';
import { Probation } from './probation.js';
import { MOST_UNANSWERED, type Session } from './sessions.js';

/** Leases that a project holds, and that one worker does. */
export const MOST_LEASES = { project: 200_000, worker: 10_000 };
/** The share of a worker's tasks that is gold, while there is gold that they have not had. */
const GOLD_SHARE: Record<Trust, number> = { trusted: 0.05, unknown: 0.2, doubted: 0.3, muted: 1, banned: 0 };

interface Request extends WorkRequest {
  session: Session;
  /** Epoch milliseconds. */
  expires: number;
}

/** Commits and other requests may come in its pauses. Throws `BusyError` if too much work is out to give any. */
export function* assign(dispatcher: Dispatcher, asked: WorkRequest): Work<Assignment[]> {
  const { view, leases, sessions, handedBack, shapes } = dispatcher;
  yield* each(leases.expiredAt(Date.now()), (lease) => {
    const holder = sessions.find(lease.worker);
    if (holder) handedBack.add(holder, lease.question);
    dispatcher.release(lease);
  });
  const trust = dispatcher.openings.trustIn(asked.worker);
  if (view.settings.closed || trust === 'banned') return [];
  yield* dispatcher.offers.fill();
  const expires = Date.now() + Math.ceil(1000 * asked.seconds);
  const request = { ...asked, session: sessions.open(asked.worker, trust), expires };
  const questions = yield* trust === 'muted'
    ? checksOnly(dispatcher, request)
    : workWithGold(dispatcher, request, GOLD_SHARE[trust]);
  const { openings } = dispatcher;
  // Real work comes in the order of its ids, in which gold would stand out.
  return shuffled(questions).map((question) => {
    const shown = question.map((subject) => shapes.of(openings.contentOf(subject)) ?? {});
    return assignmentOf(openings.taskOf(question), question, shown, expires);
  });
}

/** Gold only takes the place of real work that could be leased. Otherwise it would come alone, and so be known. */
function* workWithGold(dispatcher: Dispatcher, request: Request, goldShare: number): Work<Question[]> {
  const { worker, limit, expires } = request;
  const questions: Question[] = [];
  for (const isForGold of goldPlaces(limit, goldShare)) {
    const hasWork = isForGold && (yield* nextWork(dispatcher, request));
    const mayBeGold = hasWork && !limitReached(dispatcher.leases, worker);
    const gold = mayBeGold && (yield* takeCheck(dispatcher, request, 'gold'));
    const question = gold || (yield* nextWork(dispatcher, request));
    if (!question) break;
    if (!gold) {
      const reached = limitReached(dispatcher.leases, worker);
      if (reached && questions.length === 0) throw new BusyError(reached);
      if (reached) break;
      dispatcher.lease({ worker, question, expires });
    }
    questions.push(question);
    yield;
  }
  return questions;
}

/** For as long as there is work to come back to: gold while it lasts, and after that settled tasks. */
function* checksOnly(dispatcher: Dispatcher, request: Request): Work<Question[]> {
  const { worker, session, limit, expires } = request;
  if (!(yield* nextWork(dispatcher, request)) && dispatcher.leases.size === 0) return [];
  const questions: Question[] = [];
  for (; questions.length < limit; yield) {
    const next = yield* takeCheck(dispatcher, request, 'gold');
    if (!next) break;
    questions.push(next);
  }
  if (questions.length > 0) return questions;
  const probation = (session.probation ??= new Probation(dispatcher.openings.votesBy(worker)));
  const isSettled = (subject: string): boolean => dispatcher.openings.look(subject)?.status === 'settled';
  questions.push(...probation.giveAgain(limit, expires, (question) => question.every(isSettled)));
  for (; questions.length < limit && probation.allowance > 0; yield) {
    const next = yield* takeCheck(dispatcher, request, 'settled');
    if (!next) break;
    probation.give(next, expires);
    questions.push(next);
  }
  return questions;
}

/**
 * The best real work for a worker, which is not yet theirs. What they handed back comes last: gold never comes again,
 * so work that soon did would show which was which.
 */
function* nextWork(dispatcher: Dispatcher, { worker, session }: Request): Work<Question | undefined> {
  const isRenamed = (question: Question): boolean => dispatcher.renamed.has(session, question);
  const isOld = (question: Question): boolean => {
    if (!dispatcher.handedBack.has(session, question)) return isRenamed(question);
    session.secondLook ??= new Map();
    return true;
  };
  const first = (progress: Progress, passesOver: Asker['passesOver']): Work<Question | undefined> =>
    dispatcher.offers.first(progress, (subject) =>
      dispatcher.openings.questionOn(subject, dispatcher.asker(worker, passesOver), dispatcher.leases),
    );
  const question =
    (yield* first(session.progress, isOld)) ??
    (session.secondLook && (yield* first(session.secondLook, isRenamed)));
  for (const subject of question ?? []) dispatcher.noteShape(subject);
  return question;
}

/** A check needs no lease, since any number of workers may have it. */
function* takeCheck(
  dispatcher: Dispatcher,
  { worker, session }: Request,
  pool: 'gold' | 'settled',
): Work<Question | undefined> {
  const settled = session.probation?.unanswered ?? 0;
  if ((pool === 'gold' ? session.unanswered.size - settled : settled) >= MOST_UNANSWERED) return undefined;
  const question = yield* dispatcher[pool].next(session[pool], (id) => {
    const { openings, leases, renamed, shapes } = dispatcher;
    const asked = openings[`${pool}Check`](id, dispatcher.asker(worker));
    const isNew =
      asked &&
      !session.unanswered.has(keyOf(asked)) &&
      !leases.find(asked, worker) &&
      !renamed.has(session, asked);
    return isNew && asked.every((subject) => shapes.of(openings.contentOf(subject))) ? asked : undefined;
  });
  if (question) dispatcher.sessions.noteCheck(worker, keyOf(question), false);
  return question;
}

/** Says why the worker may not have another lease. */
function limitReached(leases: Leases, worker: string): string | undefined {
  const isGreedy = leases.heldBy(worker).size >= MOST_LEASES.worker;
  if (!isGreedy && leases.size < MOST_LEASES.project) return undefined;
  const [whose, most] = isGreedy ? ['A worker', MOST_LEASES.worker] : ['A project', MOST_LEASES.project];
  return `${whose} may hold ${most} leases. Some must be answered or expire first.`;
}

/** Which places of a request are for gold: the share rounded up or down by lot, at any places. */
function goldPlaces(limit: number, share: number): boolean[] {
  const count = Math.floor(limit * share + Math.random());
  return shuffled(Array.from({ length: limit }, (_, place) => place < count));
}

function shuffled<Item>(items: Item[]): Item[] {
  new Random(Math.floor(2 ** 32 * Math.random())).shuffle(items);
  return items;
}
