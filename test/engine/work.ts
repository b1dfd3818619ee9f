import type { Model } from '../../src/model/model.js';
import { createModel } from '../../src/model/models.js';

/** How many votes the default model is shown during `action`, to train on or to label. */
export function votesWeighed(action: () => void): number {
  let votes = 0;
  const prototypes = [2, 100].map(
    (classes) =>
      Object.getPrototypeOf(createModel({ model: 'bila', seed: 1, training: {} }, classes)) as Model,
  );
  const originals = prototypes.map((prototype) => {
    const { learn, infer } = prototype;
    // A spy would keep every call.
    prototype.learn = function (batch, context) {
      votes += batch.votes;
      return learn.call(this, batch, context);
    };
    prototype.infer = function (batch, joint) {
      votes += batch.start[1];
      infer.call(this, batch, joint);
    };
    return { learn, infer };
  });
  try {
    action();
  } finally {
    prototypes.forEach((prototype, at) => Object.assign(prototype, originals[at]));
  }
  return votes;
}
