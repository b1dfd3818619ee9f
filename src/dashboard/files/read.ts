import { Doubt, flagsOf } from '../../formats/doubts/doubt.js';
import { Input, type InputFiles } from '../../formats/files/input.js';
import { count, type Counts, rowsOf } from '../../formats/files/inspection.js';
import { answerText } from '../../formats/layouts/answers/answer-text.js';
import type { AnswerName } from '../../messages/answers.js';
import { type Chunk, DEFAULT_PROJECT } from '../../messages/chunk.js';
import { InputError } from '../../messages/errors.js';
import { quote } from '../../messages/wording.js';
import { briefOf } from '../answers/brief.js';
import { type Choices, type Contents, FILE_LIMITS, type FilesReading } from './reading.js';

const SHOWN = { votes: 5, classes: 12, columns: 200, projects: 20 };
/** Few enough that the page's bar moves, and that Kafka counts each chunk while the page waits. */
const CHUNK_ITEMS = 10_000;

/** Reads files to their end, as `bila inspect` does. A problem anywhere leaves no chunks at all. */
export async function readFiles(files: InputFiles, choices: Choices): Promise<FilesReading> {
  let input: Input | undefined;
  try {
    input = new Input(files, { ...choices, patient: true, hasOtherInput: true, chunkItems: CHUNK_ITEMS });
    const chunks = await allChunks(input);
    const answer =
      chunks.find(({ settings }) => settings?.answer)?.settings?.answer ?? choices.answer ?? input.answer;
    const [project] = input.projects;
    const firstVotes = (chunks.find(({ votes }) => votes?.length)?.votes ?? []).slice(0, SHOWN.votes);
    return {
      ...understood(input),
      answer,
      firstVotes: firstVotes.map((vote) => [
        vote.task,
        vote.worker,
        vote.label ?? briefOf(vote) ?? answerText(vote) ?? vote.oneOf?.join(' or ') ?? '',
      ]),
      summary: input.summary(),
      project: project === DEFAULT_PROJECT ? undefined : project,
      contents: contentsOf(chunks),
      chunks: withKind(chunks, answer),
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const doubt = [error, error.cause].find((cause) => cause instanceof Doubt);
    const advice = (doubt?.advice ?? []).map(({ options, meaning }) => ({
      meaning,
      flags: flagsOf(options),
      choices: options,
    }));
    const { files, ...rest } = understood(input);
    const problem = { message: (doubt ?? error).message, advice };
    return { ...rest, files: files.filter(({ columns }) => columns.length > 0), summary: [], problem };
  }
}

/** A reading that never began. */
export function unread(message: string): FilesReading {
  return { ...understood(undefined), summary: [], problem: { message, advice: [] } };
}

async function allChunks(input: Input): Promise<Chunk[]> {
  const chunks: Chunk[] = [];
  let room = FILE_LIMITS.chunkMegabytes * 1e6;
  for await (const chunk of input.chunks()) {
    if (chunk.delete) throw new InputError('The input deletes a project, which only bila produce may send.');
    room -= JSON.stringify(chunk).length;
    if (room < 0) {
      throw new InputError(
        `The files hold more than ${FILE_LIMITS.chunkMegabytes} MB of votes and tasks once they are unpacked. Send them with bila produce.`,
      );
    }
    chunks.push(chunk);
  }
  if (input.projects.size > 1) {
    throw new Doubt(
      `The input holds ${input.projects.size} projects, and this page loads one at a time.`,
      [...input.projects]
        .slice(0, SHOWN.projects)
        .map((project) => ({ options: { project }, meaning: `read only ${quote(project)}` })),
    );
  }
  return chunks;
}

function understood(input: Input | undefined): Pick<FilesReading, 'answer' | 'files' | 'firstVotes'> {
  return {
    answer: input?.answer ?? 'class',
    files: (input?.reports ?? [])
      .filter(({ roles, layout }) => roles.size > 0 || layout)
      .map((report) => ({
        name: report.name,
        roles: rowsOf(report),
        columns: [...report.roles.keys()].slice(0, SHOWN.columns),
      })),
    firstVotes: (input?.firstVotes ?? [])
      .slice(0, SHOWN.votes)
      .map(({ task, worker, label }) => [task, worker, label]),
  };
}

function contentsOf(chunks: Chunk[]): Contents {
  const projects = new Map<string, Counts>();
  const items: Contents['items'] = { votes: 0, tasks: 0, gold: 0, audits: 0, predictions: 0, workers: 0 };
  for (const chunk of chunks) {
    count(chunk, projects);
    for (const list of Object.keys(items) as (keyof typeof items)[]) items[list] += chunk[list]?.length ?? 0;
  }
  const counts = [...projects.values()].at(0);
  const classes = [...(counts?.labels ?? [])].sort(([, first], [, second]) => second - first);
  return {
    items,
    tasks: counts ? counts.items.size || counts.tasks.size : 0,
    workers: counts?.workers.size ?? 0,
    classes: classes.slice(0, SHOWN.classes),
    classCount: classes.length,
  };
}

/** The settings go first and alone, so that no vote follows if the project has another kind of answer. */
function withKind([{ settings, classes, ...first }, ...rest]: Chunk[], answer: AnswerName): Chunk[] {
  return [{ project: first.project, classes, settings: { ...settings, answer } }, first, ...rest];
}
