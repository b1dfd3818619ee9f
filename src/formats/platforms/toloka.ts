import { contentId } from '../layouts/cells.js';
import { NO_COLUMN } from '../layouts/header.js';
import { answerQuestions, goldColumnOf } from './answer-column.js';
import { addWork } from './platform.js';
import type { TablePlatform } from './platform.js';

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
        reading.addGold(id, header.value(cells, golds[at]), undefined, question),
      );
      const replies = questions.map(({ column, question }) => ({
        question,
        value: header.value(cells, column),
      }));
      addWork({ task: id, worker: header.value(cells, worker), replies }, reading);
    };
  },
};

function idOf(inputs: string[]): string {
  return contentId(inputs.length > 1 ? JSON.stringify(inputs) : (inputs[0] ?? ''));
}
