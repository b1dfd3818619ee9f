import { isFields } from '../checks/field.js';
import { regionKind } from '../layouts/answers/formats.js';
import { contentId, innerJson } from '../layouts/cells.js';
import { NO_COLUMN } from '../layouts/column-roles.js';
import { answerQuestions, goldColumnOf } from './answer-column.js';
import { addWork } from './work/work.js';
import type { TablePlatform } from './platform.js';
import { dataIn } from './work/content.js';
import type { Reply } from './work/replies.js';

const UNFINISHED = /^(rejected|skipped|expired|active)$/i;

/** The assignments of a pool. Without ids, a task is known by its input. */
export const toloka: TablePlatform = {
  name: 'Toloka export',
  wrote: (header) => header.has('ASSIGNMENT:worker_id'),
  reader(header, reading) {
    const task = header.findOr('task', header.named('ASSIGNMENT:task_id'));
    const inputs = header.startingWith('INPUT:');
    const worker = header.findOr('worker', header.named('ASSIGNMENT:worker_id'));
    const status = header.named('ASSIGNMENT:status');
    const questions = answerQuestions(header, header.startingWith('OUTPUT:'), reading, 'OUTPUT:');
    const golds = questions.map(({ question }) =>
      goldColumnOf(header, question.id.replace(/^OUTPUT/i, 'GOLDEN')),
    );
    if (task === NO_COLUMN) for (const column of inputs) header.use(column, 'task');
    header.use(status, 'marks unfinished work');
    return (cells) => {
      const state = header.text(cells, status);
      if (UNFINISHED.test(state)) return reading.skip(`${state.toLowerCase()} work`);
      const id =
        task === NO_COLUMN
          ? idOf(inputs.map((column) => header.text(cells, column)))
          : header.value(cells, task);
      questions.forEach(({ question }, at) =>
        reading.addGold(id, saidIn(header.value(cells, golds[at])).value, undefined, question),
      );
      const replies = questions.map(({ column, question }) => ({
        question,
        ...saidIn(header.value(cells, column)),
      }));
      const data = reading.wantsContent ? dataIn(header, cells, inputs, 'INPUT:') : undefined;
      addWork({ task: id, worker: header.value(cells, worker), replies, data }, reading);
    };
  },
};

function idOf(inputs: string[]): string {
  return contentId(inputs.length > 1 ? JSON.stringify(inputs) : (inputs[0] ?? ''));
}

/** JSON in a cell may have a backslash before each comma, and a list of objects no brackets. */
function saidIn(cell: unknown): Omit<Reply, 'question'> {
  if (typeof cell !== 'string' || !/^\[?\s*\{/.test(cell)) return { value: cell };
  const json = cell.replaceAll('\\,', ',');
  const parts = [innerJson(json) ?? innerJson(`[${json}]`)].flat().map(regionOf);
  if (parts.some((part) => isFields(part) && (part.shape ?? part.type) === 'point'))
    return { value: parts, unread: 'key points' };
  return { value: parts.every(regionKind) ? parts : cell };
}

/** Coordinates are shares of the picture's sides. The older editor has them under `data`. */
function regionOf(part: unknown): unknown {
  if (!isFields(part)) return part;
  const { offset, length, data, annotation: label } = part;
  if (typeof offset === 'number' && typeof length === 'number')
    return { start: offset, end: offset + length, label: part.label };
  if (Array.isArray(data)) return { points: data };
  if (!isFields(data) || !isFields(data.p1) || !isFields(data.p2)) return part;
  return { xmin: data.p1.x, ymin: data.p1.y, xmax: data.p2.x, ymax: data.p2.y, label };
}
