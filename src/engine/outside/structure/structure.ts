import type { ProjectStore } from '../../state/codec.js';
import type { Source, SourceHost } from '../source.js';

/** The sources that tie tasks to each other, in order, by the names under which they are saved. */
export const structureOf: (
  host: SourceHost,
  store: ProjectStore,
  saved: Record<string, unknown>,
) => Record<string, Source> = () => ({});
