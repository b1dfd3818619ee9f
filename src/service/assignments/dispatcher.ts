import { LIMITS } from '../../messages/limits.js';
import type { Asker, Openings } from '../../messages/openings.js';
import type { ProjectView } from '../../messages/project-view.js';
import { CheckPool } from './check-pool.js';
import { ContentShapes } from './content-shapes.js';
import { type Lease, Leases } from './leases.js';
import { HORIZON, OfferQueue } from './offer-queue.js';
import { RecentQuestions } from './recent-questions.js';
import { Sessions } from './sessions.js';

/**
 * What is kept to hand out one project's work. `assign` draws on it, and `follow` brings it up to date. The project is only
 * read, and all that is here may be lost: a lost lease costs at most a vote too many.
 */
export class Dispatcher {
  readonly view: ProjectView;
  readonly leases = new Leases();
  readonly sessions = new Sessions();
  /** Comparisons that were answered under a task of the sender's own, which the project cannot find by their sides. */
  readonly renamed = new RecentQuestions();
  /** Work that was retracted or left to expire. */
  readonly handedBack = new RecentQuestions();
  readonly shapes = new ContentShapes();
  readonly gold: CheckPool;
  readonly settled = new CheckPool(HORIZON);
  openings: Openings;
  offers: OfferQueue;
  /** The settings by which the offers were ranked. */
  #stoppingRule: string;

  constructor(view: ProjectView) {
    this.view = view;
    this.openings = view.openings();
    this.gold = new CheckPool(LIMITS.audits, this.openings.goldTasks());
    this.offers = this.#newOffers();
    this.#stoppingRule = stoppingRuleOf(view);
  }

  /** Looks at the project as a commit has left it. */
  refresh(): void {
    this.openings = this.view.openings();
    if (this.#stoppingRule === stoppingRuleOf(this.view)) return;
    this.#stoppingRule = stoppingRuleOf(this.view);
    this.offers = this.#newOffers();
  }

  lease(lease: Lease): void {
    this.leases.add(lease);
    for (const subject of lease.question) this.offers.place(subject);
  }

  release(lease: Lease): void {
    this.leases.remove(lease);
    for (const subject of lease.question) this.offers.place(subject);
  }

  asker(worker: string, passesOver: Asker['passesOver'] = () => false): Asker {
    return { worker, luck: Math.random(), needsContent: this.shapes.hasContent, passesOver };
  }

  /** Real work of a new shape may be a model for gold that had none. */
  noteShape(subject: string): void {
    if (this.shapes.note(this.openings.contentOf(subject))) this.gold.renew();
  }

  #newOffers(): OfferQueue {
    this.sessions.lookAgain();
    return new OfferQueue(
      () => this.openings,
      this.leases,
      (subject, { status }) => {
        if (status === 'settled') this.settled.add(subject);
        // Whether the work has content must be known before the first question, which may have none.
        if (status !== 'gold' && !this.shapes.hasContent) this.noteShape(subject);
      },
    );
  }
}

function stoppingRuleOf({ settings: { minVotes, maxVotes, targetConfidence } }: ProjectView): string {
  return [minVotes, maxVotes, targetConfidence].join();
}
