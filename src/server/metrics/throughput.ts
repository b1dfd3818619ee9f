/** Votes a second in equal spans of time, oldest first. Null for a span in which nobody was counting. */
export interface Rates {
  spanSeconds: number;
  rates: (number | null)[];
}

const SPAN_SECONDS = 2;
const SPANS = 150;

interface History {
  /** The span in which this instance took the project on. */
  first: number;
  /** Votes by span, oldest first. */
  votes: Map<number, number>;
}

/** Each project's votes over the last five minutes. It needs no timer, so an idle service stays idle. */
export class Throughput {
  readonly #projects = new Map<string, History>();

  /** Counting starts with the first call for a project, even one of no votes. */
  count(project: string, votes: number): void {
    const now = currentSpan();
    const history = this.#projects.get(project) ?? { first: now, votes: new Map<number, number>() };
    this.#projects.set(project, history);
    history.votes.set(now, (history.votes.get(now) ?? 0) + votes);
    for (const span of history.votes.keys()) {
      if (span >= now - SPANS) break;
      history.votes.delete(span);
    }
  }

  forget(project: string): void {
    this.#projects.delete(project);
  }

  /** The span that is still filling is left out. */
  of(project: string): Rates {
    const history = this.#projects.get(project);
    const oldest = currentSpan() - SPANS;
    const rateIn = (span: number): number | null =>
      history && span >= history.first ? (history.votes.get(span) ?? 0) / SPAN_SECONDS : null;
    return {
      spanSeconds: SPAN_SECONDS,
      rates: Array.from({ length: SPANS }, (_, age) => rateIn(oldest + age)),
    };
  }
}

function currentSpan(): number {
  return Math.floor(performance.now() / 1000 / SPAN_SECONDS);
}
