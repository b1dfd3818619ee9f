// What evidence from outside the votes has earned, in words.
import type { EarnedWeight, ProjectReport } from '../../messages/project-view.js';
import { counted, listed } from '../../messages/wording.js';

/** Such as `softmax 0.81, links 0.40; none for neighbours`. */
export function weightsText(sources: EarnedWeight[]): string {
  const ranked = sources.toSorted((first, second) => second.weight - first.weight);
  const earned = ranked.flatMap(({ source, weight }) =>
    weight > 0 ? [`${source} ${weight.toPrecision(2)}`] : [],
  );
  const idle = ranked.flatMap(({ source, weight }) => (weight > 0 ? [] : [source]));
  return [listed(earned), idle.length > 0 ? `none for ${listed(idle)}` : ''].filter(Boolean).join('; ');
}

/** Rows of the summary: a name, and a text unless there is nothing to say. */
export function sourceRows({ sources, inferred, contradicted }: ProjectReport): [string, string | false][] {
  const isIdle = sources.every(({ weight }) => weight === 0);
  const reason = isIdle ? ': they have not predicted the votes, and so change nothing' : '';
  return [
    ['weights earned', sources.length > 0 && weightsText(sources) + reason],
    ['inferred', inferred > 0 && `${counted(inferred, 'label')}, of tasks with no vote`],
    [
      'contradicted',
      contradicted > 0 &&
        `the features speak against the votes of ${counted(contradicted, 'task')}; see --contradicted FILE`,
    ],
  ];
}
