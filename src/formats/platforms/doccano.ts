import { type Fields } from '../check-field.js';
import { type ObjectPlatform, objectsIn } from './platform.js';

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
    if (hasOldSpans(value)) return reading.skipKind('spans');
    const { id, text, data, filename, label, cats, entities, bbox, segmentation } = value;
    return { id, text: text ?? data ?? filename, label: label ?? cats ?? entities ?? bbox ?? segmentation };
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
