import { rounded } from '../quality/estimate.js';
import type { Parts } from './parts.js';
import type { ExplainedVote } from '../messages/project-view.js';
import type { Task } from './task.js';
import { ONE_OF, RETRACTED } from './votes.js';
import { MOST_WEIGHED } from './weigher.js';

/** Scores a task with all of its votes, and again without each, by what is known now. */
export function explain({ project, weigher, scorer }: Parts, task: Task): ExplainedVote[] {
  const label = task.published?.label ?? 0;
  scorer.score(task);
  const whole = scorer.posterior[label] ?? 0;
  const weights = new Map<number, number>();
  for (let vote = 0; vote < weigher.single.votes; vote++)
    weights.set(weigher.places[vote], weigher.single.weight[vote]);
  const votes: ExplainedVote[] = [];
  for (let place = 0; place < task.length && votes.length < MOST_WEIGHED; place++) {
    const answer = task.answer(place);
    if (answer === RETRACTED) continue;
    const worker = project.roster.byIndex[task.worker(place)];
    const classes = answer >= 0 ? [answer] : (task.sets?.get(place) ?? []);
    scorer.score(task, (other) => other === worker);
    const shift = rounded(whole - (scorer.posterior[label] ?? 0)) + 0;
    votes.push({
      worker: worker.id,
      answer: classes.map((c) => project.classes.names[c]),
      weight: rounded(weights.get(place) ?? Number(answer === ONE_OF && shift !== 0)),
      shift,
    });
  }
  return votes;
}
