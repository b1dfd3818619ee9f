import { type Defaults, defaultsOf } from '../messages/defaults.js';
import { nothingFolded, type Revision } from '../messages/outcome.js';
import type { ProjectView } from '../messages/project-view.js';
import { Projects } from '../engine/projects.js';
import { layered } from '../messages/settings.js';
import type { Store } from '../messages/store.js';
import type { Work } from '../messages/work.js';
import { allRejections } from '../formats/checks/chunk.js';
import type { CheckedMessage } from '../formats/stream/check-message.js';
import { type Changes, Overlay } from '../store/overlay.js';
import type { Dispatcher } from './assignments/dispatcher.js';
import { Dispatchers } from './assignments/dispatchers.js';
import { freeTextWarning } from './free-text.js';
import { InputLog } from './input-log.js';
import { LatestValues } from './latest-values.js';
import type { Log } from './log.js';
import { type ChunkTally, type Commit, type Observer, type RecordSummary, summaryOf } from './observer.js';
import { each } from './scheduler.js';
import type { Counted, Published } from './service.js';

/** A decoded message, or one project's part of it, with the time of its arrival in epoch milliseconds. */
export interface Message extends Omit<CheckedMessage, 'others'> {
  arrived: number;
  /** Its sender waits to hear what it changed. */
  isAwaited?: boolean;
}

/** What a list of messages did, none of it committed yet. */
export interface Batch extends Published {
  messages: readonly Message[];
  /** One for each message, with every rejection at its place in the message as sent. */
  receipts: Counted[];
  /** State records, to be committed together with the output. */
  changes: Changes;
}

export interface FoldOptions {
  /** The committed state. A fold only reads it. */
  store: Store;
  settings?: Defaults;
  observer: Observer;
  log: Log;
}

/**
 * The projects of one store, advanced a batch at a time: `apply`, commit the batch and write its changes to
 * the store, then `committed`. If any of that fails, memory is ahead of the store: close the fold and make another.
 * The work pauses, and nothing else may be asked of the fold meanwhile.
 */
export class Fold {
  readonly #options: FoldOptions;
  readonly #overlay: Overlay;
  readonly #projects: Projects;
  readonly #inputLog: InputLog;
  readonly #dispatchers = new Dispatchers();
  readonly #reported = new Set<string>();
  #ahead = false;

  constructor(options: FoldOptions) {
    const { store, settings, observer } = options;
    this.#options = options;
    this.#inputLog = new InputLog(options.log);
    this.#overlay = new Overlay(store);
    this.#projects = new Projects({
      store: this.#overlay,
      settings,
      watchStep: (cause) => observer.watchStep(cause),
    });
  }

  /** Opens every stored project, so that state of a newer format stops the service now and not at some later vote. */
  *announce(): Work {
    for (const project of this.names()) {
      yield;
      yield* this.#projects.getting(project);
      const usual = layered(defaultsOf(project, this.#options.settings)).model;
      const model = this.#report(project)?.settings.model;
      if (model === usual) continue;
      this.#options.log.warn(
        { project, model },
        `The project "${project}" keeps the model that it began with, ${model}, though the settings now say ${usual}.`,
      );
    }
  }

  /** Each message is folded before the next is drawn, so a generator can end the batch by the clock. */
  *apply(source: Iterable<Message>): Work<Batch> {
    this.#requireCommitted();
    this.#ahead = true;
    const messages: Message[] = [];
    const receipts: Counted[] = [];
    const latest = new LatestValues();
    for (const message of source) {
      const { chunk, arrived } = message;
      const folded = chunk ? yield* this.#projects.fold({ ...chunk, arrived }) : nothingFolded();
      const freeText = chunk && freeTextWarning(chunk, this.#projects.get(chunk.project));
      const warnings = [message.warning ?? [], freeText ?? []].flat();
      messages.push(message);
      receipts.push({
        accepted: folded.accepted,
        rejected: allRejections(message, folded.rejected),
        ...(warnings.length > 0 && { warnings }),
        ...(message.isAwaited && { changed: folded }),
      });
      yield* latest.add(folded);
      yield;
    }
    for (const receipt of receipts)
      if (receipt.changed) receipt.changed = yield* latest.under(receipt.changed);
    yield* this.#projects.saving();
    return { messages, receipts, ...latest.published(), changes: this.#overlay.take() };
  }

  /**
   * Counts a batch whose changes are now in the store. The commit took `seconds`.
   * A caller that has built the records gives their summaries, so that none is built twice.
   */
  *committed(
    { messages, receipts, removed, revisions }: Batch,
    seconds: number,
    summaries: Iterable<RecordSummary> = summariesOf(revisions),
  ): Work {
    const { observer } = this.#options;
    this.#ahead = false;
    const now = Date.now();
    const chunks = messages.flatMap(({ chunk, arrived }, index): ChunkTally[] => {
      // A producer's clock may be ahead of ours.
      const latencySeconds = Math.max(0, now - arrived) / 1000;
      return chunk ? [{ project: chunk.project, votes: receipts[index].accepted, latencySeconds }] : [];
    });
    const rejected: Commit['rejected'] = {};
    for (const receipt of receipts) {
      this.#inputLog.add(receipt);
      for (const { reason } of receipt.rejected) rejected[reason] = (rejected[reason] ?? 0) + 1;
    }
    observer.committed({
      seconds,
      chunks,
      rejected,
      warnings: receipts.filter(({ warnings }) => warnings).length,
    });
    yield* each(new Set(chunks.map((tally) => tally.project)), (project) => this.#report(project));
    yield* each(summaries, (summary) => observer.published(summary));
    yield* this.#dispatchers.follow(
      messages.flatMap(({ chunk }) => chunk ?? []),
      { removed, revisions },
    );
  }

  view(project: string): ProjectView | undefined {
    this.#requireCommitted();
    return this.#projects.get(project);
  }

  dispatcher(project: string): Dispatcher | undefined {
    const view = this.view(project);
    return view && this.#dispatchers.of(view);
  }

  names(): string[] {
    this.#requireCommitted();
    return this.#projects.names();
  }

  /** Tells the observer that these projects are no longer held here. */
  close(): void {
    this.#ahead = true;
    for (const project of this.#reported) this.#options.observer.project(project, undefined);
    this.#reported.clear();
  }

  #report(project: string): ProjectView | undefined {
    const view = this.#projects.get(project);
    if (view) this.#reported.add(project);
    else this.#reported.delete(project);
    this.#options.observer.project(project, view?.totals());
    return view;
  }

  #requireCommitted(): void {
    if (this.#ahead) throw new Error('This fold holds changes that are not committed.');
  }
}

/** No metric reads a worker's report, which is by far the costliest to build. */
function* summariesOf(revisions: Revision[]): Iterable<RecordSummary> {
  for (const revision of revisions) {
    const summary = revision.key[0] === 'worker' ? undefined : summaryOf(revision.record());
    if (summary) yield summary;
  }
}
