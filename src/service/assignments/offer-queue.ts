import type { Opening, Openings, Outstanding, Question } from '../../messages/openings.js';
import { SLICE, type Work } from '../../messages/work.js';
import { Line } from './line.js';

/** The project is read only so far that this many subjects are on offer. So the size of the rest costs nothing. */
export const HORIZON = 10_000;
/** A stage has this many lines, and worth halves over each few of them. */
const [LEVELS, LEVELS_A_HALF] = [48, 6];
/** Subjects that one request may find overrated and send down. After that it takes them in the order that they have. */
const MOST_DEMOTED = 1000;
/** Votes that are sure to be needed come first, and those that let workers be compared before all. */
const STAGES: Opening['stage'][] = ['short', 'unvoted', 'unsure'];
const LINES = STAGES.length * LEVELS;

/** By line, the last ticket that one worker has had to pass over. */
export type Progress = Map<number, number>;

/**
 * The open subjects that can take another lease, in lines by their worth. Whatever may make a subject fit a worker again
 * sends it to the back of a line. So nobody looks twice at what did not fit them, however much of it there is.
 */
export class OfferQueue {
  readonly #openings: () => Openings;
  readonly #out: Outstanding;
  readonly #onLook: (subject: string, opening: Opening) => void;
  readonly #lines = Array.from({ length: LINES }, () => new Line());
  /** A ticket's remainder by `LINES` is its line. */
  readonly #tickets = new Map<string, number>();
  #issued = 0;
  /** How many of the project's subjects have been read. */
  #read = 0;
  #demotable = 0;

  constructor(
    openings: () => Openings,
    out: Outstanding,
    onLook: (subject: string, opening: Opening) => void,
  ) {
    this.#openings = openings;
    this.#out = out;
    this.#onLook = onLook;
  }

  /** Puts a subject where it now belongs. */
  place(subject: string): void {
    this.#put(subject, this.#lineOf(subject, this.#look(subject)));
  }

  /** For a subject whose label or content has changed. One that only waits keeps its turn, or is not yet read. */
  revise(subject: string): void {
    const opening = this.#look(subject);
    const ticket = this.#tickets.get(subject);
    if (opening?.isWaiting && ticket === undefined) return;
    const line = this.#lineOf(subject, opening);
    if (!opening?.isWaiting || line !== ticket! % LINES) this.#put(subject, line);
  }

  /** Begins a request. */
  *fill(): Work {
    this.#demotable = MOST_DEMOTED;
    while (this.#tickets.size <= HORIZON - SLICE && (yield* this.#readOn()));
  }

  /** The first question that `ask` makes of a subject, best first. Anything may change in a pause. */
  *first(progress: Progress, ask: (subject: string) => Question | undefined): Work<Question | undefined> {
    for (;;) {
      const issued = this.#issued;
      for (let line = 0; line < LINES; line++) {
        for (let next; (next = this.#lines[line].firstAfter(progress.get(line) ?? 0)); yield) {
          if (!this.#confirm(next[0], line)) continue;
          const question = ask(next[0]);
          if (question) return question;
          progress.set(line, next[1]);
        }
      }
      // Another request may have read the last of the project in a pause, into a line that this one had passed.
      if (!(yield* this.#readOn()) && issued === this.#issued) return undefined;
    }
  }

  /** Says whether a subject stays in its line. A learner's doubt falls as it sees more, and no record tells of that. */
  #confirm(subject: string, line: number): boolean {
    const proper = this.#lineOf(subject, this.#look(subject));
    if (proper !== undefined && (proper <= line || this.#demotable-- <= 0)) return true;
    this.#put(subject, proper);
    return false;
  }

  /** Says whether there was more to read. */
  *#readOn(): Work<boolean> {
    const [openings, from] = [this.#openings(), this.#read];
    if (from >= openings.count) return false;
    const subjects: string[] = [];
    for (const subject of openings.idsFrom(from)) if (subjects.push(subject) === SLICE) break;
    // A request may be given up in any pause, and another may read on meanwhile.
    while (this.#read < from + subjects.length) {
      const subject = subjects[this.#read++ - from];
      if (!this.#tickets.has(subject)) this.place(subject);
      yield;
    }
    return true;
  }

  #look(subject: string): Opening | undefined {
    const opening = this.#openings().look(subject);
    if (opening) this.#onLook(subject, opening);
    return opening;
  }

  #lineOf(subject: string, opening: Opening | undefined): number | undefined {
    if (opening?.status !== 'open' || this.#out.countOn(subject) >= opening.wanted) return undefined;
    const level = Math.min(LEVELS - 1, Math.floor(-LEVELS_A_HALF * Math.log2(opening.worth())));
    return LEVELS * STAGES.indexOf(opening.stage) + level;
  }

  #put(subject: string, line: number | undefined): void {
    const before = this.#tickets.get(subject);
    if (before !== undefined) this.#lines[before % LINES].leave(before);
    if (line === undefined) return void this.#tickets.delete(subject);
    const ticket = LINES * ++this.#issued + line;
    this.#tickets.set(subject, ticket);
    this.#lines[line].join(subject, ticket);
  }
}
