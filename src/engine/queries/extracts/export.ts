// A project as the input that makes it again: what it was told, and nothing that it learnt.
import type { Answer, ChunkPart, Vote, WorkerChange } from '../../../messages/chunk.js';
import type { Project } from '../../state/project.js';
import { ABSTAINED, confidenceOf, RETRACTED, stands } from '../../state/tasks/marks.js';
import { UNDATED } from '../../state/tasks/times.js';
import { circumstancesOf } from '../as-sent.js';

/** Places that are read between two pauses. Reading a task that has left the window costs all of its places. */
const PLACES_A_STEP = 8192;

/** In the order in which they must be sent. The reader may pause after each, and the project change meanwhile. */
export function* exportOf(project: Project): Iterable<ChunkPart> {
  const { settings, classes, workers, tasks, subjects, audits, predictions, classifiers } = project;
  // Learnt classes come back with the votes. To list them would declare them, and shut out any other.
  yield {
    settings: { ...settings, closed: false },
    ...(classes.declared && { classes: [...classes.order] }),
  };
  for (const worker of workers.all()) yield { workers: declarationOf(project, worker) };
  for (const task of tasks.contents.size > 0 ? subjects.idsFrom(0) : []) {
    const content = tasks.contents.copy(task, true);
    yield { tasks: content ? [{ task, ...content }] : [] };
  }
  const start = (task: number): [string, number, ChunkPart] => [
    tasks.ids[task],
    tasks.votes.lengthOf(task),
    { gold: goldOf(project, task), votes: votesOf(project, task, 0) },
  ];
  for (const [id, length, part] of tasks.visitAll(start)) {
    yield part;
    for (let from = PLACES_A_STEP; from < length; from += PLACES_A_STEP)
      yield { votes: tasks.peek(id, (task) => votesOf(project, task, from)) };
  }
  for (const [task, fields] of audits.entries)
    if (Object.keys(fields).length > 0) yield { audits: [{ ...subjects.nameOf(task), ...fields }] };
  for (const [task, said] of predictions.entries)
    yield {
      predictions: said.map(([model, label, chances]) => ({
        task,
        model: classifiers.list[model],
        label,
        ...(chances && { probabilities: Object.fromEntries(chances) }),
      })),
    };
  yield { ...(settings.closed && { settings: { closed: true } }), flush: true };
}

/** None for a worker of whom nothing was said. */
function declarationOf({ workers }: Project, worker: number): WorkerChange[] {
  const kind = workers.kindOf(worker);
  const group = workers.traitsOf(worker)?.group;
  const said = {
    ...(kind !== 'person' && { kind }),
    ...(group && { group }),
    ...(workers.banned.has(worker) && { banned: true }),
  };
  return Object.keys(said).length > 0 ? [{ worker: workers.ids[worker], ...said }] : [];
}

/** Gold that several tasks hold is sent for the first. */
function goldOf({ tasks, subjects, refs }: Project, task: number): Answer[] {
  const id = tasks.ids[task];
  const gold = tasks.goldOf(task);
  if (!gold || subjects.tasksFor({ task: id })[0].task !== id) return [];
  return [{ ...subjects.nameOf(id), ...subjects.fieldsOf(id, gold), ref: refs.goldRefOf(id) }];
}

/** Each place's answer or abstention comes last, after whatever must come back with it. */
function votesOf(project: Project, task: number, from: number): Vote[] {
  const { tasks, subjects, workers, refs } = project;
  const { votes } = tasks;
  const id = tasks.ids[task];
  const name = subjects.nameOf(id);
  const all: Vote[] = [];
  for (let place = from; place < Math.min(votes.lengthOf(task), from + PLACES_A_STEP); place++) {
    const marks = votes.marks(task, place);
    if (marks === RETRACTED) continue;
    const worker = votes.worker(task, place);
    const whose = { ...name, worker: workers.ids[worker] };
    const vote: Vote = {
      ...whose,
      ...(marks === ABSTAINED ? { abstain: true } : subjects.fieldsOf(id, votes.answer(task, place))),
    };
    if (stands(marks) && confidenceOf(marks) >= 0) vote.confidence = confidenceOf(marks);
    Object.assign(vote, circumstancesOf(project, task, place));
    // A vote that was retracted and given again keeps each turn, or a statement would have it in two periods.
    const turns = stands(marks) ? votes.times.of(task, place, true) : [];
    const time = turns.pop();
    for (const [turn, time] of turns.entries())
      all.push(turn % 2 === 0 ? { ...vote, time } : { ...whose, retract: true, time });
    // So do the votes that `undoRefs` could bring back.
    const named = refs.votesOf(worker, id);
    const ref = named.pop()?.ref;
    for (const earlier of named) all.push({ ...earlier, ...whose, time: time ?? UNDATED });
    all.push({ ...vote, time: time ?? (named.length > 0 ? UNDATED : undefined), ref });
  }
  return all;
}
