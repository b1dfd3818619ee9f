// Sources that only ever give one answer: rules, which inform by when they give it, and people who click one button.
import type { Evidence } from '../../answers/evidence.js';
import type { Work } from '../../messages/work.js';
import { Random } from '../../model/random.js';
import type { Project } from '../state/project.js';
import { weigh } from './infer.js';
import type { Pass } from './pass.js';
import { drawTasks } from './train.js';

/** The votes that rules are fitted on, and the most that those times the classes may be. */
const SAMPLE = { votes: 16_384, cells: 131_072 };

/** In any large crowd a few people look like rules. With less than this share of the votes, they are not worth a fit. */
const LEAST_SHARE = 0.01;
/** A regular votes on more than this share of the tasks. */
const REGULAR = 0.25;
/** Votes of the sample that each event pays for, between rounds of training. */
const COST = 16;

/** Whether rules should not wait for the next round of training, now that these workers have been assessed. */
export function areRulesDue({ workers, counters }: Project, assessed: readonly number[]): boolean {
  return (
    counters.events >= counters.nextRules &&
    assessed.some((worker) => workers.traitsOf(worker)?.only !== undefined)
  );
}

/** Finds the rules, and fits them anew on a sample of the window. It must follow any training. */
export function* fitRules({ project, spare }: Pass): Work {
  const { kind, tasks, counters, settings, classes } = project;
  if (!kind.learning.rules) return;
  const sources = rulesOf(project);
  counters.nextRules = counters.events + project.workers.withTraits;
  if (sources.size === 0) return void (project.rules &&= undefined);
  const votes = Math.min(SAMPLE.votes, SAMPLE.cells / classes.names.length);
  const random = Random.at(settings.seed, counters.rounds);
  // Most tasks of a set of rules have one vote.
  const drawn = drawTasks(project, tasks.window, votes, random, (task) => tasks.votes.standing[task] > 0);
  counters.nextRules += Math.floor(Math.min(votes, tasks.places) / COST);
  function* sample(): Iterable<Evidence> {
    for (const task of drawn) yield weigh(project, task, 'train', spare.evidence);
  }
  project.rules = yield* kind.learning.rules.fit(sources, sample());
}

/**
 * By worker, the one answer. Such a source is a rule if it was declared one, or if its tasks have been shown to be of its
 * class. Where most votes are of such sources there is nobody to show it, and all are rules until shown to be spam.
 */
function rulesOf(project: Project): Map<number, number> {
  const { workers } = project;
  const oneSided = workers.oneSided().filter(([worker]) => !workers.columns.banned[worker]);
  const isRuleSet =
    shareOf(project, oneSided) > 0.5 && oneSided.some(([, answer]) => answer !== oneSided[0][1]);
  // Regulars who drown everyone else are kept from the model too, spammers or not. As rules they weigh next to nothing.
  const regulars = oneSided.filter(
    ([worker]) => workers.columns.votes[worker] > REGULAR * project.comparable,
  );
  if (!isRuleSet && shareOf(project, regulars) > 0.5) return new Map(regulars);
  const isDeclared = ([worker]: [number, number]): boolean => workers.kindOf(worker) === 'rule';
  const rules = oneSided.filter((source) => {
    const status = workers.statusOf(source[0]);
    if (status === 'spammer' || isRuleSet) return status !== 'spammer';
    // Among people, what a declared source's abstentions say is learnt from their votes.
    return !project.abstentionOf(source[0]) && (status === 'ok' || isDeclared(source));
  });
  return new Map(shareOf(project, rules) >= LEAST_SHARE || rules.some(isDeclared) ? rules : []);
}

/** Where most votes are of sources that all give the same one answer, a count says nothing. Gives, by worker, the others. */
export function drownedIn(project: Project): boolean[] | undefined {
  const oneSided = project.workers.oneSided();
  if (!(shareOf(project, oneSided) >= 0.5) || oneSided.some(([, answer]) => answer !== oneSided[0][1]))
    return undefined;
  const others = project.workers.ids.map(() => true);
  for (const [worker] of oneSided) others[worker] = false;
  return others;
}

function shareOf({ workers, counters }: Project, sources: [worker: number, answer: number][]): number {
  return sources.reduce((sum, [worker]) => sum + workers.columns.votes[worker], 0) / counters.votes;
}
