// Links earn their weight. Some tasks' votes are hidden, beliefs are propagated without them, and then asked to predict them.
import type { EarnedWeight } from '../../../messages/project-view.js';
import { inSlices, type Work } from '../../../messages/work.js';
import { Random } from '../../../model/random.js';
import { zeros } from '../../../maths/numbers.js';
import { learn, sampleSize } from '../../../structure/baum-welch.js';
import { LEAST_GAIN, type Trial } from '../../../structure/earning.js';
import { EDGE, graphOf, walksOf, type Graph } from '../../../structure/graph.js';
import { softmax } from '../../../maths/chances.js';
import { LEAST } from '../../../structure/likelihood.js';
import { Propagation } from '../../../structure/propagation.js';
import { Transitions, type SavedTransitions } from '../../../structure/transitions.js';
import type { Beliefs, Source, SourceHost } from '../source.js';
import type { LinkIndex } from './link-index.js';
import {
  areUnchecked,
  chancesOf,
  Hearing,
  judged,
  nothingEarned,
  pairsIn,
  type Earned,
} from './neighbours.js';

/** The graph reaches out from the voted tasks to this many others, and has at most this many edges x classes. */
const REGION = { least: 2000, forEachVoted: 10, cells: 6_000_000 };
/** One fold of the voted tasks is hidden at a time, until there are trials enough. */
const HIDING = { folds: 4, enough: 1000, routinely: 250, most: 4000 };
/** By kind of edge. A clique is held to one voice, and may show that it deserves more. */
const HEAVIEST = [1, 3, 1];
/** In cliques, unchecked votes cannot tell a worker's mistake from a task that differs. This share is then taken to differ. */
const UNKNOWN_EXCEPTIONS = 0.15;

export interface LinkModel extends Earned {
  /** By kind of edge. */
  transitions: SavedTransitions[];
  logMeans: number[][];
  /** The chance that two of a task's neighbours are linked. */
  clustering: number;
}

/** For each task that one hears: the kind of edge, its weight, and that task's chance of each class by its other links. */
export type LinkField = [ids: string[], kinds: number[], weights: number[], far: Float32Array];

export function* fitLinks(
  host: SourceHost,
  index: LinkIndex,
  below: Beliefs,
  links: Source,
  isRoutine: boolean,
  leave: (task: string, field: LinkField) => void,
): Work<[LinkModel | undefined, EarnedWeight]> {
  const classes = host.classes.names.length;
  const votes = below.under();
  const random = new Random(host.settings.seed);
  const { ids, graph, crowds } = yield* regionOf(host, index, votes);
  const order = [...ids.keys()];
  random.shuffle(order);
  const voted = order.filter((node) => crowds[node]);
  if (classes < 2 || voted.length === 0) return [undefined, nothingEarned('links', 0)];

  const walks = walksOf(graph, voted, sampleSize(classes), random);
  const runs = walks.map((set) => set.map((walk) => walk.map((node) => crowds[node])));
  const isUnchecked = areUnchecked(
    voted.map((node) => ids[node]),
    below,
  );
  const isKnit = 2 * walks[EDGE.inTriangle].length > walks.flat().length;
  const learnt = yield* learn(runs, { classes, isSymmetric: true, mayDoubt: isUnchecked && !isKnit });
  if (learnt.gain < LEAST_GAIN / 2) return [undefined, nothingEarned('links', voted.length)];

  const { reading } = learnt;
  const transitions = learnt.transitions.map((saved) => new Transitions(saved));
  const hearing = new Hearing(below, links, reading);
  const evidence: (number[] | undefined)[] = [];
  yield* inSlices(ids, (task) => evidence.push(hearing.likelihoodOf(task)?.map(Math.log)));
  const trials: Trial[] = [];
  let propagation!: Propagation;
  const enough = isRoutine ? HIDING.routinely : HIDING.enough;
  for (let fold = 0; fold < HIDING.folds && trials.length < enough; fold++) {
    const hidden = voted.filter((_, at) => at % HIDING.folds === fold).slice(0, HIDING.most);
    const shown = evidence.slice();
    for (const node of hidden) shown[node] = undefined;
    propagation = new Propagation(graph, transitions);
    yield* propagation.run(shown, order);
    const means = propagation.logMeans();
    yield* inSlices(hidden, (node) =>
      trials.push(hearing.trialOf(ids[node], propagation.fieldsOf(node, means))),
    );
  }
  const pairs = pairsIn(
    walks.flat().map((walk) => walk.map((node) => ids[node])),
    votes,
  );
  const strengths = transitions.map(({ stay }) => stay);
  const exceptions = isUnchecked && isKnit ? UNKNOWN_EXCEPTIONS : 0;
  const tried = { reading, trials, heaviest: HEAVIEST, strengths, exceptions, pairs };
  const [earned, line] = yield* judged('links', host, tried);
  if (!earned) return [undefined, line];

  yield* propagation.run(evidence, order);
  const logMeans = propagation.logMeans();
  yield* leaveFields(ids, graph, propagation, reading.shares, leave);
  return [{ ...earned, transitions: learnt.transitions, logMeans, clustering: clusteringOf(graph) }, line];
}

interface Region {
  ids: string[];
  graph: Graph;
  crowds: (Float64Array | undefined)[];
}

/** The latest voted tasks that have links, and the tasks around them, nearest first. */
function* regionOf({ tasks, classes }: SourceHost, index: LinkIndex, votes: Beliefs): Work<Region> {
  const nodes = new Map<string, number>();
  const [ids, isHub]: [string[], boolean[]] = [[], []];
  const crowds: Region['crowds'] = [];
  const lists: (readonly string[])[] = [];
  let edgesLeft = REGION.cells / Math.max(2, classes.names.length);
  const add = (task: string, heard: readonly string[], crowd: Float64Array | undefined): void => {
    nodes.set(task, ids.push(task) - 1);
    lists.push(heard);
    crowds.push(crowd);
    isHub.push(index.isHub(task));
    edgesLeft -= heard.length;
  };
  yield* inSlices(tasks.window.toReversed(), (row) => {
    const task = tasks.ids[row];
    const heard = edgesLeft > 0 ? index.heardBy(task) : [];
    const crowd = heard.length > 0 && chancesOf(votes.of(task));
    if (crowd) add(task, heard, crowd);
  });
  const most = REGION.least + REGION.forEachVoted * ids.length;
  for (let from = 0, to = ids.length; from < to; [from, to] = [to, ids.length]) {
    yield* inSlices(
      lists.slice(from, to),
      (heard) => {
        for (const task of heard)
          if (!nodes.has(task) && ids.length < most && edgesLeft > 0)
            add(task, index.heardBy(task), chancesOf(votes.of(task)));
      },
      16,
    );
  }
  const heard: number[][] = [];
  yield* inSlices(lists, (list) =>
    heard.push(list.map((task) => nodes.get(task) ?? -1).filter((node) => node >= 0)),
  );
  return { ids, graph: yield* graphOf(heard, isHub), crowds };
}

function* leaveFields(
  ids: readonly string[],
  { start, from, kind, weight }: Graph,
  propagation: Propagation,
  shares: number[],
  leave: (task: string, field: LinkField) => void,
): Work {
  const [logMeans, room] = [propagation.logMeans(), zeros(shares.length)];
  const totals: number[][] = [];
  yield* inSlices(ids, (_, node) =>
    totals.push(propagation.totalOf(node, logMeans).map((log, c) => log + Math.log(shares[c]))),
  );
  yield* inSlices(ids, (task, node) => {
    const field: LinkField = [[], [], [], new Float32Array((start[node + 1] - start[node]) * shares.length)];
    for (let edge = start[node], cell = 0; edge < start[node + 1]; edge++) {
      field[0].push(ids[from[edge]]);
      field[1].push(kind[edge]);
      field[2].push(weight[edge]);
      for (const chance of softmax(propagation.without(totals[from[edge]], edge, logMeans, room)))
        field[3][cell++] = Math.max(LEAST, chance);
    }
    leave(task, field);
  });
}

function clusteringOf({ start, weight }: Graph): number {
  let [shared, possible] = [0, 0];
  for (let node = 0; node + 1 < start.length; node++) {
    for (let edge = start[node]; edge < start[node + 1]; edge++) {
      shared += 1 / weight[edge] - 1;
      possible += start[node + 1] - start[node] - 1;
    }
  }
  return possible > 0 ? shared / possible : 0;
}
