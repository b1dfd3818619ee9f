import type { ProjectStore } from '../../state/codec.js';
import type { Source, SourceHost } from '../source.js';
import { Chains } from './chains.js';
import { Constraints } from './constraints/constraints.js';
import { Groups } from './groups.js';
import { Links } from './links.js';

/** The sources that tie tasks to each other, in order, by the names under which they are saved. */
export function structureOf(
  host: SourceHost,
  store: ProjectStore,
  saved: Record<string, unknown>,
): Record<string, Source> {
  if (host.kind.outcome?.form !== 'categorical') return {};
  const groups = new Groups(store);
  const links = new Links(host, store, saved.links);
  return {
    links,
    chains: new Chains(host, groups, links, saved.chains),
    constraints: new Constraints(host, store, groups, links, saved.constraints),
  };
}
