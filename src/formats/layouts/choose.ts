import type { Others } from '../doubts/evidence.js';
import type { TablePlatform } from '../platforms/platform.js';
import { TABLE_PLATFORMS } from '../platforms/platforms.js';
import { namedKind, settleKind } from './answers/find.js';
import { ROW_NUMBER } from './column-roles.js';
import { Header } from './header.js';
import { missingColumns, noLayout } from './missing.js';
import type { Reading } from '../reading/reading.js';
import type { RowReader } from './row-reader.js';
import { answerTable } from './tables/answer-table.js';
import { taskTable } from './tasks/task-table.js';
import { judgeColumns } from './tables/judge-columns.js';
import { hasVoteColumns, longTable, plainLongTable } from './tables/long-table.js';
import { questionTable } from './tables/question-table.js';
import { voteLists } from './tables/vote-lists.js';
import { voteSlots } from './tables/vote-slots.js';
import { wideTable } from './tables/wide-table.js';
import { workerRows } from './tables/worker-rows.js';
import { workerTable } from './tables/worker-table.js';

/** Gives a reader for the rows under `header`, or undefined if they have another layout. Throws if in doubt. */
export type Layout = (header: Header, reading: Reading) => RowReader | undefined;

/** The first that fits reads the file. All but the first go by the rows as well as the names. */
const LAYOUTS: [name: string, layout: Layout][] = [
  ['a vote a row', plainLongTable],
  ['a task a row, with a list of its votes', voteLists],
  ['a task a row, with a pair of columns for each vote', voteSlots],
  ['a row for each worker', workerRows],
  ['a row for each task and worker, and a column for each question', questionTable],
  ['a column for each worker', wideTable],
  ['a vote a row', longTable],
];

/** A comparison is more than a cell, so no other layout has room for it. */
const PAIR_LAYOUTS: typeof LAYOUTS = [
  ['a comparison a row', longTable],
  ['a pair a row, and a column for each worker', judgeColumns],
];

/** Whether these cells name all the columns that the file needs. */
export function isKnownHeader(cells: string[], reading: Reading): boolean {
  const header = new Header(cells, reading);
  if (platformOf(header, reading)) return true;
  if (reading.role === 'workers') return header.candidates('listedWorker').length > 0;
  if (reading.role === 'tasks') return header.candidates('task').length > 0;
  if (reading.options.wide && reading.role === 'votes')
    return cells.length > 2 && header.candidates('task').some((column) => column !== ROW_NUMBER);
  const byPosition = [header.given('task'), header.given('worker'), header.given('label')].every((name) =>
    /^\d+$/.test(name ?? ''),
  );
  return (
    !byPosition && (missingColumns(header, reading).length === 0 || namedKind(header, reading) !== undefined)
  );
}

/** Whether the layout of a known header depends on the rows below it. If not, a pipe's rows need not wait. */
export function needsSample(cells: string[], reading: Reading): boolean {
  const header = new Header(cells, reading);
  const doubtful = [...header.candidates('gold'), ...header.candidates('confidence')];
  return (
    platformOf(header, reading) !== undefined ||
    hasVoteColumns(header) ||
    (!reading.isLive &&
      (doubtful.length > 0 || reading.format !== undefined || namedKind(header, reading) !== undefined))
  );
}

/** The reader for rows under `header`, or undefined if it has no layout. With no sample, only names can give one. */
export function findLayout(header: Header, reading: Reading): RowReader | undefined {
  const platform = platformOf(header, reading);
  if (platform)
    Object.assign(reading.report, { layout: platform.name, shape: platform.name, isExport: true });
  const read = platform ? platform.reader(header, reading) : firstFitting(header, reading);
  if (!read) return undefined;
  for (const [name, role] of header.roles) reading.report.roles.set(name, role);
  reading.report.madeUp = header.madeUp;
  return platform || reading.role !== 'votes' ? read : withOthers(read, header, reading);
}

export function chooseLayout(header: Header, reading: Reading): RowReader {
  const reader = findLayout(header, reading);
  if (reader) return reader;
  throw noLayout(header, reading);
}

function firstFitting(header: Header, reading: Reading): RowReader | undefined {
  const { role, options } = reading;
  settleKind(header, reading);
  const flagged = options.rowPerWorker ? workerRows : options.wide ? wideTable : undefined;
  const byNames = flagged === wideTable && header.candidates('task').length > 0 ? wideTable : plainLongTable;
  const layouts: typeof LAYOUTS =
    role === 'votes' && reading.kind === 'pair'
      ? PAIR_LAYOUTS.filter(([, layout]) => header.sample || layout === longTable)
      : role === 'votes'
        ? LAYOUTS.filter(
            ([, layout]) => (!flagged || layout === flagged) && (header.sample || layout === byNames),
          )
        : [
            [
              `${role}, one a row`,
              role === 'workers' ? workerTable : role === 'tasks' ? taskTable : answerTable,
            ],
          ];
  for (const [name, layout] of layouts) {
    const reader = layout(header, reading);
    if (!reader) continue;
    reading.report.shape = name;
    return reader;
  }
  return undefined;
}

/** Lets the check on the reading see the cells that the layout does not use, since they may show it to be wrong. */
function withOthers(read: RowReader, header: Header, reading: Reading): RowReader {
  const { unused } = header;
  const mayBeOneWorker = reading.file.isOneOfSeveral && reading.report.columnsOf('worker').length === 0;
  if (unused.length === 0 && !mayBeOneWorker) return read;
  let row: readonly unknown[] = [];
  let others: Others | undefined;
  const othersOfRow = (): Others => (others ??= header.others(row, unused));
  const showing: RowReader = (cells) => {
    row = cells;
    others = undefined;
    reading.others = othersOfRow;
    read(cells);
    reading.others = undefined;
  };
  return Object.assign(showing, { plain: read.plain });
}

function platformOf(header: Header, { role, options }: Reading): TablePlatform | undefined {
  if (role !== 'votes' || options.wide) return undefined;
  return TABLE_PLATFORMS.find((platform) => platform.wrote(header));
}
