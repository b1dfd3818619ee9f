// Each comparison tells its two items what its votes say of them, and the items' labels go out.
import { UNIT, type Label } from '../../../answers/kind.js';
import { inSlices, type Work } from '../../../messages/work.js';
import { BOARD } from '../../../quality/leaderboard.js';
import { settles, statusOf, staysSettled, WARM_TASKS } from '../../../quality/stopping.js';
import { LabelRevision } from '../../queries/label-record.js';
import { TERMS, VOTES, type Items } from '../../state/items.js';
import type { Published } from '../../state/labels.js';
import type { Project } from '../../state/project.js';
import { infer, type Inference } from '../infer.js';
import type { Pass } from '../pass.js';

/** A flush goes over the window until it has visited this many places, within these numbers of passes. */
const FLUSH = { places: 300_000, least: 1, most: 12 };
/** Beyond a leaderboard, all items are looked at when this share of them have changed. */
const WHOLE = 1 / 8;
/** Strengths this close are equal. */
const SAME = 1e-9;
/** An item is exhausted at `maxVotes` times this, since one comparison says little of it. */
const COMPARISONS_A_VOTE = 10;

const terms = new Float64Array(TERMS);

function termsOf({ kind }: Project, { evidence, belief }: Inference): Float64Array {
  kind.ranking!.termsOf(evidence, belief, terms);
  terms[VOTES] = evidence.votes;
  return terms;
}

/** Keeps what the task now says of its items. Training reads it. */
export function tellItems(project: Project, task: number, inference: Inference): void {
  const { items, tasks } = project;
  if (!items) return;
  items.setTerms(task, termsOf(project, inference));
  items.touchBoth(task);
  if (tasks.columns.serial[task] >= 0) tasks.changed(task);
}

/**
 * Does some work with the items as they would be if all the votes had been heard: those that no round has reached, or
 * for a flush the whole window's, several times over. Then it puts them back, so that training never reads that.
 */
export function* withAllHeard(pass: Pass, isFlush: boolean, work: Work): Work {
  const { project, spare } = pass;
  const { items, tasks, unjudged } = project;
  if (!items) return yield* work;
  const heard = isFlush ? tasks.window : unjudged.tasks;
  const before = new Float64Array(terms.length * heard.length);
  yield* inSlices(heard, (task, at) => items.readTerms(task, before, terms.length * at));
  const passes = isFlush
    ? Math.min(FLUSH.most, FLUSH.least + Math.floor(FLUSH.places / (tasks.places + 1)))
    : 1;
  for (let left = passes; left > 0; left--) {
    yield* inSlices(heard, (task) => items.setTerms(task, termsOf(project, infer(project, task, spare))));
  }
  yield* work;
  yield* inSlices(heard, (task, at) => items.setTerms(task, before, terms.length * at));
}

/** With `exact`, any change in any label is published. Otherwise a label that has hardly moved stands. */
export function* publishItems(pass: Pass, items: Items, exact: boolean): Work {
  const { project } = pass;
  const stale = items.stale.take();
  if (stale.length === 0 && !exact) return;
  const { length } = items.ids;
  const isWhole = exact || length <= BOARD || stale.length >= WHOLE * length;
  const ranked: number[] = [];
  const places = new Int32Array(length);
  for (let item = 0; item < length; item++) places[item] = items.isRanked(item) ? ranked.push(item) - 1 : -1;
  const { means, variances } = items.strengthsOf(ranked);
  const looked = isWhole ? [...items.ids.keys()] : stale;
  for (const item of looked) if (places[item] < 0) reviseItem(pass, items, item, undefined, exact);
  const chosen = looked.map((item) => places[item]).filter((place) => place >= 0);
  const ranks = ranksOf(
    chosen.sort((a, b) => means[b] - means[a] || a - b),
    means,
  );
  yield* inSlices(chosen, (place, at) => {
    const label = project.kind.ranking!.labelOf(
      { mean: means[place], variance: variances[place] },
      ranks[at],
    );
    reviseItem(pass, items, ranked[place], publishedAs(project, items, ranked[place], label, !exact), exact);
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
  { settings, counters }: Project,
  items: Items,
  item: number,
  label: Label,
  steady: boolean,
): Published {
  const votes = items.columns.votes[item];
  const confidence = label.confidence / UNIT;
  const rule = { ...settings, maxVotes: COMPARISONS_A_VOTE * settings.maxVotes };
  const wasSettled = steady && items.labels.statusOf(item) === 'settled';
  const settled =
    counters.votes >= WARM_TASKS && (wasSettled ? staysSettled : settles)(confidence, votes, rule);
  return { label, status: statusOf(settled, votes, rule), votes, calibrated: false, certified: false };
}

function reviseItem(
  pass: Pass,
  items: Items,
  item: number,
  published: Published | undefined,
  exact: boolean,
): void {
  const { project, outcome, options } = pass;
  const { labels, columns, ids } = items;
  if (labels.holds(item, published)) return;
  const before = exact ? undefined : labels.get(item);
  if (before && published && before.status === published.status && before.votes === published.votes) {
    if (!project.kind.ranking!.hasMoved(before.label, published.label, ids.length <= BOARD)) return;
  }
  project.counters.countLabel(labels, item, -1);
  labels.set(item, published);
  project.counters.countLabel(labels, item, 1);
  items.changed(item);
  if (!published) return void outcome.removed.push(['label', project.name, ids[item]]);
  columns.revision[item] += 1;
  if (!options.quiet)
    outcome.revisions.push(new LabelRevision(project, ids[item], columns.revision[item], published));
}
