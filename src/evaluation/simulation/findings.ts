import type { Vote } from '../../messages/chunk.js';
import type { ProjectView } from '../../messages/project-view.js';
import type { WorkerRecord } from '../../messages/records.js';
import type { Crowd } from './crowd.js';
import type { WorkerTruth } from './population.js';
import { majorityAccuracy } from '../majority.js';
import { mean } from '../scores.js';

export interface WorkerFinding {
  planted: WorkerTruth;
  /** The share of the worker's answers that were in fact right. */
  accuracy: number;
  report: WorkerRecord;
}

/** What a project says of a simulated crowd, beside the truth. */
export interface Findings {
  model: string;
  votes: number;
  tasks: number;
  accuracy: number;
  majorityAccuracy: number;
  statuses: { status: string; tasks: number; accuracy: number }[];
  workers: WorkerFinding[];
}

export function findings(view: ProjectView, crowd: Crowd, votes: readonly Vote[]): Findings {
  const accuracyOf = (answers: Pick<Vote, 'task' | 'label'>[]): number =>
    mean(answers.map(({ task, label }) => Number(label === crowd.truthOf(task))));
  const labels = [...view.labels()];
  return {
    model: view.settings.model,
    votes: votes.length,
    tasks: labels.length,
    accuracy: accuracyOf(labels),
    majorityAccuracy: majorityAccuracy(votes, (task) => crowd.truthOf(task)),
    statuses: [...new Set(labels.map(({ status }) => status))]
      .map((status) => {
        const own = labels.filter((label) => label.status === status);
        return { status, tasks: own.length, accuracy: accuracyOf(own) };
      })
      .sort((a, b) => b.tasks - a.tasks),
    workers: crowd.workers.flatMap((planted) => {
      const report = view.worker(planted.worker);
      const answers = votes.filter((vote) => vote.worker === planted.worker && !vote.abstain);
      return report ? { planted, accuracy: accuracyOf(answers), report } : [];
    }),
  };
}
