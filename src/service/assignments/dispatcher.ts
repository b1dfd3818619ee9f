// Hands out one project's work. It only reads the project, and all that it holds may be lost: a lost lease costs at most
// a vote too many.
import type { Chunk, Vote } from '../../messages/chunk.js';
import { LIMITS } from '../../messages/limits.js';
import type { Asker, Openings, Question, Trust } from '../../messages/openings.js';
import type { ProjectView } from '../../messages/project-view.js';
import type { RecordKey } from '../../messages/records.js';
import type { Work } from '../../messages/work.js';
import { Random } from '../../model/random.js';
import { each } from '../scheduler.js';
import { BusyError, type WorkRequest } from '../service.js';
import { Board, HORIZON, type Progress } from './board.js';
import { Checks } from './checks.js';
import { keyOf, type Lease, Leases } from './leases.js';
import { Probation } from './probation.js';
import { Recent } from './recent.js';
import { type Assignment, assignmentOf, Showing } from './showing.js';
import { MOST_UNANSWERED, type Visitor, Visitors } from './visitors.js';

/** Leases that a project holds, and that one worker does. */
export const MOST_LEASES = { project: 200_000, worker: 10_000 };
/** The share of a worker's tasks that is gold, while there is gold that they have not had. */
const GOLD_SHARE: Record<Trust, number> = { trusted: 0.05, unknown: 0.2, doubted: 0.3, muted: 1, banned: 0 };

export class Dispatcher {
  readonly #view: ProjectView;
  readonly #leases = new Leases();
  readonly #visitors = new Visitors();
  /** Comparisons that were answered under a task of the sender's own, which the project cannot find by their sides. */
  readonly #renamed = new Recent();
  /** Work that was retracted or left to expire. */
  readonly #handedBack = new Recent();
  readonly #showing = new Showing();
  readonly #gold: Checks;
  readonly #settled = new Checks(HORIZON);
  #openings: Openings;
  #board: Board;
  /** The settings by which the board was filled. */
  #rule: string;

  constructor(view: ProjectView) {
    this.#view = view;
    this.#openings = view.openings();
    this.#gold = new Checks(LIMITS.audits, this.#openings.goldTasks());
    this.#board = this.#newBoard();
    this.#rule = ruleOf(view);
  }

  /** Commits and other requests may come in its pauses. Throws `BusyError` if too much work is out to give any. */
  *assign({ worker, limit, seconds }: WorkRequest): Work<Assignment[]> {
    yield* each(this.#leases.expiredAt(Date.now()), (lease) => {
      const holder = this.#visitors.find(lease.worker);
      if (holder) this.#handedBack.add(holder, lease.question);
      this.#release(lease);
    });
    const trust = this.#openings.trustIn(worker);
    if (this.#view.settings.closed || trust === 'banned') return [];
    yield* this.#board.open();
    const visitor = this.#visitors.welcome(worker, trust);
    const expires = Date.now() + Math.ceil(1000 * seconds);
    const questions =
      trust === 'muted'
        ? yield* this.#checksFor(worker, visitor, limit, expires)
        : yield* this.#workFor(worker, visitor, goldPlaces(limit, GOLD_SHARE[trust]), expires);
    // Real work comes in the order of its ids, in which gold would stand out.
    return shuffled(questions).map((question) => {
      const shown = question.map((subject) => this.#showing.of(this.#openings.contentOf(subject)) ?? {});
      return assignmentOf(this.#openings.taskOf(question), question, shown, expires);
    });
  }

  /** Takes in a commit: the project's chunks, and the keys of its records that changed. */
  *follow(chunks: Chunk[], changed: RecordKey[]): Work {
    this.#openings = this.#view.openings();
    if (this.#rule !== ruleOf(this.#view)) [this.#rule, this.#board] = [ruleOf(this.#view), this.#newBoard()];
    for (const chunk of chunks) yield* this.#followChunk(chunk);
    yield* each(changed, ([type, , id]) => {
      if (type === 'label') this.#board.revise(id);
      else if (type === 'worker') this.#review(id);
    });
  }

  /** A check takes the place of real work, so a job that is done buys no more of them. */
  *#workFor(worker: string, visitor: Visitor, places: boolean[], expires: number): Work<Question[]> {
    const questions: Question[] = [];
    for (const isForGold of places) {
      const gold =
        isForGold && (yield* this.#real(worker, visitor)) && (yield* this.#check('gold', worker, visitor));
      const question = gold || (yield* this.#real(worker, visitor));
      if (!question) break;
      if (!gold) {
        if (!this.#hasRoom(worker, questions.length === 0)) break;
        this.#leases.add({ worker, question, expires });
        for (const subject of question) this.#board.place(subject);
      }
      questions.push(question);
      yield;
    }
    return questions;
  }

  /** For as long as there is work to come back to: gold while it lasts, and after that settled tasks. */
  *#checksFor(worker: string, visitor: Visitor, limit: number, expires: number): Work<Question[]> {
    if (!(yield* this.#real(worker, visitor)) && this.#leases.size === 0) return [];
    const questions: Question[] = [];
    for (let next; questions.length < limit && (next = yield* this.#check('gold', worker, visitor)); yield)
      questions.push(next);
    if (questions.length > 0) return questions;
    const probation = (visitor.probation ??= new Probation(this.#openings.votesBy(worker)));
    const isSettled = (subject: string): boolean => this.#openings.look(subject)?.status === 'settled';
    questions.push(...probation.giveAgain(limit, expires, (question) => question.every(isSettled)));
    for (; questions.length < limit && probation.allowance > 0; yield) {
      const next = yield* this.#check('settled', worker, visitor);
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
  *#real(worker: string, visitor: Visitor): Work<Question | undefined> {
    const isRenamed = (question: Question): boolean => this.#renamed.has(visitor, question);
    const isOld = (question: Question): boolean => {
      if (!this.#handedBack.has(visitor, question)) return isRenamed(question);
      visitor.secondLook ??= new Map();
      return true;
    };
    const first = (progress: Progress, passesOver: Asker['passesOver']): Work<Question | undefined> =>
      this.#board.first(progress, (subject) =>
        this.#openings.questionOn(subject, this.#asker(worker, passesOver), this.#leases),
      );
    const question =
      (yield* first(visitor.progress, isOld)) ??
      (visitor.secondLook && (yield* first(visitor.secondLook, isRenamed)));
    for (const subject of question ?? []) this.#noteShape(subject);
    return question;
  }

  #asker(worker: string, passesOver: Asker['passesOver'] = () => false): Asker {
    return { worker, luck: Math.random(), needsContent: this.#showing.hasContent, passesOver };
  }

  #noteShape(subject: string): void {
    if (this.#showing.note(this.#openings.contentOf(subject))) this.#gold.renew();
  }

  /** Takes a check. It needs no lease, since any number of workers may have it. */
  *#check(sort: 'gold' | 'settled', worker: string, visitor: Visitor): Work<Question | undefined> {
    const settled = visitor.probation?.unanswered ?? 0;
    if ((sort === 'gold' ? visitor.unanswered.size - settled : settled) >= MOST_UNANSWERED) return undefined;
    const question = yield* (sort === 'gold' ? this.#gold : this.#settled).next(visitor[sort], (id) => {
      const openings = this.#openings;
      const asked =
        sort === 'gold'
          ? openings.goldCheck(id, this.#asker(worker))
          : openings.settledCheck(id, this.#asker(worker));
      const isNew =
        asked &&
        !visitor.unanswered.has(keyOf(asked)) &&
        !this.#leases.find(asked, worker) &&
        !this.#renamed.has(visitor, asked);
      return isNew && asked.every((subject) => this.#showing.of(openings.contentOf(subject)))
        ? asked
        : undefined;
    });
    if (question) this.#visitors.noteCheck(worker, keyOf(question), false);
    return question;
  }

  #hasRoom(worker: string, isNeeded: boolean): boolean {
    const isGreedy = this.#leases.heldBy(worker).size >= MOST_LEASES.worker;
    if (!isGreedy && this.#leases.size < MOST_LEASES.project) return true;
    if (!isNeeded) return false;
    const [whose, most] = isGreedy ? ['A worker', MOST_LEASES.worker] : ['A project', MOST_LEASES.project];
    throw new BusyError(`${whose} may hold ${most} leases. Some must be answered or expire first.`);
  }

  *#followChunk({
    workers = [],
    tasks = [],
    gold = [],
    votes = [],
    undoRefs = [],
    withdraw = [],
  }: Chunk): Work {
    const openings = this.#openings;
    if (undoRefs.length + withdraw.length > 0) this.#visitors.lookAgain();
    yield* each(workers, ({ worker, erase, group, banned }) => {
      if (erase || group !== undefined || banned !== undefined) this.#visitors.lookAgain();
      if (erase) this.#visitors.forget(worker);
      this.#review(worker, erase);
    });
    yield* each(tasks, ({ task }) => {
      this.#board.revise(task);
      if (this.#gold.has(task)) this.#gold.renew();
    });
    yield* each(gold, (known) => {
      const question = openings.questionOf(known);
      if (question && !this.#gold.add(openings.taskOf(question))) this.#gold.renew();
    });
    yield* each(votes, (vote) => this.#followVote(vote));
  }

  #followVote(vote: Vote): void {
    const question = this.#openings.questionOf(vote);
    if (!question) return;
    const visitor = this.#visitors.find(vote.worker);
    const isSeen = this.#openings.hasSeen(question, vote.worker);
    const isAnswered = isSeen || this.#openings.isAnswered(vote);
    if (isSeen) this.#visitors.noteCheck(vote.worker, keyOf(question), true);
    else if (visitor && isAnswered) this.#renamed.add(visitor, question);
    if (isAnswered) visitor?.probation?.noteAnswer(question);
    else if (visitor && vote.retract) {
      this.#renamed.delete(visitor, question);
      this.#handedBack.add(visitor, question);
      visitor.probation?.handBack(question);
    }
    // A vote that was rejected leaves its lease, so that it can be mended and sent again.
    const lease = (isAnswered || vote.retract) && this.#leases.find(question, vote.worker);
    if (lease) this.#release(lease);
    else if (vote.abstain || vote.retract) for (const subject of question) this.#board.revise(subject);
  }

  /** The votes of the banned and the muted will not count, so their tasks go to others at once. */
  #review(worker: string, isErased = false): void {
    const held = this.#leases.heldBy(worker);
    if (held.size === 0 || !(isErased || ['banned', 'muted'].includes(this.#openings.trustIn(worker))))
      return;
    for (const lease of held) this.#release(lease);
  }

  #release(lease: Lease): void {
    this.#leases.remove(lease);
    for (const subject of lease.question) this.#board.place(subject);
  }

  #newBoard(): Board {
    this.#visitors.lookAgain();
    return new Board(
      () => this.#openings,
      this.#leases,
      (subject, { status }) => {
        if (status === 'settled') this.#settled.add(subject);
        // Whether the work has content must be known before the first question, which may have none.
        if (status !== 'gold' && !this.#showing.hasContent) this.#noteShape(subject);
      },
    );
  }
}

function ruleOf({ settings: { minVotes, maxVotes, targetConfidence } }: ProjectView): string {
  return [minVotes, maxVotes, targetConfidence].join();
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
