import { z } from 'zod';
import type { Page, PageRequest } from '../../messages/lists.js';
import type { ProjectView } from '../../messages/project-view.js';
import { isSliceOver, nextSlice } from '../../service/scheduler.js';
import type { Service } from '../../service/service.js';
import { HttpError } from '../http-error.js';
import { ask, type JsonSchema } from '../route.js';
import { limit } from '../routes/parameters.js';

/**
 * The engine's bounded reads that make one page, with commits in between. They pass over some two million remembered
 * tasks or 100,000 stored ones, and cannot gather more than about 100 MB.
 */
const MOST_READS = 100;

export const PAGING = {
  limit: limit(100),
  cursor: z.string().optional().describe('The next of the page before.'),
};

interface PageParameters {
  project: string;
  limit: number;
  cursor?: string;
  content?: boolean;
}

export function pageGives(item: JsonSchema): Record<string, JsonSchema> {
  const next: JsonSchema = {
    type: ['string', 'null'],
    description: 'The cursor of the next page, or null after the last. Any page may be short.',
  };
  const properties = { items: { type: 'array', items: item }, next } as const;
  return { 'application/json': { type: 'object', properties, required: ['items', 'next'] } };
}

/** A cursor is the name of its list and a place in it, so it holds on any instance and after a restart. */
export async function readPage<Item>(
  service: Service,
  list: string,
  { project, limit, cursor = '', content }: PageParameters,
  read: (view: ProjectView, page: PageRequest) => Page<Item>,
): Promise<{ items: Item[]; next: string | null }> {
  const place = cursor === '' ? '0' : new RegExp(`^${list}-(\\d{1,15})$`).exec(cursor)?.[1];
  if (place === undefined)
    throw new HttpError('bad_request', 'The parameter cursor is not a next of this list.');
  const items: Item[] = [];
  let from = Number(place);
  for (let reads = 0; reads < MOST_READS; reads++) {
    if (isSliceOver()) await nextSlice();
    const page = await ask(service, project, (view) =>
      read(view, { from, limit: limit - items.length, content }),
    );
    items.push(...page.items);
    if (page.next === null) return { items, next: null };
    // Only an item for which the page has no room keeps a read from moving on.
    if (page.next === from) break;
    from = page.next;
  }
  return { items, next: `${list}-${from}` };
}
