import { normalise } from '../../maths/chances.js';
import { SLICE, type Work } from '../../messages/work.js';
import { Batch } from '../../model/batch.js';
import { fitRules, type Firings } from '../../model/counting/rules.js';
import type { Model } from '../../model/model.js';
import type { Evidence } from '../evidence.js';
import type { Host, Rules } from '../kind.js';
import { addTask, type RuleWeights } from './prior.js';

/** What is known of a project's rules. */
interface Fitted {
  rules: [worker: number, answer: number, weight: number][];
  /** By class, the share of the tasks; and what every task's prior gains, which makes up for the model's own. */
  shares: number[];
  term: number[];
}

/** The sources that give one class or nothing. The model is not shown their votes, which become a part of the prior. */
export class ClassRules implements Rules, RuleWeights {
  /** None while there are no rules. */
  term: readonly number[] | undefined = undefined;
  /** The same rules, with no weight. Their evidence is only roughly calibrated, and would teach the model false biases. */
  unseen: RuleWeights | undefined = undefined;
  readonly #host: Host;
  readonly #learning: { model: Model };
  #shares: number[] = [];
  #rules = new Map<number, Fitted['rules'][number]>();

  constructor(host: Host, learning: { model: Model }) {
    this.#host = host;
    this.#learning = learning;
  }

  has(worker: number): boolean {
    return this.#rules.has(worker);
  }

  /** The log evidence of a rule's firing. None for any other vote. */
  weightOf(worker: number, answer: number): number | undefined {
    const rule = this.#rules.get(worker);
    return rule?.[1] === answer ? rule[2] : undefined;
  }

  /** Each class's share of the tasks, whoever votes on them. */
  shares(): ArrayLike<number> {
    return this.#shares.length === this.#host.classes.names.length ? this.#shares : this.#modelSays();
  }

  *fit(sources: ReadonlyMap<number, number>, sample: Iterable<Evidence>): Work<Fitted> {
    const workers = [...sources.keys()];
    const indices = new Map(workers.map((worker, rule) => [worker, rule]));
    const unseen = weightless(sources);
    const prior = this.#modelSays();
    const firingsIn = (evidence: Evidence): Firings => {
      const fired: Firings['fired'] = [];
      for (let vote = 0; vote < evidence.length; vote++) {
        const worker = evidence.worker[vote];
        if (sources.get(worker) === evidence.answer[vote])
          fired.push([indices.get(worker)!, evidence.weight[vote]]);
      }
      return { likelihood: this.#modelSays(evidence, unseen).map((chance, c) => chance / prior[c]), fired };
    };
    const tasks: Firings[] = [];
    for (const evidence of sample) if (tasks.push(firingsIn(evidence)) % SLICE === 0) yield;
    const { shares, silence, weights } = fitRules(tasks, [...sources.values()], prior.length);
    return {
      rules: workers.map((worker, rule) => [worker, sources.get(worker)!, weights[rule]]),
      shares,
      term: shares.map((share, c) => Math.log(share / prior[c]) + silence[c]),
    };
  }

  adopt(fitted: unknown): void {
    const { rules = [], shares = [], term } = (fitted ?? {}) as Partial<Fitted>;
    this.#rules = new Map(rules.map((rule) => [rule[0], rule]));
    this.#shares = shares;
    this.term = term;
    this.unseen = term && weightless(new Map(rules.map(([worker, answer]) => [worker, answer])));
  }

  /** The model's own probabilities for a task, or for one of which nothing is known. */
  #modelSays(evidence?: Evidence, rules?: RuleWeights): Float64Array {
    const { model } = this.#learning;
    const chances = new Float64Array(this.#host.classes.names.length);
    if (joint.length !== model.cells) joint = new Float64Array(model.cells);
    batch.clear(chances.length);
    if (evidence) addTask(batch, evidence, this.#host, rules);
    else batch.addTask();
    model.infer(batch, joint);
    model.marginal(batch, joint, -1, chances);
    normalise(chances, chances.length);
    return chances;
  }
}

/** `sources` has each rule's worker and answer. */
function weightless(sources: ReadonlyMap<number, number>): RuleWeights {
  return {
    term: [],
    has: (worker) => sources.has(worker),
    weightOf: (worker, answer) => (sources.get(worker) === answer ? 0 : undefined),
  };
}

const batch = new Batch();
let joint = new Float64Array(0);
