import { InputError } from '../../messages/errors.js';
import type { ProjectView } from '../../messages/project-view.js';
import type { LabelRecord } from '../../messages/records.js';
import { quote } from '../../messages/wording.js';
import { layersOf } from './layers.js';
import { checkWithin, tagged, tokensOf } from './tokens.js';

/** A token and its BIO tag a line, and an empty line after each task. Spans that nest or overlap take further columns. */
export function* conllFile(view: ProjectView): Generator<string> {
  let depth = 1;
  for (const { spans = [] } of view.labels()) depth = Math.max(depth, layersOf(spans).length);
  // Readers split a line at any space.
  const field = (text = 'O'): string => text.replace(/[\s\p{Cc}]/gu, '_') || '_';
  const lineOf = (row: string[]): string =>
    `${Array.from({ length: 1 + depth }, (_, at) => field(row[at])).join('\t')}\n`;
  for (const record of view.labels()) {
    const rows = rowsOf(view, record);
    if (rows.length > 0) yield `${rows.map(lineOf).join('')}\n`;
  }
}

function rowsOf(view: ProjectView, { task, tags, spans = [] }: LabelRecord): string[][] {
  const content = view.content(task);
  if (tags) return tokensOf(task, content, tags.length).map((token, at) => [token, tags[at]]);
  if (content?.text === undefined) {
    throw new InputError(
      `The text of task ${quote(task)} is not known. Give --tasks a file with the columns task and text.`,
    );
  }
  checkWithin(task, spans, [...content.text].length);
  return tagged(content.text, layersOf(spans), content.tokens);
}
