// The columns of a project that has evidence from outside its votes. They come after all others.
import type { ProjectView } from '../../messages/project-view.js';
import type { LabelRecord } from '../../messages/records.js';
import type { Row } from './cells.js';

/** Before a class's name: its probability by the votes alone. */
export const CROWD_CHANCE = 'crowd_p_';

type Belief = NonNullable<LabelRecord['crowd']>;

export function hasSources(view: ProjectView): boolean {
  return view.report().sources.length > 0;
}

export function outsideColumns(classes: string[], withDetails: boolean): string[] {
  const details = ['movedBy', 'crowdLabel', 'crowdConfidence', ...classes.map((name) => CROWD_CHANCE + name)];
  return ['inferred', 'contradicted', ...(withDetails ? details : [])];
}

export function outsideCells(record: LabelRecord): Row {
  const { inferred = false, contradicted = false, movedBy = [] } = record;
  const crowd = crowdOf(record);
  return { inferred, contradicted, movedBy, crowdLabel: crowd?.label, crowdConfidence: crowd?.confidence };
}

/** A label that was published before a class appeared does not name it. */
export function chanceIn({ probabilities }: Belief, name: string): number {
  return Object.hasOwn(probabilities, name) ? probabilities[name] : 0;
}

export function crowdChance(record: LabelRecord, name: string): number | undefined {
  const crowd = crowdOf(record);
  return crowd && chanceIn(crowd, name);
}

/** A label that nothing else bears on is the crowd's own. */
function crowdOf(record: LabelRecord): Belief | undefined {
  return record.votes === 0 ? undefined : (record.crowd ?? record);
}
