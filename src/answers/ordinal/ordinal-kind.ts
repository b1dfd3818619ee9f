import { rounded } from '../../maths/rounding.js';
import type { ProjectReport } from '../../messages/project-view.js';
import type { WorkerStatus } from '../../messages/records.js';
import type { ClassSkill } from '../../quality/classes/skill.js';
import { ClassAdvice } from '../class/advice.js';
import type { ClassBelief } from '../class/belief.js';
import { ClassJudging } from '../class/judging.js';
import { ClassLabels } from '../class/labels.js';
import { ClassLearning } from '../class/learning.js';
import { classOutcome } from '../class/outcome.js';
import type { AgreementSums, AnswerKind, Host, Label, LabelFields, WorkerFigures } from '../kind.js';
import { ordinalAlpha } from './alpha.js';
import { OrdinalAnswers } from './answers.js';
import { Scale } from './scale.js';

/** Imagined votes with no bias, so that one slip does not make a newcomer harsh. */
const IMAGINED = 3;

/** Classes in an order. They are stored and judged as any classes are, and the model knows their distances. */
export function ordinalKind(host: Host): AnswerKind<ClassBelief, ClassSkill> {
  const scale = new Scale(host);
  const learning = new ClassLearning(host, scale);

  class Labels extends ClassLabels {
    override fieldsOf(label: Label, classes: number): LabelFields {
      return {
        ...super.fieldsOf(label, classes),
        own: { value: rounded(scale.meanOf(this.sharesOf(label))) },
      };
    }
  }

  class Judging extends ClassJudging {
    /** The bias is the mean of the worker's answers, less the mean that the other voters give those tasks. */
    override figuresOf(
      skill: ClassSkill,
      worker: number,
      status: WorkerStatus,
      before: WorkerStatus,
    ): () => WorkerFigures {
      const figures = super.figuresOf(skill, worker, status, before);
      const { answers, truth, votes } = skill.counts;
      const bias = rounded(((scale.meanOf(answers) - scale.meanOf(truth)) * votes) / (votes + IMAGINED)) + 0;
      return () => ({ ...figures(), own: { bias } });
    }
  }

  class Advice extends ClassAdvice {
    override agreementOf(sums: AgreementSums): Pick<ProjectReport, 'alpha' | 'alphaDistance' | 'confused'> {
      return { ...super.agreementOf(sums), alpha: ordinalAlpha(sums, scale.ranks), alphaDistance: 'ordinal' };
    }
  }

  const labels = new Labels(host, learning);
  return {
    answers: new OrdinalAnswers(host.classes, learning),
    labels,
    learning,
    judging: new Judging(host, learning),
    advice: new Advice(host, labels),
    outcome: classOutcome(learning),
  };
}
