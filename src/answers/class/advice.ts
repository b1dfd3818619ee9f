import type { ModelGrade, ProjectReport } from '../../messages/project-view.js';
import { addCoincidences, alphaOf, confusedPairs } from '../../quality/classes/agreement.js';
import { chanceIn } from '../../quality/classes/confusion.js';
import { grade, type Graded } from '../../quality/classes/grading.js';
import { bitsOf, evenBits, plannedAccuracies, type ChanceOf } from '../../quality/classes/information.js';
import type { ClassSkill } from '../../quality/classes/skill.js';
import { UNIT, type Advice, type AgreementSums, type Host, type Label, type Predictions } from '../kind.js';
import type { ClassBelief } from './belief.js';
import { ClassCounting } from './counting.js';
import type { ClassLabels } from './labels.js';
import { sharesOf } from './shares.js';

const MOST_CONFUSED = 10;
/** The evidence at which a row of a worker's matrix counts for half in a plan. */
const PLAN_EVIDENCE = 30;

export class ClassAdvice implements Advice<ClassBelief, ClassSkill> {
  readonly counting: ClassCounting;
  readonly #host: Host;
  readonly #labels: ClassLabels;

  constructor(host: Host, labels: ClassLabels) {
    this.#host = host;
    this.#labels = labels;
    this.counting = new ClassCounting(host, labels);
  }

  addAgreement(sums: AgreementSums, answers: readonly number[], sign: number): void {
    addCoincidences(sums, answers, sign);
  }

  agreementOf(sums: AgreementSums): Pick<ProjectReport, 'alpha' | 'alphaDistance' | 'confused'> {
    const { names } = this.#host.classes;
    const confused = confusedPairs(sums).slice(0, MOST_CONFUSED);
    return {
      alpha: alphaOf(sums),
      alphaDistance: 'nominal',
      confused: confused.map(({ classes: [a, b], share }) => ({ classes: [names[a], names[b]], share })),
    };
  }

  bitsOf(label: Label | undefined, accuracy: number, skill?: ClassSkill): number {
    const published = label && sharesOf(label.figures);
    const shares = published
      ? this.#host.classes.names.map((_, c) => (published[c] ?? 0) / UNIT)
      : this.#host.classShares();
    return skill ? bitsOf(shares, skill.confusion) : evenBits(shares, accuracy);
  }

  plan(crowd: ClassSkill[], wanted: number): number[] {
    return plannedAccuracies(this.#host.classShares(), crowd.map(smoothed), wanted);
  }

  grade(models: readonly string[], tasks: Iterable<[ClassBelief, Predictions]>): ModelGrade[] {
    const { classes } = this.#host;
    const { names } = classes;
    const items = models.map((): Graded[] => []);
    for (const [belief, predictions] of tasks) {
      // The usual allowance for workers who err together is a guess, and would bias the grade. Audits are not.
      const posterior = (this.#labels.isAudited ? belief.posterior : belief.marginal).slice();
      for (const [model, label] of predictions) {
        items[model].push({ posterior, predicted: classes.indexOf(label) ?? names.length });
      }
    }
    return models.flatMap((model, index) => {
      const predictions = items[index].length;
      if (predictions === 0) return [];
      const { classes: byClass, ...overall } = grade(items[index], names.length);
      return {
        model,
        predictions,
        ...overall,
        classes: byClass.map((scores, c) => ({ name: names[c], ...scores })),
      };
    });
  }
}

/** A plan takes each matrix for the truth, and would read skill into its noise. So thin rows are made even. */
function smoothed({ confusion, accuracy: { value } }: ClassSkill): ChanceOf {
  const { rowEvidence } = confusion;
  return (truth, answer) => {
    const own = rowEvidence[truth] / (rowEvidence[truth] + PLAN_EVIDENCE);
    const even = answer === truth ? value : (1 - value) / (rowEvidence.length - 1);
    return own * chanceIn(confusion, truth, answer) + (1 - own) * even;
  };
}
