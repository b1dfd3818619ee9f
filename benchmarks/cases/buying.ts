import { Aggregator } from '../../src/engine/aggregator.js';
import type { Answer, TaskItem, Vote } from '../../src/messages/chunk.js';
import type { LabelRecord } from '../../src/messages/records.js';
import type { SettingsInput } from '../../src/messages/settings.js';
import { batches } from '../../src/evaluation/order.js';
import { Random } from '../../src/model/random.js';

/** The sets on which votes are bought. */
export const EIGHT = ['rte', 'dog', 'tweet', 'sp_amt', 'cf_amt', 'face', 'bluebird', 'zencrowd_us'];
/** Tasks that are out with workers at once. */
const IN_FLIGHT = 25;

/** Whether to buy another vote, given those bought for the task and its published label. */
export type Wants = (bought: Vote[], label: LabelRecord | undefined) => boolean;

export const whileOpen: Wants = (_, label) => (label?.status ?? 'open') === 'open';

export function upTo(votes: number): Wants {
  return (bought) => bought.length < votes;
}

/** The usual rule of labelling platforms: stop when one answer leads the next by some votes. */
export function untilLeadOf(lead: number): Wants {
  return (bought) => {
    const counts = new Map<string | undefined, number>();
    for (const { label } of bought) counts.set(label, (counts.get(label) ?? 0) + 1);
    const [first = 0, second = 0] = [...counts.values()].sort((a, b) => b - a);
    return first - second < lead;
  };
}

export interface Purchase {
  engine: Aggregator;
  bought: Vote[];
}

/** Goes round the tasks, buying one of each task's real votes at random, until none that is wanted is left. */
export function buy(
  votes: readonly Vote[],
  wants: Wants,
  {
    settings,
    audits,
    tasks: described,
    seed = 1,
  }: { settings?: SettingsInput; audits?: Answer[]; tasks?: TaskItem[]; seed?: number } = {},
): Purchase {
  const shuffled = [...votes];
  new Random(seed).shuffle(shuffled);
  const tasks = new Map<string, { left: Vote[]; bought: Vote[] }>();
  for (const vote of shuffled) {
    if (!tasks.has(vote.task)) tasks.set(vote.task, { left: [], bought: [] });
    tasks.get(vote.task)!.left.push(vote);
  }
  const engine = new Aggregator({ settings });
  const { project } = engine;
  const all: Vote[] = [];
  function* round(): Generator<Vote> {
    for (const [task, { left, bought }] of tasks) {
      if (left.length === 0 || !wants(bought, engine.label(task))) continue;
      bought.push(left.pop()!);
      all.push(bought.at(-1)!);
      yield bought.at(-1)!;
    }
  }
  engine.push({ project, audits, tasks: described });
  for (let before = -1; all.length > before;) {
    before = all.length;
    for (const part of batches(round(), IN_FLIGHT)) engine.push({ project, votes: part });
  }
  engine.push({ project, flush: true });
  return { engine, bought: all };
}
