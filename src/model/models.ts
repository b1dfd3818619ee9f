import { DawidSkene } from './dawid-skene.js';
import { Majority } from './majority.js';
import type { Model } from './model.js';
import type { ModelName } from '../messages/model-names.js';
import { ABILITIES, CONFUSION_MATRICES } from './network/generative.js';
import { NetworkBila } from './network/network-bila.js';
import type { Training } from './network/training.js';
import { PooledBila } from './pooled/pooled-bila.js';

export interface ModelOptions {
  model: ModelName;
  seed: number;
  training: Training;
}

export function createModel({ model, seed, training }: ModelOptions): Model {
  switch (model) {
    case 'bila':
      return new PooledBila();
    case 'bila-cm':
      return new NetworkBila(CONFUSION_MATRICES, seed, training);
    case 'bila-wa':
      return new NetworkBila(ABILITIES, seed, training);
    case 'dawid-skene':
      return new DawidSkene();
    case 'majority':
      return new Majority();
  }
}
