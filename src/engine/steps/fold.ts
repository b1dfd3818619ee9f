// A vote's way starts here: it is ingested, a round may follow, and at the end of its chunk its label is published.
import type { Answer, Chunk, Vote } from '../../messages/chunk.js';
import type { ChunkList, Rejection } from '../../messages/outcome.js';
import { SLICE, type Work } from '../../messages/work.js';
import type { Project } from '../state/project.js';
import { ingestAudit, ingestPrediction } from './known/audit.js';
import { areAuditsDue, calibrate, isGoldDue } from './known/calibrate.js';
import { flush } from './flush.js';
import { infer } from './infer.js';
import { columnIngester, ingestGold, ingestVote } from './ingest.js';
import { operate } from './operate.js';
import { isRefitDue, refit } from './outside/refit.js';
import { register } from './outside/register.js';
import { sweepUnvoted } from './outside/unvoted.js';
import type { Pass } from './pass.js';
import { publish, reviseAll } from './publish.js';
import { round, roundWait } from './round.js';
import { lateWait, recluster } from './segments/cluster.js';
import { restate } from './settle.js';

const CLOSED: Rejection = {
  reason: 'settings',
  message: 'the project is closed; the setting closed: false opens it',
};

/** Where tasks inform each other, a flush goes over the window until it has visited so many places, or so many times. */
const HEARING = { places: 300_000, most: 12 };

/** Takes the item of this index. */
type Take = (index: number) => Rejection | undefined;

/** Applies a chunk to a project, field by field and item by item, and publishes what that changed. */
export function* fold(pass: Pass, chunk: Chunk): Work {
  const { project, outcome } = pass;
  const { refs, settings, subjects } = project;
  const {
    tasks = [],
    gold = [],
    votes = [],
    columns,
    undoRefs = [],
    withdraw = [],
    audits = [],
    predictions = [],
  } = chunk;
  const wasAudited = isAudited(project);
  configure(pass, chunk);
  // Whatever a task had settled on under the old target counts for nothing.
  if (project.settings.targetConfidence !== settings.targetConfidence)
    yield* reviseAll(pass, project.tasks.window, false);
  if (chunk.workers) yield* operate(pass, chunk.workers);

  // The chunk that closes a project may bring its last votes, and the one that opens it again its first.
  const isClosed = settings.closed && project.settings.closed;
  const each = (list: ChunkList, length: number, take: Take): Work<number> =>
    takeAll(pass, list, length, isClosed && list !== 'predictions' ? () => CLOSED : take);
  yield* each('tasks', tasks.length, (index) => register(project, tasks[index]));
  const takeGold = subjects.placing((given: Answer) => {
    const [known] = subjects.tasksFor(given);
    const rejection = ingestGold(project, known);
    if (!rejection && known.ref !== undefined) refs.rememberGold(known.ref, known.task);
    return rejection;
  });
  yield* each('gold', gold.length, (index) => takeGold(gold[index]));
  const ingest = (vote: Vote): Rejection | undefined => ingestVote(project, vote);
  const takeVote = subjects.placing((vote: Vote) => refs.takeVote(vote, ingest));
  outcome.accepted += yield* each('votes', votes.length, (index) => takeVote(votes[index]));
  if (columns)
    outcome.accepted += yield* each('votes', columns.task.codes.length, columnIngester(project, columns));
  if (!isClosed) yield* takeBack(pass, undoRefs, withdraw);
  else if (undoRefs.length + withdraw.length > 0) outcome.rejected.push(CLOSED);
  const takeAudit = subjects.placing((known: Answer) => ingestAudit(project, subjects.tasksFor(known)[0]));
  yield* each('audits', audits.length, (index) => takeAudit(audits[index]));
  yield* each('predictions', predictions.length, (index) => ingestPrediction(project, predictions[index]));

  const isReconfigured =
    chunk.settings !== undefined && JSON.stringify(settings) !== JSON.stringify(project.settings);
  if (isReconfigured) subjects.touchAll?.();
  if (chunk.flush) return yield* withAllHeard(pass, project.tasks.window, timesToHear(project), flush(pass));
  pass.lookAnew();
  if (!pass.options.quiet && (isReconfigured || isRefitDue(project)))
    yield* reweigh(pass, chunk.workers !== undefined);
  yield* recalibrate(pass, isReconfigured, wasAudited);
  if (pass.options.quiet) for (const ids of [project.outside.stale, project.outside.revised]) ids.clear();
  else yield* withAllHeard(pass, project.unjudged.tasks, 1, publish(pass, false));
}

/** What goes out rests on every vote, though training must not read those that no round has reached. */
function withAllHeard({ project, spare }: Pass, tasks: readonly number[], times: number, work: Work): Work {
  return project.subjects.asIfTold?.(tasks, times, (task) => infer(project, task, spare), work) ?? work;
}

function timesToHear({ tasks }: Project): number {
  return Math.min(HEARING.most, 1 + Math.floor(HEARING.places / (tasks.places + 1)));
}

function* takeBack(pass: Pass, undoRefs: string[], withdraw: string[]): Work {
  const { project, outcome } = pass;
  const { refs } = project;
  const replaceBy = (vote: Vote | undefined): Rejection | undefined => {
    if (vote) outcome.accepted += 1;
    return vote && ingestVote(project, vote);
  };
  // Each ref has two turns, as it may name both a vote and gold, and a round may be due between them.
  yield* takeAll(pass, 'votes', 2 * undoRefs.length, (turn) => {
    if (turn % 2 === 0) return replaceBy(refs.undoVote(undoRefs[turn >> 1]));
    const retraction = refs.undoGold(undoRefs[turn >> 1]);
    return retraction && ingestGold(project, retraction);
  });
  yield* takeAll(pass, 'votes', withdraw.length, (index) => replaceBy(refs.withdraw(withdraw[index])));
}

/** Rounds come after an event, inside a chunk, and so never depend on where a chunk ends. Returns how many were taken. */
function* takeAll(pass: Pass, list: ChunkList, length: number, take: Take): Work<number> {
  const { rejected } = pass.outcome;
  const before = rejected.length;
  for (let index = 0; index < length;) {
    const { counters } = pass.project;
    const { events } = counters;
    const from = index;
    // Gold is an event for each task that asks its question.
    const room =
      list === 'tasks'
        ? lateWait(pass.project)
        : Math.floor(roundWait(pass.project) / pass.project.subjects.perTask);
    index = Math.min(length, from + Math.min(SLICE, Math.max(1, room)));
    takeSome(pass, list, from, index, take);
    if (counters.events > events && roundWait(pass.project) === 0) yield* round(pass);
    if (list === 'tasks' && lateWait(pass.project) === 0 && (yield* recluster(pass)))
      yield* round(pass, true);
    if (index < length) yield;
  }
  return length - (rejected.length - before);
}

function takeSome({ outcome }: Pass, list: ChunkList, from: number, to: number, take: Take): void {
  for (let index = from; index < to; index++) {
    const rejection = take(index);
    if (rejection) outcome.rejected.push({ ...rejection, list, index });
  }
}

function configure({ project, outcome }: Pass, { classes = [], settings }: Chunk): void {
  const hasNoRoom = project.declare(classes) !== undefined;
  const ofSettings = settings ? project.configure(settings) : project.declare(project.settings.classes);
  // The settings beside them may have made room for the classes.
  const ofClasses = hasNoRoom ? project.declare(classes) : undefined;
  for (const refusal of [ofClasses, ofSettings]) if (refusal) outcome.rejected.push(refusal);
}

/** Audits and settings have every label published again. Gold, like a vote, revises those that it changes materially. */
function* recalibrate(pass: Pass, isReconfigured: boolean, wasAudited: boolean): Work {
  const { project } = pass;
  const { tasks, calibration } = project;
  const [forGold, forAudits] = [isGoldDue(project), areAuditsDue(project)];
  if (!isReconfigured && !forGold && !forAudits) return;
  yield* calibrate(pass, isReconfigured || forGold ? 'any' : 'audits');
  if (isReconfigured || (forAudits && (wasAudited || isAudited(project))))
    for (const task of tasks.window) tasks.stale.add(task);
  else if (forGold && (calibration || project.calibration))
    yield* tasks.each(tasks.window, (task) => restate(pass, task, infer(project, task, pass.inference)));
}

/** What came in this chunk has the sources of outside evidence weighed again, and every label that that changes revised. */
function* reweigh(pass: Pass, hasLostVotes: boolean): Work {
  const { project } = pass;
  const wasActive = project.outside.isActive;
  yield* refit(pass, 'change');
  if (!wasActive && !project.outside.isActive && project.counters.inferred === 0) return;
  yield* project.tasks.each(project.tasks.window, (task) =>
    restate(pass, task, infer(project, task, pass.inference)),
  );
  // No inferred label may outlast its source, or the votes that it was learnt from.
  const isUrgent = hasLostVotes || !project.outside.isActive;
  yield* sweepUnvoted(pass, isUrgent ? Infinity : project.tasks.window.length, false);
}

function isAudited({ isCalibrated, certificate }: Project): boolean {
  return isCalibrated || certificate.least !== null;
}
