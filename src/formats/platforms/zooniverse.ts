import { type Fields, isFields } from '../checks/field.js';
import { innerJson, isTrue } from '../layouts/cells.js';
import { isScalar, objectsIn } from './platform.js';
import { addWork } from './work/work.js';
import type { TablePlatform } from './platform.js';
import type { Reply } from './work/replies.js';

/** The classification export. A volunteer who is not logged in has a name made from their address. */
export const zooniverse: TablePlatform = {
  name: 'Zooniverse export',
  wrote: (header) => header.has('classification_id', 'user_name', 'annotations', 'subject_ids'),
  reader(header, reading) {
    const task = header.findOr('task', header.named('subject_ids'));
    const worker = header.findOr('worker', header.named('user_name'));
    const [workflow, annotations, gold] = ['workflow_id', 'annotations', 'gold_standard'].map((name) =>
      header.named(name),
    );
    header.use(annotations, 'label');
    header.use(gold, 'marks gold');
    return (cells) => {
      const steps = innerJson(header.value(cells, annotations));
      if (!Array.isArray(steps)) return reading.fault('the annotations are not a JSON list');
      const work = {
        task: header.value(cells, task),
        worker: header.value(cells, worker),
        replies: repliesOf(steps, header.text(cells, workflow)).filter(
          ({ value }) => reading.format !== undefined || [value].flat().length > 0,
        ),
        isGold: isTrue(header.text(cells, gold)),
      };
      addWork(work, reading);
    };
  },
};

/** Each workflow numbers its questions from T0. A combined step holds others. */
function repliesOf(steps: unknown, workflow: string): Reply[] {
  return objectsIn(steps).flatMap(({ task, task_label: wording, value }) => {
    if (objectsIn(value).some((part) => 'task' in part)) return repliesOf(value, workflow);
    const choices = [value]
      .flat()
      .map((choice) => (isFields(choice) ? (choice.choice ?? choice.label) : choice));
    const marks = objectsIn(value).filter((mark) => 'tool' in mark || 'toolIndex' in mark);
    if (!isScalar(task) || (marks.length === 0 && !choices.every(isScalar))) return [];
    const question = {
      id: `${workflow}/${task}`,
      aliases: [String(task)],
      wording: typeof wording === 'string' ? wording.split('\n')[0].replaceAll('**', '').trim() : undefined,
    };
    return [{ question, ...(marks.length > 0 ? drawn(marks) : { value: choices }) }];
  });
}

/** A rectangle has its corner, or in the newer interface its centre. Its class is the name of its tool. */
function drawn(marks: Fields[]): Omit<Reply, 'question'> {
  if (!marks.every((mark) => Array.isArray(mark.points) || ('width' in mark && 'height' in mark)))
    return { value: marks, unread: 'points, lines, circles or ellipses' };
  return {
    value: marks.map(({ tool_label: name, tool, toolIndex, angle, ...mark }) => ({
      ...mark,
      label: name ?? tool ?? toolIndex,
      rotation: angle,
    })),
  };
}
