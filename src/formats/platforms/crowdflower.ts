import { isTrue, NO_COLUMN } from '../layouts/header.js';
import { answerQuestions, goldColumnOf, likelyAnswers } from './answer-column.js';
import { addWork } from './platform.js';
import type { TablePlatform } from './platform.js';

/** The full report. Its own columns start with `_`, and a question `q` may have a twin `q_gold`. */
export const crowdFlower: TablePlatform = {
  name: 'CrowdFlower or Appen export',
  wrote: (header) => header.has('_unit_id', '_worker_id'),
  reader(header, reading) {
    const task = header.findOr('task', header.named('_unit_id'));
    const worker = header.findOr('worker', header.named('_worker_id'));
    const [tainted, golden] = [header.named('_tainted'), header.named('_golden')];
    const own = header.columns.filter(
      (column) => !/^_|_gold(_reason)?$|^orig_+golden$/.test(header.names[column]),
    );
    const twinned = own.filter((column) => header.has(`${header.names[column]}_gold`));
    const likely =
      twinned.length > 0 && !reading.questions.isChosen ? twinned : likelyAnswers(header, task, own, reading);
    const questions = answerQuestions(header, likely, reading);
    const golds = questions.map(({ question }) => goldColumnOf(header, `${question.id}_gold`));
    header.use(tainted, 'marks tainted work');
    header.use(golden, 'marks gold');
    // The platform puts each of several choices on a line of its own.
    const choices = (cells: readonly unknown[], column: number): string[] =>
      header.text(cells, column).split('\n');
    return (cells) => {
      if (isTrue(header.text(cells, tainted))) return reading.skip('tainted work');
      const id = header.value(cells, task);
      const isTest =
        golden === NO_COLUMN || header.given('gold') !== undefined || isTrue(header.text(cells, golden));
      questions.forEach(({ question }, at) => {
        const accepted = isTest ? choices(cells, golds[at]) : [];
        if (accepted.length > 1)
          reading.report.warn('a test question with several right answers is not gold', reading.line);
        else if (accepted[0]) reading.addGold(id, accepted[0], undefined, question);
      });
      const replies = questions.map(({ column, question }) => ({ question, value: choices(cells, column) }));
      addWork({ task: id, worker: header.value(cells, worker), replies }, reading);
    };
  },
};
