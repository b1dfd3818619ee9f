// A cluster keeps its segment, and so its name and the workers' records in it, for as long as it has much the same tasks.
import { tellingWords } from '../../../learners/clusters.js';
import { LIMITS } from '../../../messages/limits.js';
import type { Work } from '../../../messages/work.js';
import type { Project } from '../../state/project.js';
import type { Sample } from './sample.js';

/** The segments that clusters may ever take from the project's own. */
const MOST_NAMED = 100;

/** By group, its segment. `groups` is by task of the sample. None if there is no room for the new ones. */
export function* segmentsFor(
  project: Project,
  sample: Sample,
  groups: number[],
  count: number,
): Work<number[] | undefined> {
  const { tasks, segments, clusters } = project;
  const { named } = clusters.counts;
  const heirs = heirsOf(project, sample, groups, count);
  const fresh = heirs.filter((segment) => segment < 0).length;
  if (fresh === 0) return heirs;
  if (named.length + fresh > MOST_NAMED || segments.list.length + fresh > LIMITS.segments) return undefined;
  const texts = sample.tasks.map(({ task }) => {
    const { text, tokens } = tasks.contents.get(tasks.ids[task])!;
    return text || (tokens?.join(' ') ?? '');
  });
  const words = yield* tellingWords(texts, groups, count);
  return heirs.map((segment, group) => {
    if (segment >= 0) return segment;
    let name = `cluster ${named.length + 1}${words[group].length > 0 ? `: ${words[group].join(', ')}` : ''}`;
    while (segments.find(name) !== undefined) name += "'";
    named.push(segments.indexOf(name));
    return named.at(-1)!;
  });
}

/**
 * By group, the segment in use of which it has most of the tasks, or -1. Tasks that came since were given the nearest
 * segment however far it was, so they have a say only when none of the others is left.
 */
function heirsOf({ tasks, clusters }: Project, sample: Sample, groups: number[], count: number): number[] {
  const heirs = new Array<number>(count).fill(-1);
  const { segments = [], serial = 0 } = clusters.partition ?? {};
  const claims = [...new Set(segments)].map((segment) => {
    const all = [...sample.tasks.keys()].filter((at) => sample.tasks[at].segment === segment);
    const known = all.filter((at) => tasks.columns.serial[sample.tasks[at].task] < serial);
    const own = known.length > 0 ? known : all;
    const shared = heirs.map((_, group) => own.filter((at) => groups[at] === group).length);
    const most = Math.max(...shared);
    return { segment, group: shared.indexOf(most), tasks: 2 * most > own.length ? most : 0 };
  });
  for (const { segment, group, tasks } of claims.sort((a, b) => b.tasks - a.tasks))
    if (tasks > 0 && heirs[group] < 0) heirs[group] = segment;
  return heirs;
}
