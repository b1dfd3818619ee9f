// What each object is. Voter k names its class with the chance sigmoid(naming[k]), and otherwise any other.
import type { Host } from '../kind.js';
import { Costs } from '../parts/costs.js';
import type { Matching } from './matching.js';

/** Among many classes, a mistake still falls on one of a few that look alike. */
const MOST_RIVALS = 5;

export interface NamingSkill {
  weight: number;
  naming: number;
}

export class Naming {
  /** By box: the chance that its class is the object's. */
  readonly chances: Float64Array;
  readonly #matching: Matching;
  readonly #rivals: number;
  /** By voter: the log likelihood ratio for the class that they name. */
  readonly #says: number[];

  /** The matching's voter after the last of `voters`, if it has one, is gold. */
  constructor(matching: Matching, voters: readonly NamingSkill[], classes: number) {
    this.#matching = matching;
    this.#rivals = Math.min(MOST_RIVALS, classes - 1);
    this.#says = [
      ...voters.map(({ weight, naming }) => weight * Math.max(0.01, naming + Math.log(this.#rivals))),
      500,
    ];
    this.chances = new Float64Array(matching.given.length).fill(1);
    if (classes < 2) return;
    const { clusters, start, given } = matching;
    for (let cluster = 0; cluster < clusters; cluster++) {
      const chances = this.chancesOf(cluster);
      for (let box = start[cluster]; box < start[cluster + 1]; box++)
        this.chances[box] = chances.get(given[box])!;
    }
  }

  /** By class, of those that were named: by all of the cluster's boxes, or without one's say. */
  chancesOf(cluster: number, without = -1): Map<number, number> {
    const { start, given, voter } = this.#matching;
    const chances = new Map<number, number>();
    for (let box = start[cluster]; box < start[cluster + 1]; box++)
      chances.set(
        given[box],
        (chances.get(given[box]) ?? 0) + (box === without ? 0 : this.#says[voter[box]]),
      );
    const most = Math.max(...chances.values());
    let sum = Math.max(0, this.#rivals + 1 - chances.size) * Math.exp(-most);
    for (const log of chances.values()) sum += Math.exp(log - most);
    for (const [name, log] of chances) chances.set(name, Math.exp(log - most) / sum);
    return chances;
  }
}

/** Gives a function that picks a cluster's class, by least expected cost, and says how likely that class is. */
export function classChooser(
  host: Host,
): (naming: Naming, cluster: number) => [name: number, chance: number] {
  const costs = new Costs(host);
  return (naming, cluster) => {
    const { names } = host.classes;
    if (names.length < 2) return [0, 1];
    const named = [...naming.chancesOf(cluster)];
    if (!costs.areSet) return named.sort((a, b) => b[1] - a[1] || (names[a[0]] < names[b[0]] ? -1 : 1))[0];
    const rest = named.reduce((left, [, chance]) => left - chance, 1);
    const chances = new Float64Array(names.length).fill(Math.max(0, rest) / (names.length - named.length));
    for (const [name, chance] of named) chances[name] = chance;
    const decision = { answer: 0, likeliest: 0, tie: false };
    costs.decider.decide(chances, decision);
    return [decision.answer, chances[decision.answer]];
  };
}
