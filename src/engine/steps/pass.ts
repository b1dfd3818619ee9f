import { nothingFolded, type Folded } from '../../messages/outcome.js';
import { Judgement } from '../../quality/workers/judgement.js';
import type { Project } from '../state/project.js';
import { newInference, type Inference } from './infer.js';
import { Outlook } from './outside/outlook.js';

/** Who asks for a step: the model's schedule, a check that has the model start again, or a challenger. */
export type StepCause = 'schedule' | 'retraining' | 'challenge';

/** Called as a training step starts. What it returns is called as the step ends. */
export type StepWatcher = (cause: StepCause) => (loss: number) => void;

export interface PassOptions {
  watchStep?: StepWatcher;
  /** For when nobody reads revisions. None is made, and labels and reports are brought up to date only by a flush. */
  quiet?: boolean;
}

/** One chunk's way through a project: what it has put out so far, and room for its steps to work in. */
export class Pass {
  readonly inference: Inference;
  /** For looking at a task another way, while `inference` holds it as it is. */
  readonly spare: Inference;
  readonly judgement = new Judgement();
  outlook: Outlook;

  constructor(
    readonly project: Project,
    readonly options: PassOptions,
    readonly outcome: Folded = nothingFolded(),
  ) {
    this.inference = newInference(project);
    this.spare = newInference(project);
    this.outlook = new Outlook(project);
  }

  /** For when votes, weights or what is known of the workers have changed. */
  lookAnew(): Outlook {
    return (this.outlook = new Outlook(this.project));
  }
}
