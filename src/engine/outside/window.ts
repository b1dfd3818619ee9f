import { Random } from '../../model/random.js';
import type { SourceHost } from './source.js';

/** The remembered tasks, in an order that owes nothing to their classes. */
export function shuffledWindow({ tasks, settings }: SourceHost): string[] {
  const ids = tasks.window.map((task) => tasks.ids[task]);
  new Random(settings.seed).shuffle(ids);
  return ids;
}
