// Loopy belief propagation. The message from j to i is the chance of each class of i, given all that j knows from
// elsewhere: (belief of j without i) T. It counts by its ratio to the mean message, as in the stochastic block model
// (Decelle et al., 2011). Without that, one class spreads over a graph that has few votes.
import { softmax } from '../maths/chances.js';
import { zeros } from '../maths/numbers.js';
import { inSlices, type Work } from '../messages/work.js';
import type { Fields } from './earning.js';
import type { Graph } from './graph.js';
import type { Transitions } from './transitions.js';

/** It stops after this many rounds, or once the chances in the messages move by this little on average. */
const ROUNDS = { most: 10, change: 0.004 };
/** Imagined messages that know nothing, so that a few edges are not held against their own mean. */
const IMAGINED = 20;
/** The mean has to follow the messages closely, or the whole graph swings from one class to another. */
const MEANS_A_ROUND = 100;

export class Propagation {
  readonly #graph: Graph;
  readonly #transitions: readonly Transitions[];
  readonly #logShares: number[];
  /** By edge and class: the message, and its log. */
  readonly #messages: Float32Array;
  readonly #logs: Float32Array;
  /** By kind of edge: the sum of the messages, and how many there are. */
  readonly #sums: number[][];
  readonly #counts: number[];
  /** The edges that leave each node. */
  readonly #leaving: number[][];
  readonly #rooms: [number[], number[]];

  /** `transitions` are by kind of edge. */
  constructor(graph: Graph, transitions: readonly Transitions[]) {
    const { shares } = transitions[0].saved;
    this.#graph = graph;
    this.#rooms = [zeros(shares.length), zeros(shares.length)];
    this.#transitions = transitions;
    this.#logShares = shares.map(Math.log);
    this.#messages = new Float32Array(graph.from.length * shares.length);
    this.#logs = new Float32Array(this.#messages.length);
    this.#counts = transitions.map(() => IMAGINED);
    this.#leaving = Array.from({ length: graph.start.length - 1 }, () => []);
    graph.from.forEach((node, edge) => {
      this.#leaving[node].push(edge);
      this.#counts[graph.kind[edge]] += 1;
      this.#messages.set(shares, edge * shares.length);
      this.#logs.set(this.#logShares, edge * shares.length);
    });
    this.#sums = this.#counts.map((count) => shares.map((share) => share * count));
  }

  /** `evidence` is each node's log likelihood. The nodes send in `order`. */
  *run(evidence: readonly (number[] | undefined)[], order: readonly number[]): Work {
    for (let round = 0; round < ROUNDS.most; round++) {
      let [change, logMeans] = [0, this.logMeans()];
      yield* inSlices(order, (node, at) => {
        if (at % Math.ceil(order.length / MEANS_A_ROUND) === 0) logMeans = this.logMeans();
        change += this.#send(node, evidence[node], logMeans);
      });
      if (change <= ROUNDS.change * this.#graph.from.length) break;
    }
  }

  /** The log of the mean message, by kind of edge. */
  logMeans(): number[][] {
    return this.#sums.map((sums, kind) => sums.map((sum) => Math.log(sum / this.#counts[kind])));
  }

  /** What a node hears, by kind of edge. */
  fieldsOf(node: number, logMeans: number[][]): Fields {
    const { start, kind } = this.#graph;
    const fields: (number[] | undefined)[] = [];
    for (let edge = start[node]; edge < start[node + 1]; edge++)
      this.#add((fields[kind[edge]] ??= zeros(this.#logShares.length)), edge, 1, logMeans);
    return fields;
  }

  /** All that a node hears. */
  totalOf(node: number, logMeans: number[][]): number[] {
    const { start } = this.#graph;
    const total = zeros(this.#logShares.length);
    for (let edge = start[node]; edge < start[node + 1]; edge++) this.#add(total, edge, 1, logMeans);
    return total;
  }

  /** Writes the total of the node that the edge comes from, less what that heard along the same link. */
  without(total: number[], edge: number, logMeans: number[][], into: number[]): number[] {
    for (let c = 0; c < into.length; c++) into[c] = total[c];
    if (this.#graph.reverse[edge] >= 0) this.#add(into, this.#graph.reverse[edge], -1, logMeans);
    return into;
  }

  #add(field: number[], edge: number, sign: number, logMeans: number[][]): void {
    const [weight, mean] = [sign * this.#graph.weight[edge], logMeans[this.#graph.kind[edge]]];
    for (let c = 0, at = edge * field.length; c < field.length; c++)
      field[c] += weight * (this.#logs[at + c] - mean[c]);
  }

  /** Returns how far its messages moved. */
  #send(node: number, evidence: number[] | undefined, logMeans: number[][]): number {
    const classes = this.#logShares.length;
    const total = this.totalOf(node, logMeans);
    for (let c = 0; c < classes; c++) total[c] += this.#logShares[c] + (evidence ? evidence[c] : 0);
    const [belief, message] = this.#rooms;
    let change = 0;
    for (const edge of this.#leaving[node]) {
      const kind = this.#graph.kind[edge];
      this.#transitions[kind].forward(softmax(this.without(total, edge, logMeans, belief)), message);
      for (let c = 0, at = edge * classes; c < classes; c++, at++) {
        const moved = Math.fround(message[c]) - this.#messages[at];
        this.#sums[kind][c] += moved;
        this.#messages[at] = message[c];
        this.#logs[at] = Math.log(message[c]);
        change += Math.abs(moved) / 2;
      }
    }
    return change;
  }
}
