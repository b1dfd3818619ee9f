import { Batch } from '../../model/batch.js';
import type { Belief } from '../kind.js';

export class ClassBelief implements Belief {
  answer = 0;
  confidence = 0;
  unaudited = 0;
  likeliest = 0;
  isDecided = false;
  tie = false;
  isGold = false;
  /** Of the votes in `crowd`, beside `marginal`. */
  power = 1;
  /** The task as the model saw it, and all that it inferred. */
  readonly batch = new Batch();
  joint = new Float64Array(0);
  /** By class: the model's own probabilities; the crowd's word, before any correction; and those that are published. All have any outside terms. */
  marginal = new Float64Array(0);
  crowd = new Float64Array(0);
  posterior = new Float64Array(0);
  /** Where gold corrects the crowd's word: the result, before any rule or audit. */
  corrected: Float64Array | undefined = undefined;
  /** With audits, those that the plausible classes are chosen by. */
  tempered = new Float64Array(0);
}
