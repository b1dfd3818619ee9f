import { type Fields, isFields } from '../checks/field.js';
import { isScalar, objectsIn } from './platform.js';
import type { Reply } from './work/replies.js';

/** By the field that holds them, what the elements for marking give. */
const MARKED: Record<string, Pick<Reply, 'kind' | 'unread'>> = {
  boundingBoxes: { kind: 'boxes' },
  polygons: { kind: 'mask' },
  entities: { kind: 'spans' },
  keypoints: { unread: 'key points' },
  polylines: { unread: 'lines' },
  lines: { unread: 'lines' },
  labeledImage: { unread: 'painted masks', kind: 'mask' },
};

/** The names of the parts of such an element's answer. */
export const MARKED_PARTS = [...Object.keys(MARKED), 'inputImageProperties', 'labelMappings', 'instances'];

/** The size of the picture that a form's worker drew on. */
export function sizeIn(form: unknown): Fields | undefined {
  return objectsIn(Object.values(isFields(form) ? form : {}))
    .map((field) => field.inputImageProperties)
    .find(isFields);
}

/**
 * The replies in a form of Amazon's Crowd HTML Elements, which Mechanical Turk and Ground Truth share.
 * A classifier gives `{label}` or `{labels}`, a group of buttons a boolean for each, and a lone button `{on}`.
 */
export function formReplies(form: unknown): Reply[] {
  if (!isFields(form)) return [];
  const replies: Reply[] = [];
  const buttons: [string, boolean][] = [];
  for (const [id, field] of Object.entries(form)) {
    const question = { id, aliases: [id, `${id}.label`, `Answer.${id}`, `Answer.${id}.label`] };
    const marked = isFields(field)
      ? Object.keys(MARKED).find((name) => typeof field[name] === 'object')
      : undefined;
    if (marked !== undefined) {
      replies.push({ question, value: (field as Fields)[marked], ...MARKED[marked] });
    } else if (!isFields(field)) {
      if (isScalar(field) && field !== '') replies.push({ question, value: field });
    } else if ('label' in field || 'labels' in field) {
      replies.push({ question, value: field.label ?? field.labels });
    } else if (Object.values(field).every((state) => typeof state === 'boolean')) {
      const names = Object.keys(field);
      if (names.length > 1) replies.push({ question, value: names.filter((name) => field[name]) });
      else if (names.length === 1) buttons.push([id, field[names[0]] === true]);
    }
  }
  if (buttons.length === 1) replies.push({ question: { id: buttons[0][0] }, value: buttons[0][1] });
  if (buttons.length > 1) {
    replies.push({ question: { id: 'buttons' }, value: buttons.filter(([, on]) => on).map(([id]) => id) });
  }
  return replies;
}
