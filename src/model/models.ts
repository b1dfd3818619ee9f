import { LIMITS } from '../messages/limits.js';
import { DawidSkene } from './counting/dawid-skene.js';
import { Majority } from './counting/majority.js';
import { FEW_CLASSES, type Model, type Order } from './model.js';
import type { ModelName } from '../messages/model-names.js';
import { ABILITIES, CONFUSION_MATRICES } from './network/generative.js';
import { NetworkBila } from './network/network-bila.js';
import type { Training } from './network/training.js';
import { Pica } from './counting/pica.js';
import { PooledBila } from './pooled/pooled-bila.js';
import { WideBila } from './wide/wide-bila.js';

export interface ModelOptions {
  model: ModelName;
  seed: number;
  training: Training;
}

/** A model that keeps a whole matrix for each worker takes no more classes than a report's matrix does. */
export const MOST_CLASSES: Record<ModelName, number> = {
  bila: Infinity,
  'bila-cm': LIMITS.classes,
  'bila-wa': 2,
  'dawid-skene': LIMITS.classes,
  majority: Infinity,
  pica: LIMITS.classes,
};

/** Whether a model that was made for some classes must be made anew for more. The new one can load its state. */
export function isOutgrown(model: ModelName, madeFor: number, classes: number): boolean {
  return model === 'bila' && madeFor <= FEW_CLASSES && classes > FEW_CLASSES;
}

/** Only the default model makes use of an `order`. */
export function createModel({ model, seed, training }: ModelOptions, classes = 0, order?: Order): Model {
  switch (model) {
    case 'bila':
      return order || classes <= FEW_CLASSES ? new PooledBila(order) : new WideBila();
    case 'bila-cm':
      return new NetworkBila(CONFUSION_MATRICES, seed, training);
    case 'bila-wa':
      return new NetworkBila(ABILITIES, seed, training);
    case 'dawid-skene':
      return new DawidSkene();
    case 'majority':
      return new Majority();
    case 'pica':
      return new Pica();
  }
}
