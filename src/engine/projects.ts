import { Aggregator, bringsSomething, type AggregatorOptions } from './aggregator.js';
import type { Chunk } from '../messages/chunk.js';
import { type Defaults, defaultsOf } from '../messages/defaults.js';
import { LIMITS } from '../messages/limits.js';
import { nothingFolded, outcomeOf, type Folded, type Outcome } from '../messages/outcome.js';
import { finish, type Work } from '../messages/work.js';
import type { ProjectView } from '../messages/project-view.js';
import { PROJECT_PREFIX, ProjectStore } from './state/codec.js';
import type { Store } from '../messages/store.js';

export interface ProjectsOptions extends Omit<AggregatorOptions, 'project'> {
  store: Store;
  settings?: Defaults;
}

/** The projects of one store. Each opens when it is first needed. */
export class Projects {
  readonly #options: ProjectsOptions;
  readonly #engines = new Map<string, Aggregator | undefined>();
  readonly #unsaved = new Set<Aggregator>();

  /** Throws `StopError` if any project's state has a newer format. */
  constructor(options: ProjectsOptions) {
    this.#options = options;
    const names = [...options.store.keys(PROJECT_PREFIX)].map((key) => key.slice(PROJECT_PREFIX.length));
    for (const name of names) {
      new ProjectStore(options.store, name).getProject();
      this.#engines.set(name, undefined);
    }
  }

  push(chunk: Chunk): Outcome {
    return outcomeOf(finish(this.fold(chunk)));
  }

  /** `push`, with pauses. Nothing else may be asked of these projects until it ends. */
  *fold(chunk: Chunk): Work<Folded> {
    const { project } = chunk;
    if (!this.#engines.has(project) && this.#engines.size >= LIMITS.projects && bringsSomething(chunk)) {
      const message = `no room for another project: the limit is ${LIMITS.projects}. Delete one that is finished`;
      return nothingFolded([{ reason: 'limit', message }]);
    }
    const engine = yield* this.#open(project);
    const outcome = yield* engine.fold(chunk);
    if (engine.exists) this.#unsaved.add(engine);
    else this.#engines.delete(project);
    return outcome;
  }

  save(): void {
    finish(this.saving());
  }

  /** `save`, with pauses. */
  *saving(): Work {
    for (const engine of this.#unsaved) {
      yield* engine.saving();
      yield;
    }
    this.#unsaved.clear();
  }

  names(): string[] {
    return [...this.#engines.keys()].sort();
  }

  get(project: string): ProjectView | undefined {
    return this.#engines.get(project) ?? finish(this.getting(project));
  }

  /** `get`, with pauses while a stored project is read. */
  *getting(project: string): Work<ProjectView | undefined> {
    return this.#engines.has(project) ? yield* this.#open(project) : undefined;
  }

  *#open(project: string): Work<Aggregator> {
    const settings = defaultsOf(project, this.#options.settings);
    const engine =
      this.#engines.get(project) ?? (yield* Aggregator.opening({ ...this.#options, project, settings }));
    this.#engines.set(project, engine);
    return engine;
  }
}
