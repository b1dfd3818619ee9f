import { readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import type { AnswerName } from '../messages/answers.js';
import type { Chunk, TaskItem, Vote } from '../messages/chunk.js';
import { InputError } from '../messages/errors.js';
import { counted } from '../messages/wording.js';
import { Input } from '../formats/files/input.js';
import type { ReadOptions } from '../formats/files/options.js';

export interface DatasetFiles {
  name: string;
  votes: string;
  truth: string;
  tasks?: string;
}

/** All that a model is shown. */
export interface Ballots {
  declarations: Pick<Chunk, 'classes' | 'workers'>;
  tasks?: TaskItem[];
  votes: readonly Vote[];
}

export interface ReadVotes {
  answer: AnswerName;
  ballots: Ballots;
  /** What was withheld; and what was skipped or looks wrong. */
  notes: string[];
  remarks: string[];
}

export interface Dataset {
  name: string;
  ballots: Ballots;
  /** The true class of each task that has both a known answer and a vote. */
  truth: Map<string, string>;
  /** The same for the tasks that are described and have no vote. */
  unvoted?: Map<string, string>;
  /** What the user should know of the files. */
  notes: string[];
}

/** The data set in `folder`, or else those in the folders below it, by name. */
export function findDatasets(folder: string): DatasetFiles[] {
  const stats = statSync(folder, { throwIfNoEntry: false });
  if (!stats?.isDirectory()) {
    throw new InputError(`${folder} ${stats ? 'is not a folder' : 'does not exist'}. ${LAYOUT}`);
  }
  const found = search(folder, '', new Set());
  if (found.length === 0) throw new InputError(`There is no data set in ${resolve(folder)}. ${LAYOUT}`);
  return found;
}

const LAYOUT = 'A data set is a folder with votes.csv (task, worker, label) and truth.csv (task, label).';

function search(folder: string, name: string, visited: Set<string>): DatasetFiles[] {
  // A link may lead back to a folder above it.
  if (visited.size === visited.add(realpathSync(folder)).size) return [];
  const entries = readdirSync(folder).sort();
  const [votes, truth] = ['votes', 'truth'].map((stem) => {
    const files = entries.filter((entry) => entry.startsWith(`${stem}.`));
    if (files.length > 1) throw new InputError(`${folder} has ${files.join(' and ')}. Keep one of them.`);
    return files.at(0);
  });
  if (votes && truth) {
    const tasks = entries.find((entry) => entry.startsWith('tasks.'));
    const files = {
      votes: join(folder, votes),
      truth: join(folder, truth),
      tasks: tasks && join(folder, tasks),
    };
    return [{ name: name || basename(resolve(folder)), ...files }];
  }
  if (votes ?? truth) throw new InputError(`${folder} has no ${votes ? 'truth' : 'votes'} file. ${LAYOUT}`);
  return entries
    .filter((entry) => !entry.startsWith('.'))
    .filter((entry) => statSync(join(folder, entry), { throwIfNoEntry: false })?.isDirectory())
    .flatMap((entry) => search(join(folder, entry), name ? `${name}/${entry}` : entry, visited));
}

/** Known answers among the votes are left out, since they may be the truth itself. */
export async function readVotes(files: DatasetFiles, options: ReadOptions = {}): Promise<ReadVotes> {
  const notes: string[] = [];
  const votes: Vote[] = [];
  const declarations: Ballots['declarations'] = {};
  const input = new Input({ votes: [files.votes] }, options);
  const tasks: TaskItem[] = [];
  let declared = options.answer;
  let withheld = 0;
  for await (const chunk of input.chunks()) {
    for (const vote of chunk.votes ?? []) votes.push(vote);
    for (const task of chunk.tasks ?? []) tasks.push(task);
    declared ??= chunk.settings?.answer;
    if (chunk.classes) declarations.classes = chunk.classes;
    if (chunk.workers) declarations.workers = (declarations.workers ?? []).concat(chunk.workers);
    withheld += (chunk.gold?.length ?? 0) + (chunk.audits?.length ?? 0);
  }
  if (input.projects.size > 1) {
    throw new InputError(`${files.votes} holds ${input.projects.size} projects. Give each its own folder.`);
  }
  if (withheld > 0)
    notes.push(`The models are not shown the ${counted(withheld, 'known answer')} among the votes.`);
  // A summary's first line says what was read, and the rest what was skipped or looks wrong.
  const answer = declared ?? input.answer;
  const remarks = input
    .summary()
    .filter((line, at) => at > 0 && line !== `read as if with --answer ${answer}`);
  return { answer, ballots: { declarations, tasks, votes }, notes, remarks };
}

/** Reads a data set of classes whole. `read` saves reading the votes again. */
export async function readDataset(
  files: DatasetFiles,
  options: ReadOptions = {},
  read?: ReadVotes,
): Promise<Dataset> {
  const { ballots, notes, remarks } = read ?? (await readVotes(files, options));
  const { votes } = ballots;
  const voted = new Set(
    votes.filter((vote) => vote.label !== undefined || vote.oneOf).map(({ task }) => task),
  );
  const answers = new Input({ audits: [files.truth] }, { ...options, answer: 'class' });
  const truth = new Map<string, string>();
  const unvoted = new Map<string, string>();
  const tasks = [...(ballots.tasks ?? []), ...(await readTasks(files, options, notes))];
  const described = new Set(tasks.map(({ task }) => task));
  const unscored = new Set<string>();
  for await (const chunk of answers.chunks()) {
    for (const { task, label } of chunk.audits ?? []) {
      if (voted.has(task)) truth.set(task, label!);
      else if (described.has(task)) unvoted.set(task, label!);
      else unscored.add(task);
    }
  }
  if (truth.size === 0) throw new InputError(`No task of ${files.truth} has a vote in ${files.votes}.`);
  if (tasks.length > 0 && !tasks.some(({ task }) => voted.has(task)))
    notes.push(`No task of ${files.tasks} has a vote. Check how their ids are spelt.`);
  if (unscored.size > 0)
    notes.push(`Not scored: ${counted(unscored.size, 'task')} with a known answer and no vote.`);
  const given = new Set(votes.flatMap((vote) => vote.label ?? vote.oneOf ?? []));
  const strange = [...new Set(truth.values())].filter((label) => !given.has(label));
  if (strange.length > 0) {
    notes.push(
      `No vote names the true classes ${JSON.stringify(strange.slice(0, 5))}. Check their spelling.`,
    );
  }
  notes.push(...remarks, ...answers.summary().slice(1));
  return { name: files.name, ballots: { ...ballots, tasks }, truth, unvoted, notes };
}

/** Release 0.1.0 scored a set of classes whatever its tasks file held, so one that cannot be read is only noted. */
async function readTasks(
  { tasks: path }: DatasetFiles,
  options: ReadOptions,
  notes: string[],
): Promise<TaskItem[]> {
  if (path === undefined) return [];
  const tasks: TaskItem[] = [];
  const input = new Input({ tasks: [path] }, { ...options, answer: 'class' });
  try {
    for await (const chunk of input.chunks()) for (const task of chunk.tasks ?? []) tasks.push(task);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    notes.push(`The tasks were left out. ${error.message}`);
    return [];
  }
  // Its first line too, since a column that holds the truth would spoil every figure.
  notes.push(...input.summary());
  return tasks;
}
