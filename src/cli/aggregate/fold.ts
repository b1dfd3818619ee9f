import { Aggregator } from '../../engine/aggregator.js';
import { type Chunk, DEFAULT_PROJECT } from '../../messages/chunk.js';
import { nameOf } from '../../messages/constraints.js';
import { InputError } from '../../messages/errors.js';
import type { Outcome } from '../../messages/outcome.js';
import type { ProjectView } from '../../messages/project-view.js';
import { Projects } from '../../engine/projects.js';
import { DEFAULT_SETTINGS } from '../../messages/settings.js';
import type { Store } from '../../messages/store.js';
import { counted, listed, quote } from '../../messages/wording.js';
import type { Input } from '../../formats/files/input.js';
import { chooseBackend } from '../../model/backend.js';
import type { AggregateSummary } from './summary.js';
import type { AggregateFlags } from './flags.js';
import type { Config } from '../settings/config.js';
import { type Output, writeAll } from '../terminal/output.js';
import { startProgress } from '../terminal/progress.js';

export interface Run {
  input: Input;
  flags: Pick<AggregateFlags, 'project' | 'allQuestions' | 'takesProjects' | 'state'>;
  config: Config;
  summary: AggregateSummary;
  store: Store;
  /** Where records go as they happen. */
  stream?: Output;
  /** A table or a report holds one project, unless every question was asked for. */
  isOneProject: boolean;
}

/** Pushes the input and a flush through the engine, and gives its projects. */
export async function foldInput(run: Run): Promise<ProjectView[]> {
  const { input, flags, config, summary, store, stream } = run;
  const projects = new Projects({ store, settings: config.engine, quiet: !stream });
  const names = new Set<string>();
  // Each question has a project of its own name, whose kind `begin` checks.
  const stored = flags.allQuestions ? undefined : projects.get(flags.project ?? DEFAULT_PROJECT);
  if (stored) input.continues(stored.project, stored.settings.answer);
  const isQuiet = config.logLevel !== 'info' || (stream?.isFile === false && process.stdout.isTTY);
  const progress = startProgress(
    () => input.progress(),
    () => counted(summary.accepted, 'vote'),
  );

  const push = async (chunk: Chunk): Promise<Outcome> => {
    if (!names.has(chunk.project)) {
      names.add(chunk.project);
      if (names.size > 1 && run.isOneProject) throw severalProjects('input', [...names], flags);
      await begin(chunk, projects.get(chunk.project), run);
    }
    const outcome = projects.push(chunk);
    summary.pushed(chunk, outcome);
    if (stream) await writeAll(stream, recordLines(outcome));
    if (!isQuiet) progress.tick();
    return outcome;
  };

  try {
    for await (const chunk of input.chunks()) input.reject((await push(chunk)).rejected);
    for (const project of names.size > 0 ? [...names] : storedProjects(projects, flags)) {
      if (projects.get(project)) await push({ project, flush: true });
    }
  } finally {
    progress.stop();
  }
  const views = [...names].flatMap((project) => projects.get(project) ?? []);
  views.forEach(refuseIdleConstraint);
  if (flags.state !== undefined) projects.save();
  summary.finished(views);
  // The input may have deleted its project.
  return views.length > 0 ? views : [new Aggregator({ project: [...names][0] })];
}

async function begin(
  chunk: Chunk,
  earlier: ProjectView | undefined,
  { config, summary }: Run,
): Promise<void> {
  const { projects, model } = config.engine;
  const wanted = chunk.settings?.model ?? projects?.[chunk.project]?.model ?? model;
  const answer = chunk.settings?.answer;
  if (earlier && !chunk.delete && answer !== undefined && answer !== earlier.settings.answer) {
    throw new InputError(
      `The project ${quote(chunk.project)} began with --answer ${earlier.settings.answer}, and cannot change to ${answer}. Use another --state.`,
    );
  }
  const running = earlier?.settings.model ?? wanted ?? DEFAULT_SETTINGS.model;
  summary.opened(earlier, wanted, await chooseBackend(config.backend, running));
}

/** A service waits for a class that was not declared, but a file's classes are all known by its end. */
function refuseIdleConstraint({ settings, classes }: ProjectView): void {
  const idle = settings.constraints.find((constraint) => !classes.includes(constraint.class));
  if (!idle) return;
  throw new InputError(
    `The constraint ${quote(nameOf(idle))} names ${quote(idle.class)}, which no vote gives. Check its spelling, or declare the classes with --classes.`,
  );
}

/** The projects that a run with no files is about. */
function storedProjects(projects: Projects, flags: Run['flags']): string[] {
  if (flags.allQuestions && projects.names().length > 0) return projects.names();
  const names = flags.project === undefined ? projects.names() : [flags.project];
  if (names.length > 1) throw severalProjects('state', names, flags);
  const [name = DEFAULT_PROJECT] = names;
  if (!projects.get(name)) throw new InputError(`The state holds no project ${quote(name)}.`);
  return [name];
}

function* recordLines({ removed, records }: Outcome): Generator<string> {
  for (const key of removed) yield `${JSON.stringify({ type: 'removed', key })}\n`;
  for (const record of records) yield `${JSON.stringify(record)}\n`;
}

function severalProjects(
  holder: string,
  names: string[],
  { takesProjects = true }: Run['flags'],
): InputError {
  const orAll = takesProjects ? ', or pass --all-questions for one table of all' : '';
  return new InputError(
    `The ${holder} holds several projects (${listed(names.map(quote))}), and a table holds one. Choose it with --project${orAll}.`,
  );
}
