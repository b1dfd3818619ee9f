import { isSentence, looksLikeFreeText } from '../formats/layouts/hints.js';
import type { Chunk } from '../messages/chunk.js';
import type { ProjectView } from '../messages/project-view.js';
import { quote } from '../messages/wording.js';

/** The votes of a chunk that are looked at, so that a sound one costs next to nothing. */
const SAMPLE = 8;

/** A warning if a chunk's votes are adding to classes that look like free text. `view` is its project, after the fold. */
export function freeTextWarning({ votes = [] }: Chunk, view: ProjectView | undefined): string | undefined {
  if (!view || view.classesDeclared) return undefined;
  const example = votes.slice(0, SAMPLE).find(({ label }) => label !== undefined && isSentence(label))?.label;
  if (example === undefined || !looksLikeFreeText(view.classes)) return undefined;
  return (
    `the labels of the project ${quote(view.project)} look like free text, such as ${quote(example)}, and each ` +
    'was read as a class; if they are meant as classes, declare them in "classes"'
  );
}
