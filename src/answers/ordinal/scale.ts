import { numberIn } from '../../maths/decimal.js';
import { LIMITS } from '../../messages/limits.js';
import type { Order } from '../../model/model.js';
import type { Host } from '../kind.js';

interface Places {
  declared: readonly string[] | undefined;
  ranks: readonly number[];
  values: readonly number[];
}

/** A project's classes in order: that of their declaration, or with none that of numbers. */
export class Scale implements Order {
  readonly #host: Host;
  #places: Places = { declared: undefined, ranks: [], values: [] };

  constructor(host: Host) {
    this.#host = host;
  }

  get ranks(): readonly number[] {
    return this.#current().ranks;
  }

  /** By class: its number if all are numbers, and otherwise its place from 1. */
  get values(): readonly number[] {
    return this.#current().values;
  }

  /** The mean value, by each class's weight. */
  meanOf(weights: readonly number[]): number {
    const { values } = this;
    let [sum, total] = [0, 0];
    for (let c = 0; c < weights.length; c++) {
      sum += weights[c] * values[c];
      total += weights[c];
    }
    return total > 0 ? sum / total : 0;
  }

  #current(): Places {
    const { names, order: listed, declared: isDeclared } = this.#host.classes;
    const declared = isDeclared ? listed : undefined;
    if (this.#places.declared === declared && this.#places.ranks.length === names.length) return this.#places;
    const numbers = names.map(numberIn);
    const areNumbers = numbers.every(isOnScale);
    const keys = declared ? names.map((name) => declared.indexOf(name)) : numbers;
    const order = [...names.keys()].sort((a, b) => keys[a] - keys[b]);
    const ranks = names.map((_, c) => order.indexOf(c));
    return (this.#places = { declared, ranks, values: areNumbers ? numbers : ranks.map((rank) => rank + 1) });
  }
}

export function isOnScale(number: number): boolean {
  return Math.abs(number) <= LIMITS.value;
}
