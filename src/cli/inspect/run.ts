import { groupedBy } from '../../formats/counting.js';
import type { Input } from '../../formats/files/input.js';
import { count, type Counts, rowsOf } from '../../formats/files/inspection.js';
import { answerText } from '../../formats/layouts/answers/answer-text.js';
import { formatOf } from '../../formats/layouts/answers/formats.js';
import type { AnswerName } from '../../messages/answers.js';
import { InputError } from '../../messages/errors.js';
import { counted, listed, quote } from '../../messages/wording.js';
import { type FileFlags, inputOf } from '../flags/files.js';
import { inline, textTable } from '../terminal/text-table.js';

const FILES_SHOWN = 10;
const VOTES_SHOWN = 5;
const LONGEST_CELL = 40;

export async function runInspect(files: string[], flags: FileFlags): Promise<void> {
  const input = inputOf(files, { ...flags, patient: true });
  const projects = new Map<string, Counts>();
  const first: string[][] = [];
  try {
    for await (const chunk of input.chunks()) {
      count(chunk, projects);
      for (const vote of chunk.votes?.slice(0, VOTES_SHOWN - first.length) ?? [])
        first.push([vote.task, vote.worker, vote.label ?? answerText(vote) ?? '']);
    }
  } catch (error) {
    const read = input.firstVotes
      .slice(0, VOTES_SHOWN)
      .map(({ task, worker, label }) => [task, worker, label]);
    if (error instanceof InputError)
      print([...fileSections(input), ...voteSection(read, 'First votes, as far as it was understood')]);
    throw error;
  }
  const sections = [...projects].map(([name, counts]) =>
    countSection(projects.size > 1 ? name : undefined, counts, input.answer),
  );
  print([
    ...fileSections(input),
    ...sections,
    ...voteSection(first, 'First votes'),
    input.summary().map(inline).join('\n'),
  ]);
}

/** Files that are read alike share a section. */
function fileSections(input: Input): string[] {
  const understood = input.reports.filter(({ roles, layout }) => roles.size > 0 || layout);
  const alike = groupedBy(understood, (report) => JSON.stringify(rowsOf(report)));
  return alike.slice(0, FILES_SHOWN).map((reports) =>
    titled(
      listed(
        reports.map(({ name }) => name),
        4,
      ),
      rowsOf(reports[0]),
    ),
  );
}

function countSection(
  project: string | undefined,
  { tasks, items, workers, labels, votes }: Counts,
  answer: AnswerName,
): string {
  const classes = [...labels]
    .sort((first, second) => second[1] - first[1])
    .map(([label, count]) => `${quote(label)} ${count}`);
  const format = formatOf(answer);
  const ofClasses = `${counted(labels.size, 'class', 'classes')}: ${listed(classes)}`;
  return titled(project === undefined ? 'Votes' : `Votes of ${quote(project)}`, [
    [
      'answer',
      format
        ? `${format.noun} (--answer ${answer})${labels.size > 0 ? `, of ${ofClasses}` : ''}`
        : `one of ${ofClasses}${answer === 'ordinal' ? ' (--answer ordinal)' : ''}`,
    ],
    [
      'counts',
      `${items.size > 0 ? `${counted(items.size, 'item')}, ` : ''}${counted(tasks.size, 'task')}, ${counted(workers.size, 'worker')}, ${counted(votes, 'vote')}`,
    ],
  ]);
}

function voteSection(votes: string[][], title: string): string[] {
  const short = (cell: string): string =>
    cell.length > LONGEST_CELL ? `${cell.slice(0, LONGEST_CELL)}…` : cell;
  return votes.length === 0
    ? []
    : [titled(title, [['task', 'worker', 'label'], ...votes.map((cells) => cells.map(short))])];
}

function titled(title: string, rows: string[][]): string {
  const table = textTable(
    [],
    rows.map((cells) => cells.map(inline)),
    'l'.repeat(rows[0].length),
  );
  return `${inline(title)}\n${table.replace(/^/gm, '  ')}`;
}

function print(sections: string[]): void {
  if (sections.length > 0) process.stdout.write(`${sections.join('\n\n')}\n`);
}
