// A model that is only ever corrected by its own consensus can stay wrong for good. So from time to time a challenger is
// started from the count, on a sample of the window that has no order, and takes over if it explains the votes better.
import type { Contest } from '../../../answers/kind.js';
import { inSlices, type Work } from '../../../messages/work.js';
import type { ModelState } from '../../../model/model.js';
import { Random } from '../../../model/random.js';
import type { Round } from '../../../model/schedule.js';
import type { Project } from '../../state/project.js';
import { infer, weigh } from '../infer.js';
import type { Pass } from '../pass.js';
import { drownedIn } from '../rules.js';
import { drawTasks, retrain, takeSteps } from '../train.js';
import { majorityOf, noteExposures } from './consensus.js';

/** Votes: that the challenger learns from, on which the two are tried, and on which dissent is looked for. */
const SAMPLE = { learnt: 65_536, tried: 8192, glanced: 2048 };
const TRAINING: Round = { batches: 20, replayVotes: 4096 };
const LEAST_TASKS = 20;
/**
 * There are two grounds for a challenge. Each may come again when this share of the window is new, and lets the challenger
 * take over at this multiple of the incumbent's loss. One that learnt from a sorted stream gets no benefit of the doubt.
 */
const GROUNDS = {
  /** The job's mix of answers has moved this far. */
  shift: { least: 0.04, growth: 0.05, handicap: 1.03 },
  /** The model overrules this share of the majorities. */
  dissent: { least: 0.1, growth: 1, handicap: 0.99 },
};
/** In a small window a few tasks can tip the model, and a challenge is soon over. So a shift brings one this much sooner. */
const SMALL_HASTE = 2;
/** With this share of the workers in teams, the model began by taking that for bias, and is challenged with no dissent. */
const LEAST_IN_TEAMS = 0.5;
/** Nats of loss for overruling a majority, which puts the burden of proof on the model that does. */
const DISSENT_COST = 0.5;
/** A challenger that changes this share of the labels has overturned the consensus. */
const OVERTURNED = 0.05;

interface Trial {
  loss: number;
  answers: number[];
}

/** Holds a challenge if one is due, and says whether it overturned the consensus. It follows a round of training. */
export function* challenge(pass: Pass): Work<boolean> {
  const { project } = pass;
  const { counters, tasks, settings, kind } = project;
  const { contest } = kind.learning;
  if (kind.learning.takeUpheaval?.()) {
    yield* retrain(pass, [...project.workers.all()]);
    return true;
  }
  const haste = counters.isShifted && tasks.places < SAMPLE.tried ? SMALL_HASTE : 1;
  const ground =
    counters.isShifted && haste * counters.mix.movement() > GROUNDS.shift.least ? 'shift' : 'dissent';
  const wait = (GROUNDS[ground].growth / haste) * Math.min(counters.lastChallenge, tasks.places);
  if (!contest || counters.comparable < LEAST_TASKS || counters.events < counters.lastChallenge + wait)
    return false;
  counters.lastChallenge = counters.events;
  counters.mix.mark();
  const random = Random.at(settings.seed, ~counters.rounds);
  const hasTeams = (yield* noteExposures(project)) > LEAST_IN_TEAMS;
  const voters = drownedIn(project);
  if (ground === 'dissent' && !hasTeams && !voters && dissentOf(project, random) < GROUNDS.dissent.least)
    return false;

  const drawn = drawTasks(project, tasks.window, SAMPLE.learnt + SAMPLE.tried, random);
  const tried = drawTasks(project, drawn, SAMPLE.tried, random);
  // The incumbent has seen every task. In a small window, so must the challenger, or it could never win.
  const heldOut = new Set(tasks.places > SAMPLE.learnt + SAMPLE.tried ? tried : []);
  const learnt = drawn.filter((task) => !heldOut.has(task));
  const incumbent = yield* trial(pass, contest, tried, voters);
  const reinstate = yield* unseat(project, contest, learnt);
  if (voters)
    yield* takeSteps(pass, 'challenge', TRAINING, {
      among: learnt,
      assumed: (task) => majorityOf(project, task, voters),
    });
  yield* takeSteps(pass, 'challenge', TRAINING, { among: learnt });
  const challenger = yield* trial(pass, contest, tried, voters);
  if (challenger.loss >= GROUNDS[ground].handicap * incumbent.loss) {
    yield* reinstate;
    return false;
  }
  const changed = challenger.answers.filter((answer, at) =>
    kind.answers.differ(answer, incumbent.answers[at]),
  );
  if (changed.length <= OVERTURNED * tried.length) return false;
  yield* inSlices([...project.workers.all()], (worker) => project.workers.doubt(worker));
  return true;
}

function dissentOf(project: Project, random: Random): number {
  const { window, columns } = project.tasks;
  const sample = drawTasks(project, window, SAMPLE.glanced, random);
  return (
    sample.filter((task) => overrules(project, task, columns.likeliest[task])).length /
    Math.max(1, sample.length)
  );
}

function overrules(project: Project, task: number, answer: number, voters?: boolean[]): boolean {
  const majority = majorityOf(project, task, voters);
  return (
    !Number.isNaN(majority) && !project.tasks.goldOf(task) && project.kind.answers.differ(majority, answer)
  );
}

function* trial(
  { project, spare }: Pass,
  contest: Contest,
  tried: readonly number[],
  voters?: boolean[],
): Work<Trial> {
  const found: Trial = { loss: 0, answers: [] };
  yield* inSlices(tried, (task) => {
    const { likeliest } = infer(project, task, spare).belief;
    found.answers.push(likeliest);
    found.loss += contest.lossOf(weigh(project, task, 'train', spare.evidence));
    if (overrules(project, task, likeliest, voters)) found.loss += DISSENT_COST;
  });
  return found;
}

/** Starts the model again, with the workers of some tasks as newcomers. Returns the work that undoes it. */
function* unseat({ tasks, workers, kind }: Project, contest: Contest, sample: readonly number[]): Work<Work> {
  const { learning } = kind;
  const shared = learning.saveShared().map((numbers) => numbers.slice());
  const own = new Map<number, ModelState>();
  contest.restart();
  yield* inSlices(sample, (task) => {
    for (let place = 0; place < tasks.votes.lengthOf(task); place++) {
      const worker = tasks.votes.worker(task, place);
      if (own.has(worker)) continue;
      own.set(worker, learning.saveWorker(worker));
      learning.loadWorker(worker, []);
      workers.changed(worker);
    }
  });
  return (function* (): Work {
    learning.loadShared(shared);
    yield* inSlices([...own], ([worker, state]) => learning.loadWorker(worker, state));
  })();
}
