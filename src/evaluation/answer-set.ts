// A data set whose answers are not one class.
import type { AnswerFields } from '../messages/answers.js';
import type { TaskItem, Vote } from '../messages/chunk.js';
import { InputError } from '../messages/errors.js';
import { counted } from '../messages/wording.js';
import { Input } from '../formats/files/input.js';
import type { ReadOptions } from '../formats/files/options.js';
import { readVotes, type Ballots, type DatasetFiles, type ReadVotes } from './dataset.js';
import { placeOf } from './order.js';
import type { OtherAnswer } from './answers/trials.js';

export interface AnswerSet {
  name: string;
  answer: OtherAnswer;
  ballots: Ballots;
  /** Of each task that has both a known answer and a vote. For comparisons: of each item, with its score as `value`. */
  truth: Map<string, AnswerFields>;
  /** What the user should know of the files. */
  notes: string[];
}

/** The flags that say where a vote's answer is are not for the items' scores. */
const SCORES: ReadOptions = { answer: 'number', taskColumn: 'item', labelColumn: 'score' };

/** Reads it whole. `read` saves reading the votes again. */
export async function readAnswerSet(
  files: DatasetFiles,
  options: ReadOptions & { answer: OtherAnswer },
  read?: ReadVotes,
): Promise<AnswerSet> {
  const { answer } = options;
  const { ballots, notes, remarks } = read ?? (await readVotes(files, options));
  const voted = new Set(
    standingVotes(ballots.votes).flatMap(({ task, left, right }) =>
      answer === 'pair' ? [left, right] : task,
    ),
  );
  const input =
    answer === 'pair'
      ? new Input({ audits: [files.truth] }, SCORES)
      : new Input({ audits: [files.truth], tasks: files.tasks ? [files.tasks] : [] }, options);
  const truth = new Map<string, AnswerFields>();
  const unvoted = new Set<string>();
  let tasks: TaskItem[] = ballots.tasks ?? [];
  for await (const chunk of input.chunks()) {
    tasks = tasks.concat(chunk.tasks ?? []);
    for (const { task, ...fields } of chunk.audits ?? []) {
      if (voted.has(task)) truth.set(task, fields);
      else unvoted.add(task);
    }
  }
  const unit = answer === 'pair' ? 'item' : 'task';
  if (truth.size === 0) throw new InputError(`No ${unit} of ${files.truth} has a vote in ${files.votes}.`);
  const unscored = `Not scored: ${counted(unvoted.size, unit)} with a known answer and no vote.`;
  return {
    name: files.name,
    answer,
    ballots: { ...ballots, tasks },
    truth,
    notes: [
      ...notes,
      ...(unvoted.size > 0 ? [unscored] : []),
      ...remarks,
      ...input.summary().slice(input.reports.length),
    ],
  };
}

/** Each worker's last word on each task, if it is an answer. */
export function standingVotes(votes: readonly Vote[]): Vote[] {
  const last = new Map<string, Vote>();
  for (const vote of votes) last.set(placeOf(vote), vote);
  return [...last.values()].filter(({ abstain, retract }) => !abstain && !retract);
}
