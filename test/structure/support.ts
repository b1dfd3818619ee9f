import type { StructuredJob } from '../../benchmarks/cases/structure-jobs.js';
import { chunksOf, WAYS, type Way } from '../../benchmarks/cases/structure.js';
import type { Aggregator } from '../../src/engine/aggregator.js';
import type { EarnedWeight } from '../../src/messages/project-view.js';
import type { SettingsInput } from '../../src/messages/settings.js';
import { Job } from '../engine/support.js';

/** The plainest and the hardest. The benchmark has others. */
export const SOME_WAYS = Object.entries(WAYS).filter((_, at, all) => at === 0 || at === all.length - 1);

export function begun(structured: StructuredJob, way?: Way, settings?: SettingsInput): Job {
  const job = new Job(settings);
  for (const chunk of chunksOf(structured, way)) job.push(chunk);
  return job;
}

export function earnedBy(engine: Aggregator, name: string): EarnedWeight {
  return engine.report().sources.find(({ source }) => source === name)!;
}

export function alertsOf(engine: Aggregator): string[] {
  return [...engine.alerts()].filter(({ kind }) => kind === 'constraint').map(({ message }) => message);
}
