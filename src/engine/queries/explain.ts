import type { ExplainedVote } from '../../messages/project-view.js';
import { rounded } from '../../maths/rounding.js';
import { MOST_WEIGHED } from '../state/backlog.js';
import { ABSTAINED, RETRACTED } from '../state/tasks/marks.js';
import type { Project } from '../state/project.js';
import { infer, type Omit, newInference } from '../steps/infer.js';
import { Outlook } from '../steps/outside/outlook.js';

/** Among more large answers than this, one hardly moves the label, and inferring it without each would take long. */
const MOST_SHIFTED = 64;

/** Infers a task with all of its votes, and again without each, by what is known now. */
export function explain(project: Project, task: number, withShifts: boolean): ExplainedVote[] | undefined {
  const { tasks, workers, kind } = project;
  const { votes, labels } = tasks;
  const published = labels.get(task);
  if (!published) return undefined;
  const room = newInference(project);
  const outlook = new Outlook(project);
  const chance = (omit?: Omit): number =>
    kind.labels.chanceOf(outlook.conclude(task, infer(project, task, room, omit)).belief, published.label);
  const whole = chance();
  const { length, place: places, weight } = room.evidence;
  const weights = new Map(Array.from({ length }, (_, vote) => [places[vote], weight[vote]]));
  const isCrowded = kind.answers.fieldsOf && votes.detailsOf(task) && length > MOST_SHIFTED;
  const explained: ExplainedVote[] = [];
  for (let place = 0; place < votes.lengthOf(task) && explained.length < MOST_WEIGHED; place++) {
    const marks = votes.marks(task, place);
    if (marks === RETRACTED) continue;
    const answer = marks === ABSTAINED ? undefined : votes.answer(task, place);
    const given = answer && kind.answers.fieldsOf?.(answer);
    explained.push({
      worker: workers.ids[votes.worker(task, place)],
      answer: answer ? kind.answers.describe(answer) : [],
      ...(given && { given }),
      weight: rounded(weights.get(place) ?? 0),
      shift: isCrowded || !withShifts ? 0 : rounded(whole - chance((_, other) => other === place)) + 0,
    });
  }
  return explained;
}
