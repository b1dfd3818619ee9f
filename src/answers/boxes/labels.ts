// From a picture's clusters to the boxes that are published, and the chance that they are right.
import { sumOf } from '../../maths/numbers.js';
import { roundedTo } from '../../maths/rounding.js';
import { LIMITS } from '../../messages/limits.js';
import { UNIT, type Belief, type Host, type Labels } from '../kind.js';
import { fingerprint } from '../parts/fingerprint.js';
import { chanceByCode, fieldsWithoutClasses } from '../parts/labels.js';
import type { ShapeLearning } from '../shapes/learning.js';
import { boxesOf, CLASS, inOrder, WIDTH, type Drawing } from './drawing.js';
import { FAINT, PLAIN, type Existence } from './existence.js';
import { inferPicture, type Picture } from './model.js';
import { classChooser } from './naming.js';
import { f1Of } from './pairing.js';
import { chanceOfFit } from './placement.js';

/** A label is right if its F1 against the truth is at least this. `chanceOfRight` counts in its terms. */
const RIGHT = 0.8;
/** F1 is best served by publishing what is likelier than half the F1 that is reached (Lipton et al., 2014). */
const LEAST_CHANCE = 0.4;
/** A picture's mistakes go together, so a crowded one is no surer than one of this many objects. */
const MOST_INDEPENDENT = 24;
/** A record has each box twice, and must fit in a Kafka message. */
const BYTES = { most: 850_000, perBox: 330 };

export interface Found {
  cluster: number;
  name: number;
  /** The chance that it is an object, and that it is one of this class in this place. */
  real: number;
  confidence: number;
}

export interface BoxesBelief extends Belief {
  picture: Picture;
  /** Every cluster. */
  found: Found[];
  published: Found[];
  gold: Drawing | undefined;
}

/** A label's detail is a drawing, and its figures are the boxes' confidences, in millionths. */
export function boxLabels(host: Host, learning: ShapeLearning): Labels<BoxesBelief> {
  const chooseClass = classChooser(host);
  return {
    newBelief: () => ({}) as BoxesBelief,
    infer(evidence, out): void {
      const { gold } = evidence;
      const picture = (out.picture = inferPicture(evidence, learning, host.classes.names.length));
      const { matching, existence, placement, naming, rows } = picture;
      out.gold = gold?.detail as Drawing | undefined;
      out.found = Array.from({ length: matching.clusters }, (_, cluster) => {
        const [name, named] = chooseClass(naming, cluster);
        const real = existence.chanceOf(cluster);
        return { cluster, name, real, confidence: real * named * chanceOfFit(placement.varianceOf(cluster)) };
      });
      const isLone = rows.length === 1 && !out.gold;
      out.published = withinLimits(
        out.found.filter(({ real }) => isLone || real > LEAST_CHANCE),
        host.classes.names,
      );
      out.isDecided = rows.length > 0 || out.gold !== undefined;
      out.confidence = out.gold ? 1 : out.isDecided ? chanceOfRight(out) : 0;
      // By the medians, which only a vote can move.
      out.answer = out.likeliest =
        gold?.code ?? fingerprint(rowsOf(out, matching.middle, false).flatMap((row) => row.slice(0, WIDTH)));
    },
    labelOf(belief) {
      const rows = rowsOf(belief, belief.picture.placement.edges, true);
      return {
        answer: belief.answer,
        confidence: Math.round(belief.confidence * UNIT),
        figures: rows.map((row) => (belief.gold ? UNIT : Math.round(row[WIDTH] * UNIT))),
        detail: rows.flatMap((row) => row.slice(0, WIDTH)),
      };
    },
    fieldsOf({ detail, figures }) {
      const boxes = boxesOf(detail as Drawing, host.classes.names);
      return fieldsWithoutClasses(JSON.stringify(boxes), {
        boxes: boxes.map((box, at) => ({ ...box, confidence: figures[at] / UNIT })),
      });
    },
    classesOf: ({ detail }) => new Set((detail as Drawing).filter((_, at) => at % WIDTH === CLASS)),
    chanceOf: chanceByCode,
    isRight: (label, { detail }) =>
      detail !== undefined && f1Of(label.detail as Drawing, detail as Drawing) >= RIGHT,
  };
}

/** Each published box as a drawing has it, and then its confidence. One that somebody drew is given as they drew it. */
function rowsOf(
  { published, picture, gold }: BoxesBelief,
  edges: Float64Array,
  isRounded: boolean,
): number[][] {
  const { start, voter, place, given, edges: drawn } = picture.matching;
  const rows = published.map(({ cluster, name, confidence }) => {
    const [left, top, right, bottom] = [0, 1, 2, 3].map((edge) => edges[4 * cluster + edge]);
    for (let box = start[cluster], at = 4 * box; box < start[cluster + 1]; box++, at += 4) {
      if (gold && voter[box] !== picture.rows.length) continue;
      if (
        !gold &&
        (drawn[at] !== left || drawn[at + 1] !== top || drawn[at + 2] !== right || drawn[at + 3] !== bottom)
      )
        continue;
      const from = WIDTH * place[box];
      return [...picture.drawings[voter[box]].slice(from, from + 4), gold ? given[box] : name, confidence];
    }
    const box = [left, top, right - left, bottom - top];
    const step = Math.min(box[2], box[3]) / 200;
    return [...(isRounded ? box.map((value) => roundedTo(value, step)) : box), name, confidence];
  });
  return rows.sort(inOrder);
}

/** Where some objects are faint, about as many are fainter still, and no number of votes brings those out. */
function unseenIn({ objects, unseen, totals, faintShare }: Existence): number {
  return Math.max(1, objects) * (unseen[FAINT] + unseen[PLAIN]) + (totals[FAINT] + faintShare * objects) / 2;
}

/** The surest, as many as an answer may have and a record can hold. */
function withinLimits(found: Found[], names: readonly string[]): Found[] {
  // However long its name is, even if every byte of it must be escaped.
  if (found.length * (BYTES.perBox + 13 * LIMITS.nameBytes) <= BYTES.most) return found;
  let bytes = 0;
  return found
    .toSorted((a, b) => b.confidence - a.confidence)
    .slice(0, LIMITS.boxes)
    .filter(
      ({ name }) =>
        (bytes += BYTES.perBox + 2 * Buffer.byteLength(JSON.stringify(JSON.stringify(names[name])))) <=
        BYTES.most,
    );
}

/**
 * F1 is at least .8 when 2 (false + missed) <= right. Of a budget of one for each published box, a false box then takes
 * 3, a missed object 2, and a box that is misplaced or misnamed 5. This is the chance that the budget holds.
 */
function chanceOfRight({ found, published, picture: { existence } }: BoxesBelief): number {
  const budget = Math.min(published.length, MOST_INDEPENDENT);
  const thinning = published.length > budget ? budget / published.length : 1;
  const spent = new Float64Array(budget + 1);
  spent[0] = 1;
  const at = (cost: number): number => (cost < 0 ? 0 : spent[cost]);
  const isPublished = new Set(published);
  for (const one of found) {
    const [invented, missed, amiss] = isPublished.has(one)
      ? [thinning * (1 - one.real), 0, thinning * (one.real - one.confidence)]
      : [0, thinning * one.real, 0];
    for (let cost = budget; cost >= 0; cost--) {
      spent[cost] =
        (1 - invented - missed - amiss) * spent[cost] +
        invented * at(cost - 3) +
        missed * at(cost - 2) +
        amiss * at(cost - 5);
    }
  }
  // The objects that nobody marked are geometric in number.
  const unseen = thinning * unseenIn(existence);
  const more = unseen / (1 + unseen);
  for (let cost = 0; cost <= budget; cost++) spent[cost] = (1 - more) * spent[cost] + more * at(cost - 2);
  return Math.min(1, sumOf(spent));
}
