// A task's votes give a belief, and each source of outside evidence then adds a term to it.
import { Evidence } from '../../../answers/evidence.js';
import type { Belief, Label } from '../../../answers/kind.js';
import { Recent } from '../../../columns/recent.js';
import { LEAST_TO_ACCUSE } from '../../../quality/workers/skill.js';
import { RECENT_BYTES, type Beliefs, type Believed, type Source, type Term } from '../../outside/source.js';
import type { Project } from '../../state/project.js';
import { infer, newInference, type Inference } from '../infer.js';

/** What a `Believed` takes beside its numbers. */
const BELIEVED_BYTES = 400;
/** A term that moves a label's chance by this much is named. */
const MOVED = 0.1;

/** An inference with the terms that went into it. */
export interface Conclusion extends Inference {
  readonly terms?: readonly Term[];
  /** The confidence that may settle the task, if some term may not raise it. */
  readonly proven?: number;
}

/** Looks at tasks with all that is known of them. It remembers what it finds, so it lasts only while nothing changes. */
export class Outlook {
  readonly #project: Project;
  readonly #layers = new Map<Source, Beliefs>();
  #beliefs: [Belief, Belief] | undefined = undefined;

  constructor(project: Project) {
    this.#project = project;
  }

  /** Adds the task's terms to what its votes gave. `crowd` is left as it was, and the result lasts until the next. */
  conclude(task: number, crowd: Inference): Conclusion {
    const { outside, tasks, kind } = this.#project;
    if (!outside.isActive || crowd.evidence.gold) return crowd;
    const terms = this.termsOf(tasks.ids[task]);
    if (terms.length === 0) return crowd;
    const { evidence } = crowd;
    const [belief, spare] = this.#rooms();
    this.weigh(evidence, terms, belief);
    const proven = terms.filter((term) => !term.isUnproven);
    if (proven.length === terms.length) return { evidence, belief, terms };
    const without = proven.length > 0 ? this.weigh(evidence, proven, spare) : crowd.belief;
    const chance = kind.labels.chanceOf(without, kind.labels.labelOf(belief));
    return { evidence, belief, terms, proven: Math.min(belief.confidence, chance) };
  }

  /** The names of the terms that, each on top of those before it, changed the answer or moved the label's chance much. */
  moversOf(crowd: Inference, { evidence, belief, terms = [] }: Conclusion, label: Label): string[] {
    const { labels, answers } = this.#project.kind;
    let [answer, chance] = [crowd.belief.answer, labels.chanceOf(crowd.belief, label)];
    return terms.flatMap(({ by }, at) => {
      const now =
        at === terms.length - 1 ? belief : this.weigh(evidence, terms.slice(0, at + 1), this.#rooms()[1]);
      const [before, then] = [answer, chance];
      [answer, chance] = [now.answer, labels.chanceOf(now, label)];
      const isFirstWord = at === 0 && evidence.votes === 0;
      return isFirstWord || answers.differ(before, answer) || Math.abs(chance - then) >= MOVED ? by : [];
    });
  }

  /** Those of the sources before `last`, or of all. */
  termsOf(id: string, last?: Source): Term[] {
    const terms: Term[] = [];
    for (const source of this.#project.outside.sources) {
      if (source === last) break;
      const term = source.isActive && source.termOf(id, this.below(source));
      if (term) terms.push(term);
    }
    return terms;
  }

  /** Fills `into`, and returns it. */
  weigh(evidence: Evidence, terms: readonly Term[], into: Belief): Belief {
    evidence.terms = terms.filter((term) => !term.isRuling).map((term) => term.evidence);
    evidence.ruling = terms.find((term) => term.isRuling)?.evidence;
    this.#project.kind.labels.infer(evidence, into);
    evidence.terms = [];
    evidence.ruling = undefined;
    return into;
  }

  /** What the votes and the sources before this one say. */
  below(source: Source): Beliefs {
    const { sources } = this.#project.outside;
    // Idle sources add nothing, so those above them share one layer.
    let at = sources.indexOf(source);
    while (at > 0 && !sources[at - 1].isActive) at -= 1;
    const lowest = sources[at];
    return this.#layers.get(lowest) ?? this.#layers.set(lowest, this.#layerBelow(lowest)).get(lowest)!;
  }

  #rooms(): [Belief, Belief] {
    const { labels } = this.#project.kind;
    return (this.#beliefs ??= [labels.newBelief(), labels.newBelief()]);
  }

  #layerBelow(source: Source): Beliefs {
    const project = this.#project;
    const { tasks, kind } = project;
    const room = newInference(project);
    const outcomeOf = (belief: Belief): Float64Array => kind.outcome?.of(belief) ?? new Float64Array(0);
    const remembered = new Recent<string, Believed | undefined>(RECENT_BYTES, (believed) =>
      believed ? BELIEVED_BYTES + 3 * believed.outcome.byteLength : 0,
    );
    const look = (id: string): Believed | undefined => {
      const terms = this.termsOf(id, source);
      if (terms.length === 0 && !tasks.mayHaveVotes(id)) return undefined;
      const { evidence, belief } = room;
      if (!tasks.peek(id, (task) => infer(project, task, room))) return undefined;
      const { votes, gold } = evidence;
      if (votes === 0 && !gold && terms.length === 0) return undefined;
      if (terms.length > 0 && !gold) this.weigh(evidence, terms, belief);
      return {
        outcome: outcomeOf(belief),
        lesson: kind.outcome?.lessonOf?.(belief, evidence) ?? outcomeOf(belief),
        power: kind.outcome?.powerOf?.(belief) ?? 1,
        corrected: kind.outcome?.correctedOf?.(belief),
        votes,
        lone: loneVoteIn(project, evidence),
        isGold: gold !== undefined,
      };
    };
    let blank: Float64Array | undefined;
    const blankOf = (): Float64Array => outcomeOf(this.weigh(new Evidence(), [], kind.labels.newBelief()));
    return {
      get blank(): Float64Array {
        return (blank ??= blankOf());
      },
      under: (earlier = project.outside.sources[0]): Beliefs => this.below(earlier),
      of: (id) => remembered.get(id, look),
    };
  }
}

/** A task's only vote, if that names one class and other voters have not shown what its worker is worth. */
export function loneVoteIn({ workers, kind }: Project, evidence: Evidence): Believed['lone'] {
  const { length, votes, gold, worker, answer, weight } = evidence;
  if (length !== 1 || votes !== 1 || gold || weight[0] !== 1 || kind.outcome?.form !== 'categorical')
    return undefined;
  const isChecked =
    Number.isNaN(answer[0]) ||
    // What a reviewer accepts may have come from a learner.
    workers.columns.reviews[worker[0]] > 0 ||
    workers.statusOf(worker[0]) !== 'unknown' ||
    workers.current.countOf(worker[0]) >= LEAST_TO_ACCUSE;
  const { goldVotes, goldRight } = workers.columns;
  return isChecked
    ? undefined
    : {
        worker: worker[0],
        answer: answer[0],
        goldVotes: goldVotes[worker[0]],
        goldRight: goldRight[worker[0]],
      };
}
