import { type Fields } from '../checks/field.js';
import { groupedBy } from '../counting.js';
import { type ObjectPlatform, objectsIn, workerOf } from './platform.js';
import { addWork } from './work/work.js';

/**
 * doccano writes a file for each annotator, with a list of labels for each text, which is a flat row like any other.
 * Before version 1.3 it wrote one file, with every user's annotations under each text.
 */
export const doccano: ObjectPlatform = {
  name: 'doccano export',
  wrote: (value) =>
    'id' in value &&
    ('text' in value || 'data' in value || 'filename' in value) &&
    (isOwn(value) || hasOldSpans(value)),
  roles: {},
  read(value, reading) {
    const { id, text, data, filename, label, cats, entities, bbox, segmentation } = value;
    const shown = { text: text ?? data ?? filename };
    const task = reading.options.taskColumn === undefined ? id : value[reading.options.taskColumn];
    if (hasOldSpans(value)) {
      for (const own of groupedBy(objectsIn(value.annotations), ({ user }) => user))
        addWork(
          {
            task,
            worker: own[0].user,
            replies: [{ question: { id: 'annotations' }, value: own }],
            data: shown,
          },
          reading,
        );
      return undefined;
    }

    if (!reading.format) return { id, ...shown, label: label ?? cats ?? entities ?? bbox ?? segmentation };
    const answer = reading.format.isPlain ? (label ?? cats) : (entities ?? bbox ?? segmentation ?? label);
    if (Array.isArray(answer) && answer.length === 0)
      reading.report.warn(
        'an example with no annotation says "nothing here", even if its annotator never saw it; export only approved ones',
        reading.line,
      );
    return addWork(
      {
        task,
        worker: workerOf(undefined, reading),
        replies: [{ question: { id: 'label' }, value: answer }],
        data: shown,
      },
      reading,
    );
  },
};

function isOwn(value: Fields): boolean {
  const hasLists = ['cats', 'entities', 'bbox'].some((key) => Array.isArray(value[key]));
  // An example's metadata stands beside its own fields, and may have any name.
  if (Array.isArray(value.Comments) && Array.isArray(value.label)) return true;
  const namesWorker = ['worker', 'user', 'annotator'].some((key) => key in value);
  return !namesWorker && ('Comments' in value || (hasLists && ('relations' in value || 'cats' in value)));
}

function hasOldSpans({ annotations }: Fields): boolean {
  return objectsIn(annotations).some((annotation) => 'start_offset' in annotation && 'user' in annotation);
}
