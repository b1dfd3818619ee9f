import type { Fields } from '../checks/field.js';
import type { Header } from '../layouts/header.js';
import { innerJson } from '../layouts/cells.js';
import { addGoldOf, goldColumnOf } from './answer-column.js';
import { formReplies, MARKED_PARTS, sizeIn } from './crowd-form.js';
import { objectsIn } from './platform.js';
import { addWork } from './work/work.js';
import type { TablePlatform } from './platform.js';
import { dataIn } from './work/content.js';

const PREFIX = 'Answer.';

/** A batch's results. Each field of the form is a column, or the whole form is JSON in one. */
export const mechanicalTurk: TablePlatform = {
  name: 'Mechanical Turk export',
  wrote: (header) => header.has('HITId', 'WorkerId') && header.startingWith(PREFIX).length > 0,
  reader(header, reading) {
    const task = header.findOr('task', header.named('HITId'));
    const worker = header.findOr('worker', header.named('WorkerId'));
    const [status, reject] = [header.named('AssignmentStatus'), header.named('Reject')];
    const inputs = header.startingWith('Input.');
    const whole = header.named('Answer.taskAnswers');
    const fields = header.startingWith(PREFIX).filter((column) => column !== whole);
    const gold = goldColumnOf(header, 'Input.gold', 'Input.gold_label', 'Input.gold_answer', 'Input.golden');
    for (const column of [whole, ...fields]) header.use(column, 'label');
    for (const column of [status, reject]) header.use(column, 'marks rejected work');
    return (cells) => {
      // A requester rejects work by writing the reason under Reject and uploading the file again.
      if (/^rejected$/i.test(header.text(cells, status)) || header.text(cells, reject) !== '') {
        return reading.skip('rejected work');
      }
      const id = header.value(cells, task);
      const forms = [...objectsIn(innerJson(header.value(cells, whole))), formOf(header, cells, fields)];
      const replies = forms.flatMap(formReplies);
      addGoldOf(id, header.value(cells, gold), reading);
      const data = reading.wantsContent ? dataIn(header, cells, inputs, 'Input.') : undefined;
      const size = forms.map(sizeIn).find(Boolean);
      addWork(
        { task: id, worker: header.value(cells, worker), replies, omitsEmpty: true, data, size },
        reading,
      );
    };
  },
};

/** Undoes the flattening of `{q: {label}}` and `{q: {choice: true}}` into columns. */
function formOf(header: Header, cells: readonly unknown[], columns: number[]): Fields {
  const form = Object.create(null) as Fields;
  for (const column of columns) {
    const name = header.names[column].slice(PREFIX.length);
    const text = header.text(cells, column);
    const dot = name.lastIndexOf('.');
    const part = name.slice(dot + 1);
    if (text === '') continue;
    const [element, marked, inner] = name.split('.');
    if (MARKED_PARTS.includes(marked)) {
      const parts = (form[element] = { ...(form[element] as Fields) });
      parts[marked] = inner === undefined ? innerJson(text) : { ...(parts[marked] as Fields), [inner]: text };
    } else if (dot > 0 && part === 'label') form[name.slice(0, dot)] = { label: text };
    else if (dot > 0 && part === 'labels') form[name.slice(0, dot)] = { labels: innerJson(text) ?? text };
    else if (dot > 0 && /^(true|false)$/i.test(text)) {
      form[name.slice(0, dot)] = { ...(form[name.slice(0, dot)] as Fields), [part]: /^t/i.test(text) };
    } else form[name] = text;
  }
  return form;
}
