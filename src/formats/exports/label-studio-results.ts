// A label as the results of a Label Studio control, for each kind of answer.
import { NO_CLASS, type AnswerName } from '../../messages/answers.js';
import { InputError } from '../../messages/errors.js';
import type { ProjectView } from '../../messages/project-view.js';
import type { LabelRecord } from '../../messages/records.js';
import { quote } from '../../messages/wording.js';
import { outlinesOf } from './outlines.js';
import { clipped, type PictureOptions, type Size, sizeOf } from './pictures.js';
import { checkWithin, placed, tokensOf } from './tokens.js';

export interface LabelStudioOptions extends PictureOptions {
  /** The `name` and the `toName` of the control. */
  fromName?: string;
  toName?: string;
  asRating?: boolean;
}

export interface Result {
  type: string;
  value: object;
  score?: number;
}

/** What a task shows, and what is said of it. */
interface Marked {
  shown: string | undefined;
  results: Result[];
}

export interface Control {
  /** The usual names in Label Studio's templates. */
  fromName: string;
  toName: string;
  mark: (record: LabelRecord, view: ProjectView, options: LabelStudioOptions) => Marked;
}

const choice: Control = whole('choice', ({ label }) => ({ type: 'choices', value: { choices: [label] } }));

export const RATING: Control = whole('rating', ({ task, label, value, low }) => {
  // An estimate has an interval, and is rounded. A class is not.
  const rating = low === undefined ? Number(label) : Math.round(value!);
  if (Number.isInteger(rating) && rating >= 0) return { type: 'rating', value: { rating } };
  throw new InputError(
    `--as-rating needs whole numbers from 0, and task ${quote(task)} has ${quote(label)}.`,
  );
});

export const CONTROLS: Record<Exclude<AnswerName, 'pair'>, Control> = {
  class: choice,
  ordinal: choice,
  number: whole('number', ({ value }) => ({ type: 'number', value: { number: value } })),
  labels: whole('choice', ({ labels = [] }) =>
    labels.length > 0 ? { type: 'choices', value: { choices: labels } } : undefined,
  ),
  spans: { fromName: 'label', toName: 'text', mark: markSpans },
  text: {
    fromName: 'transcription',
    toName: 'audio',
    mark: ({ task, text }, view) => ({
      shown: urlOf(view, task) ?? view.content(task)?.text,
      results: text ? [{ type: 'textarea', value: { text: [text] } }] : [],
    }),
  },
  boxes: drawn(({ boxes = [] }, size) =>
    boxes.map((box) => {
      const { x, y, width, height } = clipped(box, size);
      const [across, down] = [percentOf(size.width), percentOf(size.height)];
      const bounds = { x: across(x), y: down(y), width: across(width), height: down(height) };
      const value = { ...bounds, rotation: 0, rectanglelabels: [box.label] };
      return { type: 'rectanglelabels', value, score: box.confidence };
    }),
  ),
  mask: drawn(({ polygons = [] }, size, { maskLabel = NO_CLASS }) =>
    outlinesOf(polygons).map((outline) => {
      const points = outline.map(([x, y]) => [percentOf(size.width)(x), percentOf(size.height)(y)]);
      return { type: 'polygonlabels', value: { points, closed: true, polygonlabels: [maskLabel] } };
    }),
  ),
};

export function shownOf(view: ProjectView, task: string): string | undefined {
  return view.content(task)?.text ?? urlOf(view, task);
}

/** An id is often the address itself. */
function urlOf(view: ProjectView, task: string): string | undefined {
  return view.content(task)?.url ?? (/^(https?|s3|gs|azure-blob):\/\//.test(task) ? task : undefined);
}

/** A control that is about the whole task. */
function whole(fromName: string, resultOf: (record: LabelRecord) => Result | undefined): Control {
  return {
    fromName,
    toName: 'text',
    mark: (record, view) => ({ shown: shownOf(view, record.task), results: [resultOf(record) ?? []].flat() }),
  };
}

function drawn(regionsOf: (record: LabelRecord, size: Size, options: PictureOptions) => Result[]): Control {
  return {
    fromName: 'label',
    toName: 'image',
    mark(record, view, options) {
      const shown = urlOf(view, record.task);
      if (!(record.boxes ?? record.polygons)?.length) return { shown, results: [] };
      const size = sizeOf(view, record.task, options);
      const picture = { original_width: size.width, original_height: size.height, image_rotation: 0 };
      return {
        shown,
        results: regionsOf(record, size, options).map((region) => ({ ...region, ...picture })),
      };
    },
  };
}

function percentOf(whole: number): (part: number) => number {
  return (part) => Math.max(0, Math.min(100, (100 * part) / whole));
}

function markSpans({ task, tags, spans = [] }: LabelRecord, view: ProjectView): Marked {
  const content = view.content(task);
  const tokens = tags && placed(tokensOf(task, content, tags.length), content?.text);
  const shown = tokens?.text ?? content?.text;
  const characters = shown === undefined ? undefined : [...shown];
  if (characters && !tokens) checkWithin(task, spans, characters.length);
  const results = spans.map(({ label, confidence, ...range }) => {
    const start = tokens ? tokens.ranges[range.start].start : range.start;
    const end = tokens ? tokens.ranges[range.end - 1].end : range.end;
    const text = characters?.slice(start, end).join('');
    return { type: 'labels', value: { start, end, text, labels: [label] }, score: confidence };
  });
  return { shown, results };
}
