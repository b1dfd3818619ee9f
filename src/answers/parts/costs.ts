// What the setting `costs` comes to. It is worked out again when the settings or the classes change.
import type { Settings } from '../../messages/settings.js';
import { Decider } from '../../quality/classes/decision.js';
import type { Host } from '../kind.js';

interface Known {
  costs: Settings['costs'];
  classes: number;
  decider: Decider;
  thresholds: number[] | undefined;
}

export class Costs {
  readonly #host: Host;
  #known: Known | undefined = undefined;

  constructor(host: Host) {
    this.#host = host;
  }

  get areSet(): boolean {
    return this.thresholds !== undefined;
  }

  /** For a choice of one class. */
  get decider(): Decider {
    return this.#current().decider;
  }

  /** By class, the chance above which to mark it. None if no cost is set. */
  get thresholds(): readonly number[] | undefined {
    return this.#current().thresholds;
  }

  #current(): Known {
    const { costs } = this.#host.settings;
    const { names } = this.#host.classes;
    if (this.#known?.costs === costs && this.#known.classes === names.length) return this.#known;
    const thresholds = Object.keys(costs).length > 0 ? thresholdsOf(names, costs) : undefined;
    return (this.#known = { costs, classes: names.length, decider: new Decider(names, costs), thresholds });
  }
}

/** Missing a class costs the most in its row, and inventing it the most in its column. */
function thresholdsOf(names: readonly string[], costs: Settings['costs']): number[] {
  const [missing, inventing] = [new Map<string, number>(), new Map<string, number>()];
  for (const [truth, row] of Object.entries(costs)) {
    for (const [answer, cost] of Object.entries(row)) {
      if (answer === truth) continue;
      missing.set(truth, Math.max(cost, missing.get(truth) ?? 0));
      inventing.set(answer, Math.max(cost, inventing.get(answer) ?? 0));
    }
  }
  return names.map((name) => {
    const [miss, invent] = [missing.get(name) ?? 1, inventing.get(name) ?? 1];
    return miss + invent > 0 ? invent / (miss + invent) : 0.5;
  });
}
