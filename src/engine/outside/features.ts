import { isDeepStrictEqual } from 'node:util';
import type { Predictions } from '../../answers/kind.js';
import { Recent } from '../../columns/recent.js';
import { readingOf, type Reading } from '../../learners/encoding/encoder.js';
import { Ensemble } from '../../learners/ensemble.js';
import { fit, type Fitted, type Voted } from '../../learners/fit.js';
import type { Predicted } from '../../learners/panel.js';
import { isLearnable, shapeOf } from '../../learners/shape.js';
import type { TaskContent } from '../../messages/chunk.js';
import type { Rejection } from '../../messages/outcome.js';
import type { EarnedWeight, SimilarTask } from '../../messages/project-view.js';
import { inSlices, type Work } from '../../messages/work.js';
import type { ProjectStore } from '../state/codec.js';
import {
  RECENT_BYTES,
  type Beliefs,
  type Occasion,
  type Source,
  type SourceHost,
  type Term,
} from './source.js';
import { shuffledWindow } from './window.js';

/** The learners are fitted on at most this many of the remembered tasks, with this many words and features in all. */
const SAMPLE = { least: 30, most: 20_000, numbers: 12_000_000 };
/**
 * But for a flush, they are fitted again only once the events have grown by a share, which is larger when fits are no
 * longer `cheap`, or by so many `events`; or once the content of a share of the window has `changed`.
 */
const DUE = { early: 0.3, cheap: 5000, later: 1.5, events: 400_000, changed: 0.2 };
/** With this many votes beyond the first, features count for a third. */
const FADING_VOTES = 5;
const BY = ['features'];

interface SavedFeatures {
  /** How many features each task has, once one has any. */
  dimensions: number;
  /** At the last fit: `events`, and the users' models. And how many voted tasks have changed since. */
  events: number;
  models: string[];
  changed: number;
  earned: EarnedWeight[];
  /** Of the record that holds what was learnt. */
  pages: number;
}

/** What a task's text and vector, and the users' own models, say of it. */
export class Features implements Source {
  readonly #host: SourceHost;
  readonly #store: ProjectStore;
  /** Undefined until a task has text or features, or a model is learnt from. */
  #saved: SavedFeatures | undefined;
  #ensemble: Ensemble | undefined;
  #isSaved = true;
  /** By task. They follow from the fit and the task alone. */
  readonly #scores = new Recent<string, Float64Array | undefined>(
    2 * RECENT_BYTES,
    (z) => z?.byteLength ?? 0,
  );
  readonly #doubts = new Recent<string, number | undefined>(RECENT_BYTES);

  constructor(host: SourceHost, store: ProjectStore, saved: unknown) {
    this.#host = host;
    this.#store = store;
    this.#saved = saved as SavedFeatures | undefined;
    const pages = this.#saved?.pages;
    this.#ensemble = pages ? new Ensemble(store.getLarge<Fitted>('learners', pages)) : undefined;
  }

  get isActive(): boolean {
    return this.#ensemble !== undefined;
  }

  /** Whether some votes are judged by the learners, for want of other voters. */
  get hasLoneVotes(): boolean {
    const lone = this.#ensemble?.fitted.lone;
    return lone?.clarity === 1 && lone.knowings.length > 0;
  }

  termOf(task: string, below: Beliefs): Term | undefined {
    const z = this.#scoresOf(task);
    if (!z) return undefined;
    const { form, fitted } = this.#ensemble!;
    const crowd = below.of(task);
    const evidence = form.termOf(z, fitted.variance, crowd?.outcome);
    if (!crowd || crowd.isGold) return { by: BY, evidence };
    const power = fitted.knowsVotes ? powerBeside(crowd.votes) : 0;
    for (let at = 0; at < evidence.length; at++) evidence[at] *= power;
    if (crowd.lone && crowd.lone.answer < evidence.length) {
      // What the learners have shown of the worker takes the place of what is assumed of any stranger.
      const likelihood = this.#ensemble!.likelihoodOf(crowd.lone);
      likelihood.forEach(
        (chance, c) =>
          (evidence[c] =
            fitted.lone.clarity * (z[c] + Math.log(chance / Math.max(crowd.outcome[c], 1e-300)))),
      );
    }
    return {
      by: BY,
      evidence,
      contradicts: form.contradicts(z, crowd.outcome, fitted.variance),
      isUnproven: !fitted.isCalibrated,
    };
  }

  /** The term of a task whose votes are not looked at. */
  blindTermOf(task: string): Term | undefined {
    const z = this.#scoresOf(task);
    return z && { by: BY, evidence: this.#ensemble!.form.termOf(z, this.#ensemble!.fitted.variance) };
  }

  refuse(_: string, { features }: TaskContent): Rejection | undefined {
    const dimensions = this.#saved?.dimensions;
    if (!dimensions || !features?.length || features.length === dimensions) return undefined;
    return {
      reason: 'invalid',
      message: `this project's tasks have ${dimensions} features, and this one has ${features.length}`,
    };
  }

  noteContent(task: string, { text, tokens, features }: TaskContent): Iterable<string> {
    if (this.#host.kind.outcome && (text || tokens?.length || features?.length))
      this.#begin().dimensions ||= features?.length ?? 0;
    this.noteChange(task);
    return [];
  }

  /** For when what the task is, or what a model that is learnt from says of it, has changed. */
  noteChange(task: string): void {
    const { tasks } = this.#host;
    this.forget(task);
    if (this.#saved && tasks.peek(task, (row) => !tasks.isWaiting(row))) this.#saved.changed += 1;
  }

  /** For when votes have been erased, of which nothing may linger. */
  noteErasure(): void {
    if (this.#saved) this.#saved.changed = this.#host.tasks.window.length + 1;
  }

  forget(task: string): void {
    this.#scores.delete(task);
    this.#doubts.delete(task);
  }

  *refit(below: Beliefs, occasion: Occasion): Work {
    const { kind, settings, counters, classes } = this.#host;
    const name = kind.outcome?.form;
    const models = name === 'categorical' ? [...new Set(settings.learnFrom)] : [];
    if (!name || (!this.#saved && models.length === 0)) return;
    const saved = this.#begin();
    if (occasion !== 'flush' && !this.#isDue(saved, models)) return;
    const sample = isLearnable(name, classes.names.length) ? yield* this.#sample(below, models) : [];
    const shape = sample.length >= SAMPLE.least ? shapeOf(name, below.blank, sample) : undefined;
    const found = shape && (yield* fit(sample, shape, models, settings.seed));
    this.#isSaved &&= !this.#ensemble && !found?.fitted;
    this.#ensemble = found?.fitted && new Ensemble(found.fitted);
    for (const remembered of [this.#scores, this.#doubts]) remembered.clear();
    saved.earned = found?.earned ?? [];
    Object.assign(saved, { events: counters.events, models, changed: 0 });
  }

  /** Until there are tasks enough to try the learners on, they are listed as one. */
  earned(): EarnedWeight[] {
    const { earned } = this.#saved ?? {};
    return earned?.length === 0
      ? [{ source: BY[0], weight: 0, bits: 0, tasks: 0 }]
      : structuredClone(earned ?? []);
  }

  /** From 0 to 1: how unlike all voted tasks this one is. */
  doubtOf(task: string): number | undefined {
    const ensemble = this.#ensemble;
    if (!ensemble) return undefined;
    return this.#doubts.get(task, () => {
      const reading = this.#readingOf(task);
      return reading && ensemble.doubtOf(reading);
    });
  }

  similarTo(task: string): SimilarTask[] {
    const reading = this.#ensemble && this.#readingOf(task);
    return reading ? this.#ensemble!.similarTo(task, reading, this.#host.classes.names) : [];
  }

  save(): SavedFeatures | undefined {
    const saved = this.#saved;
    if (saved && !this.#isSaved)
      saved.pages = this.#store.putLarge('learners', this.#ensemble?.fitted, saved.pages);
    this.#isSaved = true;
    return saved;
  }

  #isDue({ events, models: before, changed }: SavedFeatures, models: string[]): boolean {
    const { counters, tasks } = this.#host;
    const wait = Math.min((events < DUE.cheap ? DUE.early : DUE.later) * events, DUE.events);
    return (
      counters.events - events >= wait ||
      changed > DUE.changed * tasks.window.length ||
      !isDeepStrictEqual(before, models)
    );
  }

  #begin(): SavedFeatures {
    return (this.#saved ??= { dimensions: 0, events: 0, models: [], changed: 0, earned: [], pages: 0 });
  }

  /** In a random order: a stream that is sorted by label would otherwise teach only its last. */
  *#sample(below: Beliefs, models: string[]): Work<Voted[]> {
    const ids = shuffledWindow(this.#host);
    const sample: Voted[] = [];
    let numbers = 0;
    yield* inSlices(
      ids,
      (task) => {
        if (sample.length >= SAMPLE.most || numbers >= SAMPLE.numbers) return;
        const [reading, predicted] = [this.#readingOf(task), this.#predictedOf(task, models)];
        const crowd = reading || predicted.some((chances) => chances) ? below.of(task) : undefined;
        if (!crowd) return;
        sample.push({
          task,
          reading,
          predicted,
          outcome: crowd.lesson,
          lone: crowd.lone,
          isShared: crowd.isGold || crowd.votes > 1,
        });
        numbers += crowd.outcome.length + (reading?.words.length ?? 0) + (reading?.features?.length ?? 0);
      },
      32,
    );
    return sample;
  }

  #scoresOf(task: string): Float64Array | undefined {
    const ensemble = this.#ensemble;
    if (!ensemble) return undefined;
    return this.#scores.get(task, () =>
      ensemble.scoresOf(task, this.#readingOf(task), this.#predictedOf(task, ensemble.fitted.models)),
    );
  }

  #readingOf(task: string): Reading | undefined {
    const { contents } = this.#host.tasks;
    return readingOf(contents.get(task), this.#saved?.dimensions ? contents.featuresOf(task) : undefined);
  }

  /** A prediction with no probabilities is sure of its label. */
  #predictedOf(task: string, models: readonly string[]): Predicted {
    const { predictions, classifiers, classes } = this.#host;
    const all: Predictions = (models.length > 0 && predictions.entries.get(task)) || [];
    return models.map((model) => {
      const [, label, probabilities] =
        all.find(([classifier]) => classifiers.list[classifier] === model) ?? [];
      const chances = label === undefined ? undefined : new Map(probabilities ?? [[label, 1]]);
      return chances && classes.names.map((name) => chances.get(name) ?? 0);
    });
  }
}

/**
 * Features know what a task looks like, and so do its voters. Where many have looked and still disagree, the task is
 * ambiguous, and the features would only say again what misleads some of them.
 */
function powerBeside(votes: number): number {
  const further = (votes - 1) / FADING_VOTES;
  return 1 / (1 + further + further ** 2);
}
