// The items' scores and ranks, as labels.
import { UNIT, type Belief, type Label, type Ranking } from '../../answers/kind.js';
import type { Settings } from '../../messages/settings.js';
import { inSlices, type Work } from '../../messages/work.js';
import { BOARD } from '../../quality/tasks/leaderboard.js';
import { settles, statusOf, staysSettled, WARM_TASKS } from '../../quality/tasks/stopping.js';
import type { Counters } from '../state/counters.js';
import type { Published } from '../state/labels.js';
import type { Emit } from '../state/subjects.js';
import type { Items } from './items.js';

/** Beyond a leaderboard, all items are looked at when this share of them have changed. */
const WHOLE = 1 / 8;
/** Strengths this close are equal. */
const SAME = 1e-9;
/** An item is exhausted at `maxVotes` times this, since one comparison says little of it. */
const COMPARISONS_A_VOTE = 10;

export interface LabelHost {
  readonly settings: Settings;
  readonly counters: Counters;
}

interface Publication {
  host: LabelHost;
  items: Items;
  ranking: Ranking<Belief>;
  exact: boolean;
  emit: Emit;
}

export function* publishItems(publication: Publication): Work {
  const { items, ranking, exact } = publication;
  const stale = items.stale.take();
  if (stale.length === 0 && !exact) return;
  const { length } = items.ids;
  const isWhole = exact || length <= BOARD || stale.length >= WHOLE * length;
  const ranked: number[] = [];
  const places = new Int32Array(length);
  for (let item = 0; item < length; item++) places[item] = items.isRanked(item) ? ranked.push(item) - 1 : -1;
  const { means, variances } = items.strengthsOf(ranked);
  const looked = isWhole ? [...items.ids.keys()] : stale;
  for (const item of looked) if (places[item] < 0) revise(publication, item, undefined);
  const chosen = looked.map((item) => places[item]).filter((place) => place >= 0);
  chosen.sort((a, b) => means[b] - means[a] || a - b);
  const ranks = ranksOf(chosen, means);
  yield* inSlices(chosen, (place, at) => {
    const label = ranking.labelOf({ mean: means[place], variance: variances[place] }, ranks[at]);
    revise(publication, ranked[place], publishedAs(publication, ranked[place], label));
  });
}

/** Of some items, best first: 1 more than how many of all are better. */
function ranksOf(chosen: readonly number[], means: Float64Array): Int32Array {
  const ranks = new Int32Array(chosen.length + 1);
  for (const mean of means) {
    let [from, to] = [0, chosen.length];
    while (from < to) {
      const middle = (from + to) >> 1;
      if (means[chosen[middle]] >= mean - SAME) from = middle + 1;
      else to = middle;
    }
    ranks[from] += 1;
  }
  for (let at = 0, better = 0; at < chosen.length; at++) ranks[at] = (better += ranks[at]) + 1;
  return ranks;
}

function publishedAs(
  { host: { settings, counters }, items, exact }: Publication,
  item: number,
  label: Label,
): Published {
  const votes = items.columns.votes[item];
  const confidence = label.confidence / UNIT;
  const rule = { ...settings, maxVotes: COMPARISONS_A_VOTE * settings.maxVotes };
  const wasSettled = !exact && items.labels.statusOf(item) === 'settled';
  const settled =
    counters.votes >= WARM_TASKS && (wasSettled ? staysSettled : settles)(confidence, votes, rule);
  return { label, status: statusOf(settled, votes, rule), votes, calibrated: false, certified: false };
}

function revise(
  { host, items, ranking, exact, emit }: Publication,
  item: number,
  published: Published | undefined,
): void {
  const { labels, columns, ids } = items;
  if (labels.holds(item, published)) return;
  const before = exact ? undefined : labels.get(item);
  if (before && published && before.status === published.status && before.votes === published.votes) {
    if (!ranking.hasMoved(before.label, published.label, ids.length <= BOARD)) return;
  }
  host.counters.countLabel(labels, item, -1);
  labels.set(item, published);
  host.counters.countLabel(labels, item, 1);
  items.changed(item);
  if (published) columns.revision[item] += 1;
  emit(ids[item], columns.revision[item], published);
}
