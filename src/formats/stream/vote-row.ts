// A vote that comes on its own, with its fields named as a file's columns may be.
import { quote } from '../../messages/wording.js';
import { type Fields, invalid } from '../checks/field.js';
import { bareName, COLUMN_NAMES } from '../layouts/column-names.js';
import { changeOf } from './envelopes.js';

const ROLES = [
  'task',
  'worker',
  'label',
  'project',
  'confidence',
  'segment',
  'time',
  'oneOf',
  'abstain',
  'retract',
] as const;
type Role = (typeof ROLES)[number];

/** For each role that a row has, the fields that could hold it. More than one is ambiguous. */
type Layout = Map<Role, string[]>;

/** As milliseconds this is the year 5138, and as microseconds 1973. */
const LATEST_MILLISECONDS = 1e14;
/** A database often has no booleans. */
const FLAGS = new Map<unknown, boolean>([
  [0, false],
  [1, true],
  ['false', false],
  ['true', true],
]);

/** A sender has no field of their own under these names, as they may under `text` or `tags`. */
const SURE_ANSWERS = ['winner', 'spans', 'boxes', 'polygons'];
const LISTS = ['labels', 'tags', 'spans', 'boxes', 'polygons'];

/** The records of a topic nearly all have the same fields. */
let last: { names: string[]; layout: Layout } = { names: [], layout: new Map() };

function layoutOf(row: Fields): Layout {
  const names = Object.keys(row);
  if (names.length === last.names.length && names.every((name, at) => name === last.names[at]))
    return last.layout;
  const bare = names.map(bareName);
  const layout: Layout = new Map();
  for (const role of ROLES) {
    const ranks: readonly (readonly string[])[] = COLUMN_NAMES[role];
    const rank = ranks.find((words) => bare.some((name) => words.includes(name)));
    if (names.includes(role)) layout.set(role, [role]);
    else if (rank)
      layout.set(
        role,
        names.filter((_, at) => rank.includes(bare[at])),
      );
  }
  last = { names, layout };
  return layout;
}

/** Whether an object is a row with a task and a worker, or Debezium's word of a change to one. */
export function isVoteRow(fields: Fields): boolean {
  if (typeof fields.op === 'string' && ('before' in fields || 'after' in fields)) return true;
  const layout = layoutOf(fields);
  return (layout.has('task') || 'left' in fields) && layout.has('worker');
}

/** The votes that a row stands for, not yet checked, each with any project of its own. Throws `DecodeError`. */
export function votesOf(row: Fields): Fields[] {
  const { before, after } = changeOf(row) ?? { after: row };
  const [old, vote] = [before, after].map((state) => state && voteOf(state));
  if (!vote) {
    if (old && isWhole(old)) return [retractionOf(old)];
    throw invalid(
      'the deleted row names no task and worker; on PostgreSQL, give the table REPLICA IDENTITY FULL',
    );
  }
  const hasMoved =
    old &&
    isWhole(old) &&
    (['project', 'task', 'worker', 'left', 'right'] as const).some((role) => old[role] !== vote[role]);
  return hasMoved ? [retractionOf(old), vote] : [vote];
}

function voteOf(row: Fields): Fields {
  const vote = { ...row };
  for (const [role, names] of layoutOf(row)) {
    if (names.length > 1) {
      throw invalid(
        `${names.slice(0, 8).map(quote).join(' and ')} could each be the ${role}; name one "${role}"`,
      );
    }
    vote[role] = row[names[0]];
  }
  for (const flag of ['abstain', 'retract']) if (FLAGS.has(vote[flag])) vote[flag] = FLAGS.get(vote[flag]);
  if (vote.time != null) vote.time = inMilliseconds(vote.time);
  for (const list of LISTS) if (list in vote) vote[list] = listIn(vote[list]);
  // Beside another kind of answer, a column that might have been the label is the sender's own.
  const isNumber = typeof row.value === 'number' && vote.label === row.value;
  const isOther = SURE_ANSWERS.some((field) => row[field] != null);
  if (!('label' in row) && (vote.oneOf != null || vote.abstain === true || isNumber || isOther))
    vote.label = undefined;
  // A table marks a row as retracted, and keeps its answer.
  return vote.retract === true ? retractionOf(vote) : vote;
}

/** A column of JSON comes as its text. */
function listIn(cell: unknown): unknown {
  if (typeof cell !== 'string' || !cell.startsWith('[')) return cell;
  try {
    return JSON.parse(cell);
  } catch {
    return cell;
  }
}

/** Debezium gives a timestamp in the unit of its column, and without the schema only its size tells which. */
function inMilliseconds(time: unknown): unknown {
  let number = typeof time === 'string' && /^\d{16,19}$/.test(time) ? Number(time) : time;
  for (let unit = 0; unit < 2 && typeof number === 'number' && number > LATEST_MILLISECONDS; unit++)
    number /= 1000;
  return number;
}

/** Where a database logs only the key of an old row, Debezium fills the other columns with null, zero or "". */
function isWhole({ task, worker, label, left }: Fields): boolean {
  return (task ?? left) != null && worker != null && Boolean(task || worker || label);
}

function retractionOf(vote: Fields): Fields {
  return { ...vote, label: undefined, oneOf: undefined, abstain: undefined, retract: true };
}
