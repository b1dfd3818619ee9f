// Keeps a dispatcher in step with its project.
import type { Chunk, Vote } from '../../messages/chunk.js';
import type { RecordKey } from '../../messages/records.js';
import type { Work } from '../../messages/work.js';
import { each } from '../scheduler.js';
import type { Dispatcher } from './dispatcher.js';
import { keyOf } from './leases.js';

/** Takes in a commit: the project's chunks, and the keys of its records that changed. */
export function* follow(dispatcher: Dispatcher, chunks: Chunk[], changed: RecordKey[]): Work {
  dispatcher.refresh();
  for (const chunk of chunks) yield* followChunk(dispatcher, chunk);
  yield* each(changed, ([type, , id]) => {
    if (type === 'label') dispatcher.offers.revise(id);
    else if (type === 'worker') releaseIfBarred(dispatcher, id);
  });
}

function* followChunk(dispatcher: Dispatcher, chunk: Chunk): Work {
  const { workers = [], tasks = [], gold: answers = [], votes = [], undoRefs = [], withdraw = [] } = chunk;
  const { openings, offers, sessions, gold } = dispatcher;
  if (undoRefs.length + withdraw.length > 0) sessions.lookAgain();
  yield* each(workers, ({ worker, erase, group, banned }) => {
    if (erase || group !== undefined || banned !== undefined) sessions.lookAgain();
    if (erase) sessions.forget(worker);
    releaseIfBarred(dispatcher, worker, erase);
  });
  yield* each(tasks, ({ task }) => {
    offers.revise(task);
    if (gold.has(task)) gold.renew();
  });
  yield* each(answers, (known) => {
    const question = openings.questionOf(known);
    if (question && !gold.add(openings.taskOf(question))) gold.renew();
  });
  yield* each(votes, (vote) => followVote(dispatcher, vote));
}

function followVote(dispatcher: Dispatcher, vote: Vote): void {
  const { openings, offers, sessions, leases, renamed, handedBack } = dispatcher;
  const question = openings.questionOf(vote);
  if (!question) return;
  const session = sessions.find(vote.worker);
  const isSeen = openings.hasSeen(question, vote.worker);
  const isAnswered = isSeen || openings.isAnswered(vote);
  if (isSeen) sessions.noteCheck(vote.worker, keyOf(question), true);
  else if (session && isAnswered) renamed.add(session, question);
  if (isAnswered) session?.probation?.noteAnswer(question);
  else if (session && vote.retract) {
    renamed.delete(session, question);
    handedBack.add(session, question);
    session.probation?.handBack(question);
  }
  // A vote that was rejected leaves its lease, so that it can be mended and sent again.
  const lease = (isAnswered || vote.retract) && leases.find(question, vote.worker);
  if (lease) dispatcher.release(lease);
  else if (vote.abstain || vote.retract) for (const subject of question) offers.revise(subject);
}

/** The votes of the banned and the muted will not count, so their tasks go to others at once. */
function releaseIfBarred(dispatcher: Dispatcher, worker: string, isErased = false): void {
  const held = dispatcher.leases.heldBy(worker);
  if (held.size === 0) return;
  if (isErased || ['banned', 'muted'].includes(dispatcher.openings.trustIn(worker)))
    for (const lease of held) dispatcher.release(lease);
}
