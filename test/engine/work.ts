import type { Model } from '../../src/model/model.js';
import { createModel } from '../../src/model/models.js';

/** How many votes the default model is shown during `action`, to train on or to label. */
export function votesWeighed(action: () => void): number {
  const prototype = Object.getPrototypeOf(createModel({ model: 'bila', seed: 1, training: {} })) as Model;
  const { learn, infer } = prototype;
  let votes = 0;
  // A spy would keep every call.
  prototype.learn = function (batch, context) {
    votes += batch.votes;
    return learn.call(this, batch, context);
  };
  prototype.infer = function (batch, joint) {
    votes += batch.start[1];
    infer.call(this, batch, joint);
  };
  try {
    action();
  } finally {
    Object.assign(prototype, { learn, infer });
  }
  return votes;
}
