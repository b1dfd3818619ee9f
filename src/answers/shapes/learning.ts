// What is learnt for both kinds of shape: how well a worker's answers would do if they were given to other tasks.
import { sigmoid } from '../../maths/chances.js';
import { clamp } from '../../maths/numbers.js';
import { STREAMING, type Schedule } from '../../model/schedule.js';
import type { Evidence } from '../evidence.js';
import type { TrainingBatch } from '../kind.js';
import { NOTHING } from '../parts/fingerprint.js';
import { PooledLearning, rateLoss, type Term, type WorkerModel } from '../parts/pooled-learning.js';

/**
 * The logits of the share of a worker's tasks that have nothing in them, and of how well what they draw fits another
 * task. These follow a model's own terms, and their hits and misses follow its statistics.
 */
const BLIND_TERMS: Term[] = [
  { start: -2.5, crowd: 2, worker: 0.3 },
  { start: -2.5, crowd: 2, worker: 1 },
];
const [BARE, BLIND] = [0, 1];
/** Where all tasks look alike, a blind drawing fits well. One who draws that well must still not be taken for blind. */
const CHANCE = { least: 0.02, mostDrawn: 0.5, mostBare: 0.98 };
/** A shape costs far more to infer than a class, and tells far more, so fewer votes are replayed. */
const REPLAYED = 1 / 4;

const SCHEDULE: Schedule = {
  ...STREAMING,
  round(progress) {
    const { batches, replayVotes } = STREAMING.round({ ...progress, classes: 1 });
    return { batches, replayVotes: Math.ceil(REPLAYED * replayVotes) };
  },
};

/** What a task has in it, in outline. */
export interface Scene {
  /** The chance that it has nothing. */
  bare: number;
  /** Roughly, the agreement that an answer would have with it. */
  fitOf(detail: unknown): number;
}

export interface ShapeModel extends Omit<WorkerModel, 'observe'> {
  observe(evidence: Evidence, statisticsOf: (vote: number) => Float64Array): Scene;
}

export class ShapeLearning extends PooledLearning {
  readonly #firstTerm: number;
  /** The batch's last task, against which the next one's votes are held. */
  readonly #last: { scene?: Scene };

  constructor(model: ShapeModel) {
    const last = {};
    super(withBlindTerms(model, last), SCHEDULE);
    this.#firstTerm = model.terms.length;
    this.#last = last;
  }

  override newBatch(): TrainingBatch {
    this.#last.scene = undefined;
    return super.newBatch();
  }

  /** The agreement that this answer of the worker's would have by chance. */
  chanceOf(worker: number, answer: number): number {
    const isBare = answer === NOTHING;
    const chance = sigmoid(this.termOf(worker, this.#firstTerm + (isBare ? BARE : BLIND)));
    return clamp(chance, CHANCE.least, isBare ? CHANCE.mostBare : CHANCE.mostDrawn);
  }

  /** The share of all tasks that have nothing in them. */
  get bareShare(): number {
    return sigmoid(this.crowdTerm(this.#firstTerm + BARE));
  }
}

function withBlindTerms(model: ShapeModel, last: { scene?: Scene }): WorkerModel {
  return {
    terms: [...model.terms, ...BLIND_TERMS],
    statistics: model.statistics + 2 * BLIND_TERMS.length,
    observe(evidence, statisticsOf): void {
      const scene = model.observe(evidence, statisticsOf);
      for (let vote = 0; vote < evidence.length; vote++) {
        const [weight, answer] = [evidence.weight[vote], evidence.answer[vote]];
        if (weight === 0 || Number.isNaN(answer)) continue;
        const statistics = statisticsOf(vote);
        const add = (term: number, hit: number): void => {
          statistics[model.statistics + 2 * term] += weight * hit;
          statistics[model.statistics + 2 * term + 1] += weight * (1 - hit);
        };
        add(BARE, scene.bare);
        if (last.scene && answer !== NOTHING) add(BLIND, last.scene.fitOf(evidence.detailOf(vote)));
      }
      last.scene = scene;
    },
    loss(values, statistics, gradient): number {
      let loss = model.loss(values, statistics, gradient);
      for (const term of [BARE, BLIND]) {
        const at = model.statistics + 2 * term;
        loss += rateLoss(values, model.terms.length + term, statistics[at], statistics[at + 1], gradient);
      }
      return loss;
    },
  };
}
