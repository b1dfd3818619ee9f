import type { AnswerName } from '../../messages/answers.js';
import { InputError } from '../../messages/errors.js';
import { LIMITS } from '../../messages/limits.js';
import { type AnyCrowd, featuresCsv, tasksCsv } from '../../evaluation/simulation/crowd-text.js';
import { Crowd } from '../../evaluation/simulation/crowd.js';
import { parsePlant, type Plant } from '../../evaluation/simulation/plant.js';
import { count } from '../terminal/text-table.js';

export interface CrowdFlags {
  answer: AnswerName;
  tasks: number;
  items?: number;
  workers: number;
  votesPerTask: number;
  accuracy?: [number, number];
  classes?: number | string[];
  shares?: number[];
  segments?: number | string[];
  features?: number;
  separation?: number;
  plant?: string[];
  seed: number;
  endless?: boolean;
}

export interface Simulation {
  crowd: AnyCrowd;
  /** The lines of a table of its tasks, if they have anything to show. */
  tasks?: Iterable<string>;
}

/** Where workers turn bad in a stream that has no middle. */
const ENDLESS_TURN = 2000;

export async function simulationOf(flags: CrowdFlags): Promise<Simulation> {
  const { answer } = flags;
  if (flags.items !== undefined && answer !== 'pair') throw new InputError('--items needs --answer pair.');
  if (flags.shares && answer !== 'class') throw new InputError(`--shares cannot go with --answer ${answer}.`);
  if (flags.features && answer !== 'class')
    throw new InputError(`--features cannot go with --answer ${answer}.`);
  if (flags.separation !== undefined && !flags.features)
    throw new InputError('--separation needs --features.');
  const midway = flags.endless ? ENDLESS_TURN : Math.floor(flags.tasks / 2);
  const planted = (flags.plant ?? []).map((plant) => parsePlant(plant, midway));
  if (planted.reduce((sum, group) => sum + group.count, flags.workers) > LIMITS.workers) {
    throw new InputError(`A project holds at most ${count(LIMITS.workers)} workers.`);
  }
  const workers: Plant[] = [{ kind: 'honest', count: flags.workers, accuracy: flags.accuracy }, ...planted];
  const plan = {
    ...flags,
    tasks: flags.endless ? Infinity : flags.tasks,
    segments: flags.segments ?? (planted.some(({ kind }) => kind === 'specialist') ? 3 : 0),
  };

  if (answer === 'class') {
    const groups = workers.map((group) => {
      if (group.kind !== 'lazy' && group.kind !== 'sided') return group;
      throw new InputError(`--plant ${group.kind} needs an --answer other than class.`);
    });
    const crowd = new Crowd({ ...plan, workers: groups });
    return { crowd, tasks: flags.features ? featuresCsv(crowd) : undefined };
  }
  const { AnswerCrowd } = await import('../../evaluation/simulation/answer-crowd.js');
  const crowd = new AnswerCrowd({ ...plan, answer, workers });
  return { crowd, tasks: crowd.content(0) && tasksCsv(crowd) };
}
