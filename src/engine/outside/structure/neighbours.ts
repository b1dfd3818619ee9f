// What links and chains share: how a neighbour is heard, how it is tried, and the term that it earns.
import { Recent } from '../../../columns/recent.js';
import type { EarnedWeight } from '../../../messages/project-view.js';
import type { Work } from '../../../messages/work.js';
import { zeros } from '../../../maths/numbers.js';
import { rounded } from '../../../maths/rounding.js';
import {
  earn,
  factorsOf,
  LEAST_GAIN,
  type Fields,
  type Trial,
  type Trust,
} from '../../../structure/earning.js';
import { normalised } from '../../../maths/chances.js';
import { LEAST, likelihoodOf, type Reading } from '../../../structure/likelihood.js';
import { stands } from '../../state/tasks/marks.js';
import {
  RECENT_BYTES,
  type Beliefs,
  type Believed,
  type Source,
  type SourceHost,
  type Term,
} from '../source.js';

/** A term may settle a task after this many trials, unless neighbours have this share of their voters in common. */
const PROOF = { trials: 200, sharedVoters: 0.4, pairs: 200, voters: 32 };
const UNCHECKED = 0.8;

export interface Earned {
  reading: Reading;
  trust: Trust;
  isProven: boolean;
}

/**
 * A task's chances, without the allowance that the crowd's model makes for voters who err together. Neighbours would take
 * that for noise which they can see through, and overturn the tasks that truly differ from them.
 */
export function chancesOf(believed: Believed | undefined): Float64Array | undefined {
  return believed && (believed.power < 1 ? believed.lesson : believed.outcome);
}

/** Hears tasks by their votes and their features. What they have heard from other tasks would come back as an echo. */
export class Hearing {
  readonly #below: Beliefs;
  readonly #votes: Beliefs;
  readonly #own: Beliefs;
  readonly #reading: Reading;
  readonly #likelihoods = new Recent<string, number[] | undefined>(
    RECENT_BYTES,
    (known) => 8 * (known?.length ?? 0),
  );

  /** `first` is the first source that hears other tasks. */
  constructor(below: Beliefs, first: Source, reading: Reading) {
    this.#below = below;
    this.#votes = below.under();
    this.#own = below.under(first);
    this.#reading = reading;
  }

  /** Undefined if nothing is known of the task. */
  likelihoodOf(task: string): number[] | undefined {
    return this.#likelihoods.get(task, () => {
      const crowd = chancesOf(this.#votes.of(task));
      const likelihood = crowd && likelihoodOf(crowd, this.#reading);
      if (this.#own === this.#votes || !this.#own.of(task)) return likelihood;
      return this.#times(likelihood ?? zeros(this.#reading.shares.length).fill(1), task, this.#own, 1);
    });
  }

  /** The task must have votes or gold. The fields get no credit for what earlier sources already say of it. */
  trialOf(task: string, fields: Fields): Trial {
    const voted = this.#votes.of(task)!;
    const { shares, sharpness } = this.#reading;
    const prior = normalised(this.#times(shares.slice(), task, this.#below, sharpness / voted.power));
    return { fields, prior, likelihood: likelihoodOf(chancesOf(voted)!, this.#reading) };
  }

  /** Multiplies by what a layer adds to the votes. */
  #times(values: number[], task: string, layer: Beliefs, power: number): number[] {
    const crowd = this.#votes.of(task)?.outcome ?? this.#votes.blank;
    const outcome = layer.of(task)?.outcome ?? crowd;
    for (let c = 0; c < values.length; c++)
      values[c] *= (Math.max(LEAST, outcome[c]) / Math.max(LEAST, crowd[c])) ** Math.min(power, 10);
    return values;
  }
}

/** Beside votes the term is as cautious as the crowd is, so that the two keep their proportion. */
export function termOf(
  by: readonly string[],
  fields: Fields,
  earned: Earned,
  voted: Believed | undefined,
): Term {
  const { reading, trust, isProven } = earned;
  const evidence = factorsOf(fields, trust, reading.shares);
  const { sharpness } = reading;
  const power = voted ? voted.power / Math.max(1, sharpness) : 1;
  for (let c = 0; c < evidence.length; c++) {
    evidence[c] = power * Math.log(evidence[c]);
    // Neighbours have shown unchecked votes to be worth less than is assumed of a stranger's.
    if (voted && sharpness < 1) evidence[c] += (sharpness - 1) * Math.log(Math.max(LEAST, voted.outcome[c]));
  }
  return { by, evidence, isUnproven: !isProven };
}

export interface Tried {
  reading: Reading;
  trials: Trial[];
  /** The most weight that each kind of field may have, and its strength. */
  heaviest: number[];
  strengths: number[];
  /** The least share of exceptions. */
  exceptions?: number;
  /** Some neighbours that both have votes. */
  pairs: [string, string][];
}

/** What the trials have earned, if anything, and the report's line. */
export function* judged(
  source: string,
  host: SourceHost,
  { reading, trials, heaviest, strengths, exceptions = 0, pairs }: Tried,
): Work<[Earned | undefined, EarnedWeight]> {
  const { trust, gain } = yield* earn(trials, heaviest, exceptions, reading.shares);
  if (gain < LEAST_GAIN) return [undefined, nothingEarned(source, trials.length)];
  const uses = heaviest.map((_, kind) => trials.filter(({ fields }) => fields[kind]).length);
  const mean = (values: number[]): number =>
    rounded(values.reduce((sum, value, kind) => sum + value * uses[kind], 0) / uses.reduce((a, b) => a + b));
  // One worker's mistakes on neighbours go together, and votes alone cannot tell that from the classes going together.
  const isProven =
    exceptions === 0 && trials.length >= PROOF.trials && sharedVoters(host, pairs) < PROOF.sharedVoters;
  const bits = bitsOf(gain, trials.length);
  return [
    { reading, trust, isProven },
    { source, weight: mean(trust.weights), bits, tasks: trials.length, agreement: mean(strengths) },
  ];
}

/** Whether nearly all of these tasks have one vote, whose worth neither other voters nor an earlier source has measured. */
export function areUnchecked(tasks: readonly string[], below: Beliefs): boolean {
  const lone = tasks.filter((task) => below.under().of(task)?.lone).length;
  return below === below.under() && lone >= UNCHECKED * tasks.length;
}

/** From nats in all to bits a task. */
export function bitsOf(gain: number, tasks: number): number {
  return tasks > 0 ? rounded(gain / tasks / Math.LN2) + 0 : 0;
}

export function nothingEarned(source: string, tasks: number): EarnedWeight {
  return { source, weight: 0, bits: 0, tasks };
}

function sharedVoters({ tasks }: SourceHost, pairs: readonly [string, string][]): number {
  const votersOf = (id: string): number[] =>
    tasks.peek(id, (task) => {
      const places = Array.from(
        { length: Math.min(PROOF.voters, tasks.votes.lengthOf(task)) },
        (_, place) => place,
      );
      return places
        .filter((place) => stands(tasks.votes.marks(task, place)))
        .map((place) => tasks.votes.worker(task, place));
    }) ?? [];
  let [shared, all] = [0, 0];
  for (const pair of pairs.slice(0, PROOF.pairs)) {
    const [one, other] = pair.map(votersOf);
    shared += one.filter((worker) => other.includes(worker)).length;
    all += Math.min(one.length, other.length);
  }
  return all > 0 ? shared / all : 0;
}

/** Each voted task of some runs, with the next voted one. */
export function pairsIn(
  runs: readonly (readonly (string | undefined)[])[],
  votes: Beliefs,
): [string, string][] {
  return runs.slice(0, PROOF.pairs).flatMap((run): [string, string][] => {
    const [one, other] = run.filter(
      (task): task is string => task !== undefined && votes.of(task) !== undefined,
    );
    return other === undefined ? [] : [[one, other]];
  });
}
