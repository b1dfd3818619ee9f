import { type Command, InvalidArgumentError, Option } from 'commander';
import { ifSound } from '../../formats/checks/field.js';
import { checkWorkerChange } from '../../formats/checks/item.js';
import { Input } from '../../formats/files/input.js';
import type { ReadOptions, WorkerTrait } from '../../formats/files/options.js';
import { ANSWER_NAMES } from '../../messages/answers.js';
import { WORKER_KINDS } from '../../messages/chunk.js';

export interface FileFlags extends ReadOptions {
  gold?: string[];
  audit?: string[];
  predictions?: string[];
  tasks?: string[];
}

const SEPARATOR_NAMES = new Map([
  ['tab', '\t'],
  ['\\t', '\t'],
  ['space', ' '],
]);

/** The flags of every command that reads votes from files. One that writes of a single project has no --all-questions. */
export function addFileOptions(command: Command, { takesProjects = true } = {}): Command {
  const allQuestions = new Option(
    '--all-questions',
    "Read an export's questions, each as a project. A run takes one kind of answer, and names those of others.",
  ).conflicts('question');
  const input = [
    repeatable('--gold <file>', 'Known answers that train (task, label).'),
    repeatable('--audit <file>', 'Known answers that only measure (task, label).'),
    repeatable('--predictions <file>', "Classifiers' answers to grade (task, model, label or p_<class>)."),
    repeatable('--tasks <file>', 'What each task is (task, and text, features, links and so on).'),
    list('--classes <a,b>', 'The only classes. Any other label is skipped.'),
    new Option('--project <name>', 'The project of input that names none; others are skipped.'),
    ...(takesProjects ? [allQuestions] : []),
    new Option('--strict', 'Stop at the first bad row, rather than skip and report it.'),
  ];
  for (const option of input) command.addOption(option.helpGroup('Input:'));
  return addLayoutOptions(command);
}

/** The flags that say who the workers are, and those that the errors of an ambiguous file name. */
export function addLayoutOptions(command: Command): Command {
  const workers = [
    trait(
      '--worker-kind <kind>',
      `What every worker is: ${WORKER_KINDS.join(', ')}. For some, as in gpt,claude=model or "lf_*=rule".`,
      'kind',
      `It must be one of ${WORKER_KINDS.join(', ')}, alone or after names, as in gpt,claude=model.`,
    ),
    trait(
      '--worker-group <group>',
      "Workers who share one vote's weight, as in gpt-a,gpt-b=gpt. With no names, every worker.",
      'group',
      'It must be the workers and then a short name for their group, as in gpt-a,gpt-b=gpt.',
    ),
    new Option('--worker-table <file>', 'The kinds and groups of workers (worker, kind, group).'),
  ];
  for (const option of workers) command.addOption(option.helpGroup('Workers:'));
  const layout = [
    new Option('--question <name>', 'The question to read, of an export that has several.'),

    ...['task', 'worker'].map(
      (role) =>
        new Option(
          `--${role}-column <name>`,
          `The ${role} column, by name or by number; or several, as a,b.`,
        ),
    ),
    ...['label', 'gold', 'confidence', 'segment'].map(
      (role) => new Option(`--${role}-column <name>`, `The ${role} column, by name or by number.`),
    ),
    repeatable('--ignore-column <name>', 'A column to leave out.'),
    new Option('--wide', 'Each worker has a column.'),
    new Option('--row-per-worker', 'Each worker has a row, and each task a column.').conflicts('wide'),
    new Option('--file-per-worker', 'Each file is one worker, who is named after it.').conflicts(
      'workerColumn',
    ),
    new Option('--number-rows', 'Each row is a task, known by its number from 1.').conflicts('taskColumn'),
    new Option('--keys <role>', 'What the outer keys of nested JSON are.').choices(['task', 'worker']),
    new Option('--repeats <rule>', "Which of a worker's several answers to a task is their vote.").choices([
      'last',
      'majority',
    ]),
    new Option('--as-is', 'Accept a reading that looks doubtful.'),
    new Option('--relabel <from=to>', 'Read one label as another. It may be repeated.').argParser(relabelled),
    list('--missing <a,b>', 'Labels that mean no answer, such as NA.'),
    list('--abstain <a,b>', 'Labels that mean that the worker abstained, such as -1.'),
    new Option('--label-separator <character>', 'What parts several labels in a cell, if not |.').argParser(
      (text) => (text === '\\n' ? '\n' : separatorOf(text)),
    ),
    new Option('--decimal <mark>', 'The decimal mark of numbers and coordinates.').choices(['.', ',']),
    new Option('--sheet <name>', 'The sheet of a workbook.'),
    new Option('--separator <character>', 'What separates cells: a character, or "tab".').argParser(
      separatorOf,
    ),
    new Option('--encoding <name>', 'The encoding of text that is not Unicode, such as gbk.'),
    new Option('--no-header', 'The first row is data: task, worker, label, or a matrix of answers.'),
    new Option('--no-quotes', 'Quotation marks are ordinary text.'),
  ];
  for (const option of layout) command.addOption(option.helpGroup('Where a file is ambiguous:'));
  return command;
}

/** For a command that has no settings of the engine. */
export function answerOption(): Option {
  return new Option('--answer <kind>', 'The kind of answer, if the files do not say.').choices(ANSWER_NAMES);
}

export function inputOf(files: string[], flags: FileFlags): Input {
  return new Input(
    {
      votes: files,
      gold: flags.gold,
      audits: flags.audit,
      predictions: flags.predictions,
      tasks: flags.tasks,
    },
    { takesProjects: true, ...flags },
  );
}

export function repeatable(flags: string, description: string): Option {
  return new Option(flags, description).argParser((value, earlier?: string[]) => [...(earlier ?? []), value]);
}

function list(flags: string, description: string): Option {
  return new Option(flags, description).argParser((value, earlier?: string[]) => [
    ...(earlier ?? []),
    ...namesIn(value),
  ]);
}

/** Names between commas. One that holds a comma goes in quotation marks. */
function namesIn(text: string): string[] {
  const names = Array.from(text.matchAll(/\s*"([^"]*)"\s*|[^,]+/g), ([bare, quoted]) => quoted ?? bare);
  if (names.length === 0) throw new InvalidArgumentError('It names nothing.');
  return names.map((name) => name.trim().normalize());
}

/** A flag whose value is for every worker, or for those who are named before `=`. It may be repeated. */
function trait(flags: string, description: string, field: 'kind' | 'group', problem: string): Option {
  return new Option(flags, description).argParser((text, earlier?: WorkerTrait[]) => {
    const at = text.lastIndexOf('=');
    const [names, value] = [
      at < 0 ? undefined : namesIn(text.slice(0, at)),
      text
        .slice(at + 1)
        .trim()
        .normalize(),
    ];
    const isSound = (worker: string): boolean =>
      ifSound(() => checkWorkerChange({ worker, [field]: value })) !== undefined;
    // With no names, what looks like a list of them has lost its value.
    const isValid = names ? names.every(isSound) : /^[^,*]+$/.test(value) && isSound('*');
    if (!isValid) throw new InvalidArgumentError(problem);
    return [...(earlier ?? []), { names, value }];
  });
}

function relabelled(value: string, earlier?: Map<string, string>): Map<string, string> {
  const [, from, to] = /^(.+?)=(.+)$/s.exec(value.normalize()) ?? [];
  if (from === undefined) throw new InvalidArgumentError('It must be two labels with = between them.');
  return new Map([...(earlier ?? []), [from, to]]);
}

function separatorOf(value: string): string {
  const separator = SEPARATOR_NAMES.get(value) ?? value;
  if (/^[^"\r\n]$/.test(separator)) return separator;
  throw new InvalidArgumentError('It must be one character, "tab" or "space".');
}
