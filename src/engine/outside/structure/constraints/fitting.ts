import type { Finding } from '../../../state/alerts.js';
import type { Beliefs, SourceHost } from '../../source.js';
import type { Groups } from '../groups.js';
import type { Found } from './rules.js';
import type { Solver } from './solver.js';

export interface Fitting {
  host: SourceHost;
  groups: Groups;
  /** Of the groups that remembered tasks are in, or stand for. */
  names: readonly string[];
  below: Beliefs;
  isFlush: boolean;
  isFilling: boolean;
  solverOf: (found: readonly Found[]) => Solver;
}

/** What a rule has learnt; an alert, if the votes break it; and the groups that break it most. */
export type Tested = [learnt: Partial<Found>, finding: Finding | undefined, worst?: string[]];
