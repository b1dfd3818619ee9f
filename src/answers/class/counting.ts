import { addTo, greatest } from '../../maths/numbers.js';
import type { ReportWarning } from '../../messages/project-view.js';
import { counted, percent, quote } from '../../messages/wording.js';
import { Evidence, type Answer } from '../evidence.js';
import type { Comparison, Count, Counting, Host, Label } from '../kind.js';
import type { ClassBelief } from './belief.js';
import type { ClassLabels } from './labels.js';
import { sharesOf } from './shares.js';

/** A class is missed if it leads the count on this many tasks, and has under this part as many labels. */
const LEADING = { tasks: 5, labelled: 0.1 };
/** One that has no label at all is also missed if it has this share of the votes, and they come to this many tasks. */
const VOTED = { share: 0.05, tasks: 10 };
const MOST_WARNINGS = 3;

/** How one class fares on some tasks. Its votes are in tasks: each task has one to share out. */
interface ClassCounts {
  votes: number;
  leads: number;
  labels: number;
}

/** Majority vote, as the measure of labels. */
export class ClassCounting implements Counting<ClassBelief> {
  readonly #host: Host;
  readonly #labels: ClassLabels;

  constructor(host: Host, labels: ClassLabels) {
    this.#host = host;
    this.#labels = labels;
  }

  /** A vote for several classes is shared among them. */
  add(count: Count, { code, detail }: Answer, weight: number): void {
    const classes = (detail as number[] | undefined) ?? [code];
    for (const c of classes) addTo(count, c, weight / classes.length);
  }

  likeliestOf({ answer, figures }: Label): number {
    return Object.keys(this.#host.settings.costs).length > 0 ? greatest(sharesOf(figures)) : answer;
  }

  warningsOf(tasks: readonly Comparison[]): ReportWarning[] {
    const { names } = this.#host.classes;
    const byClass = names.map((): ClassCounts => ({ votes: 0, leads: 0, labels: 0 }));
    for (const { answer, likeliest, trusted, trustedLeaders } of tasks) {
      let total = 0;
      for (const votes of trusted.values()) total += votes;
      for (const [c, votes] of trusted) byClass[c].votes += votes / total;
      if (trustedLeaders.length === 1) byClass[trustedLeaders[0]].leads += 1;
      // A class that only costs keep from the labels has not been missed.
      byClass[likeliest].labels += 1;
      if (answer !== likeliest) byClass[answer].labels += 1;
    }
    return byClass
      .map((counts, c) => ({ ...counts, name: names[c] }))
      .filter((counts) => isOverruled(counts) || isOutvoted(counts, tasks.length))
      .sort((a, b) => b.leads - a.leads || b.votes - a.votes)
      .slice(0, MOST_WARNINGS)
      .map((counts) => ({ kind: 'missing-class', message: messageOf(counts.name, counts, tasks.length) }));
  }

  /** Rarity is the cause if the rival would be ahead, were the two classes equally common. */
  causeOf({ posterior, answer }: ClassBelief, rival: number): string | undefined {
    const unvoted = this.#labels.newBelief();
    this.#labels.infer(new Evidence(), unvoted);
    const prior = unvoted.posterior;
    if (prior[rival] >= prior[answer] || posterior[rival] / prior[rival] <= posterior[answer] / prior[answer])
      return undefined;
    const { names } = this.#host.classes;
    return `${quote(names[rival])} is so much rarer than ${quote(names[answer])} that it needs a greater lead`;
  }
}

function isOverruled({ leads, labels }: ClassCounts): boolean {
  return leads >= LEADING.tasks && labels < LEADING.labelled * leads;
}

function isOutvoted({ votes, labels }: ClassCounts, tasks: number): boolean {
  return labels === 0 && votes >= Math.max(VOTED.tasks, VOTED.share * tasks);
}

function messageOf(name: string, counts: ClassCounts, tasks: number): string {
  const { votes, leads, labels } = counts;
  const checked = `${counted(tasks, 'task')} checked`;
  return isOverruled(counts)
    ? `The class ${quote(name)} has the most votes on ${leads} of ${checked}, but is the label of ${labels || 'none'}. The model may be wrong to discount it. Send gold answers for some of those tasks, or use the model "majority".`
    : `The class ${quote(name)} has ${percent(votes / tasks)} of the votes, but is the label of none of ${checked}. If it means "unsure", send it as an abstention. If it is another name for a class, merge the two. Otherwise send gold answers that have it.`;
}
