// From a picture's regions to the outline that is published, and the chance that it is right.
import type { Polygon } from '../../messages/answers.js';
import { UNIT, type Belief, type Labels } from '../kind.js';
import { fingerprint } from '../parts/fingerprint.js';
import type { ShapeLearning } from '../shapes/learning.js';
import { NOTHING } from '../shapes/panel.js';
import { inferPicture, type Picture } from './model.js';
import { outlinesOf } from './outline.js';
import { overlapOf } from './regions.js';
import { areaOf, fits, simplified } from './simplify.js';
import type { Mask } from './slabs.js';

/** A label is right if its intersection over union with the truth is at least this, which is COCO's strict test. */
const RIGHT = 0.75;
/** A region is doubtful unless its chance is this near to 0 or 1. */
const SURE = 0.1;
/** A record has the outline twice and its doubt once, and must fit in a Kafka message. */
const OUTLINE = { tolerance: 0.008, characters: 360_000 };
const DOUBT = { tolerance: 0.25, characters: 120_000 };
/** A ring is a speck, left where outlines cross, if it is this small beside the mask and beside any ring that was drawn. */
const SPECK = { ofMask: 0.002, ofRing: 0.25 };
/** A label's code changes with each step of this size in the log of its area. */
const AREA_STEP = 0.04;
export const C = { SHARED: 0.5, STEEP: 2.5, PRIOR: 1 };

export interface MaskBelief extends Belief {
  picture: Picture;
  /** By region: 1 if it is in the mask. */
  inside: Float64Array;
  /** The voter whose mask is the label, as they drew it, or -1. */
  author: number;
  /** Once it has been traced. */
  detail: Detail | undefined;
}

type Detail = [polygons: Polygon[], doubtful: Polygon[]];

export function maskLabels(learning: ShapeLearning): Labels<MaskBelief> {
  return {
    newBelief: () => ({}) as MaskBelief,
    infer(evidence, out): void {
      const picture = (out.picture = inferPicture(evidence, learning));
      const { regions, masks, codes, isGold, best, bare, scores, aimed } = picture;
      const isAsDrawn = isGold || masks.length === 1;
      const isBare = best < 0 || bare > 0.5;
      out.inside = scores.map((score, region) => Number(!isBare && region > 0 && score > 0));
      const area = regions.areaOf(out.inside);
      out.author = isAsDrawn
        ? masks.length - 1
        : isBare
          ? -1
          : area > 0
            ? authorOf(picture, out.inside, area)
            : best;
      out.detail = undefined;
      out.answer = out.likeliest =
        codes[out.author] ??
        (isBare
          ? NOTHING
          : fingerprint([...codes, ...aimed.map(Math.round), Math.round(Math.log(area) / AREA_STEP)]));
      out.isDecided = masks.length > 0;
      out.confidence = isGold
        ? 1
        : !out.isDecided
          ? 0
          : out.answer === NOTHING
            ? bare
            : (1 - bare) * chanceOfRight(picture);
    },
    labelOf: (belief) => ({
      answer: belief.answer,
      confidence: Math.round(belief.confidence * UNIT),
      figures: [],
      detail: detailOf(belief),
    }),
    fieldsOf({ detail }) {
      const [polygons, doubtfulPolygons] = (detail as Detail).map((rings) => rings.map((ring) => [...ring]));
      const label = polygons.map((ring) => ring.join(' ')).join('|');
      return { label, probabilities: {}, tie: false, plausible: [], own: { polygons, doubtfulPolygons } };
    },
    chanceOf: (belief, label) =>
      label.answer === belief.answer
        ? belief.confidence
        : Math.min(belief.confidence, label.confidence / UNIT),
    isRight: (label, { detail }) => overlapOf((label.detail as Detail)[0], detail as Mask) >= RIGHT,
  };
}

export function detailOf(belief: MaskBelief): Detail {
  return (belief.detail ??= traced(belief));
}

function traced({ picture, inside, author }: MaskBelief): Detail {
  const { masks, regions, chances, isGold, bare, chance, best } = picture;
  const drawn =
    author >= 0 && fits(masks[author], OUTLINE.characters) ? (masks[author] as Polygon[]) : undefined;
  if (drawn && (isGold || masks.length === 1)) return [drawn, []];
  // If the object may be another, or none, then all that anyone drew is in doubt.
  const isOpen = !isGold && masks.length > 1 && best >= 0 && bare < 1 - SURE;
  const isAllDoubtful = bare > SURE || chance < 1 - SURE;
  const doubtful = chances.map((own, region) =>
    Number(isOpen && region > 0 && (isAllDoubtful || (own > SURE && own < 1 - SURE))),
  );
  const [outline, doubt] = outlinesOf(masks, [author >= 0 ? regions.coveredBy(author) : inside, doubtful]);
  let speck = SPECK.ofMask * (regions.covered[best] ?? 0);
  for (const ring of masks.flat()) speck = Math.min(speck, SPECK.ofRing * areaOf(ring) || speck);
  return [drawn ?? simplified(outline, { ...OUTLINE, speck }), simplified(doubt, { ...DOUBT, speck })];
}

/** A voter who covers just what is inside, or -1. */
function authorOf({ regions }: Picture, inside: Float64Array, area: number): number {
  return regions
    .areasOf(inside)
    .findIndex((shared, voter) => shared > (1 - 1e-9) * Math.max(area, regions.covered[voter]));
}

/**
 * Given that there is an object. A voter's error, which is 1 less their overlap with it, is told by their record and by how
 * far the votes lie apart. A part of it is shared, and the rest averages out. The label's error is log-logistic around that.
 */
function chanceOfRight({ regions, voters, aimed, chance }: Picture): number {
  let [says, usual, pairs, apart] = [0, 0, 0, 0];
  voters.forEach(({ weight, missing, inventing }, voter) => {
    says += weight * aimed[voter];
    usual += weight * aimed[voter] * (missing + inventing);
    for (let other = 0; other < voter; other++) {
      const both = weight * voters[other].weight * Math.sqrt(aimed[voter] * aimed[other]);
      pairs += both;
      apart += both * (1 - regions.overlapOf(voter, other));
    }
  });
  if (says === 0) return 0;
  const seen = Math.max(0, says - 1);
  const error =
    (C.PRIOR * (usual / says) + (pairs > 0 ? (seen * Math.SQRT1_2 * apart) / pairs : 0)) / (C.PRIOR + seen);
  const left = error * Math.sqrt(C.SHARED + (1 - C.SHARED) / says);
  return chance / (1 + (left / (1 - RIGHT)) ** C.STEEP);
}
