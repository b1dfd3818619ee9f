import { InputError } from '../../messages/errors.js';
import type { ProjectView } from '../../messages/project-view.js';
import type { LabelRecord } from '../../messages/records.js';
import { quote } from '../decode-error.js';
import { tagged, tokensOf } from './tokens.js';

/** A token and its BIO tag a line, and an empty line after each task. */
export function* conllFile(view: ProjectView): Generator<string> {
  // Readers split a line at any space.
  const field = (text: string): string => text.replace(/[\s\p{Cc}]/gu, '_') || '_';
  for (const record of view.labels()) {
    const lines = rowsOf(view, record).map(([token, tag]) => `${field(token)}\t${field(tag)}\n`);
    if (lines.length > 0) yield `${lines.join('')}\n`;
  }
}

function rowsOf(view: ProjectView, { task, tags, spans = [] }: LabelRecord): [token: string, tag: string][] {
  const content = view.content(task);
  if (tags) return tokensOf(task, content, tags.length).map((token, at) => [token, tags[at]]);
  if (content?.text !== undefined) return tagged(task, content.text, spans, content.tokens);
  throw new InputError(
    `The text of task ${quote(task)} is not known. Give --tasks a file with the columns task and text.`,
  );
}
