import { isFields } from '../checks/field.js';
import { isTrue, nestedIn } from '../layouts/cells.js';
import { NO_COLUMN } from '../layouts/column-roles.js';
import { answerQuestions, goldColumnOf, likelyAnswers } from './answer-column.js';
import { addWork } from './work/work.js';
import type { TablePlatform } from './platform.js';
import { objectsIn } from './platform.js';
import { dataIn } from './work/content.js';
import { answersIn, type Reply } from './work/replies.js';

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
    const inputs = own.filter(
      (column) =>
        !likely.includes(column) ||
        (reading.questions.isChosen && !questions.some((asked) => asked.column === column)),
    );
    header.use(tainted, 'marks tainted work');
    header.use(golden, 'marks gold');
    return (cells) => {
      if (isTrue(header.text(cells, tainted))) return reading.skip('tainted work');
      const id = header.value(cells, task);
      const data = reading.wantsContent ? dataIn(header, cells, inputs) : undefined;
      const isTest =
        golden === NO_COLUMN || header.given('gold') !== undefined || isTrue(header.text(cells, golden));
      questions.forEach(({ question }, at) => {
        const accepted = isTest ? header.text(cells, golds[at]).split('\n') : [];
        if (reading.format && accepted[0]) {
          const { value } = saidIn(header.text(cells, golds[at]));
          for (const answer of answersIn([value].flat(), reading.kind, data))
            reading.addGold(id, answer, undefined, question);
        } else if (accepted.length > 1)
          reading.report.warn('a test question with several right answers is not gold', reading.line);
        else if (accepted[0]) reading.addGold(id, accepted[0], undefined, question);
      });
      const replies = questions.map(({ column, question }) => ({
        question,
        ...saidIn(header.text(cells, column)),
      }));
      addWork({ task: id, worker: header.value(cells, worker), replies, data }, reading);
    };
  },
};

/** Each of several choices is on a line of its own, and shapes are JSON, perhaps under `annotation`. */
function saidIn(cell: string): Omit<Reply, 'question'> {
  const nested = nestedIn(cell);
  if (isFields(nested) && nested.ableToAnnotate === false) return { value: null };
  const listed = isFields(nested) ? nested.annotation : nested;
  if (!Array.isArray(listed) || !listed.every((shape) => isFields(shape) && 'coordinates' in shape))
    return { value: cell.split('\n') };
  const shapes = objectsIn(listed);
  const other = shapes.find(({ type }) => type !== 'box' && type !== 'polygon');
  if (other) return { value: shapes, unread: `shapes of the type ${JSON.stringify(other.type)}` };
  return {
    value: shapes.map(({ coordinates, class: name, angle }) => ({
      ...(isFields(coordinates) ? coordinates : { points: coordinates }),
      label: isFields(name) ? Object.keys(name)[0] : name,
      rotation: angle,
    })),
  };
}
