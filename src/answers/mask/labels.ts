// From a picture's regions to the outline that is published.
import type { Polygon } from '../../messages/answers.js';
import { UNIT, type Belief, type Labels } from '../kind.js';
import { fingerprint, NOTHING } from '../parts/fingerprint.js';
import { chanceByCode, fieldsWithoutClasses } from '../parts/labels.js';
import type { ShapeLearning } from '../shapes/learning.js';
import { chanceOfRight, RIGHT } from './confidence.js';
import { outlinesOf } from './geometry/outline.js';
import { masksIn } from './geometry/parts.js';
import { overlapOf } from './geometry/regions.js';
import { areaOf, type Mask } from './geometry/rings.js';
import { shortened, simplified } from './geometry/simplify.js';
import { inferPicture, type Picture, type Site } from './model.js';

/** A region is doubtful unless its chance is this near to 0 or 1, and the share of voters who cover it is this far from a half. */
const SURE = { chance: 0.1, share: 0.15 };
/** A record has the outline twice and its doubt once, and must fit in a Kafka message. */
const OUTLINE = { tolerance: 0.012, characters: 360_000 };
const DOUBT = { tolerance: 0.25, characters: 120_000 };
/** A ring is a speck, left where outlines cross, if it is this small beside its part and beside any ring that was drawn. */
const SPECK = { ofPart: 0.002, ofRing: 0.25 };
/** A label's code changes with each step of this size in the log of its area. */
const AREA_STEP = 0.04;

type Detail = [polygons: Polygon[], doubtful: Polygon[]];

/** What the label has of one part. */
interface Piece {
  /** By region: 1 if it is in the mask. */
  inside: Float64Array;
  area: number;
  /** The part's voters who drew just that. */
  authors: number[];
}

export interface MaskBelief extends Belief {
  picture: Picture;
  /** By site. One that is left out has none. */
  pieces: (Piece | undefined)[];
  /** The voter whose mask is the label, as they drew it, or -1. */
  author: number;
  /** Once they have been traced. */
  outline: Polygon[] | undefined;
  detail: Detail | undefined;
}

export function maskLabels(learning: ShapeLearning): Labels<MaskBelief> {
  return {
    newBelief: () => ({}) as MaskBelief,
    infer(evidence, out): void {
      const picture = (out.picture = inferPicture(evidence, learning));
      const { sites, real, codes, isGold, bare } = picture;
      out.pieces = sites.map((site, at) => (bare <= 0.5 && real[at] > 0.5 ? pieceOf(site) : undefined));
      out.author = isGold || codes.length === 1 ? codes.length - 1 : authorOf(out);
      out.outline = out.detail = undefined;
      out.answer = out.likeliest = codes[out.author] ?? codeOf(out);
      out.isDecided = codes.length > 0;
      if (isGold || !out.isDecided) out.confidence = Number(isGold);
      else out.confidence = out.answer === NOTHING ? bare : (1 - bare) * chanceOfRight(picture);
    },
    labelOf: (belief) => ({
      answer: belief.answer,
      confidence: Math.round(belief.confidence * UNIT),
      figures: [],
      detail: (belief.detail ??= detailOf(belief, true)),
    }),
    fieldsOf({ detail }) {
      const [polygons, doubtfulPolygons] = (detail as Detail).map((rings) => rings.map((ring) => [...ring]));
      const label = polygons.map((ring) => ring.join(' ')).join('|');
      return fieldsWithoutClasses(label, { polygons, doubtfulPolygons });
    },
    chanceOf: chanceByCode,
    isRight: (label, { detail }) => overlapOf((label.detail as Detail)[0], detail as Mask) >= RIGHT,
  };
}

/** The label's mask alone, which is all that judging needs. */
export function outlineOf(belief: MaskBelief): Polygon[] {
  return (belief.outline ??= detailOf(belief, false)[0]);
}

function detailOf(belief: MaskBelief, withDoubt: boolean): Detail {
  const { picture, author } = belief;
  const { sites, masks, isGold } = picture;
  const traced = isGold || masks.length === 1 ? [] : sites.map((_, site) => trace(belief, site, withDoubt));
  return [
    shortened(masks[author] ?? traced.flatMap(([outline]) => outline), OUTLINE.characters),
    shortened(
      traced.flatMap(([, doubt]) => doubt),
      DOUBT.characters,
    ),
  ];
}

/** Where the voters have nothing in common, the likeliest of them is taken at their word. */
function pieceOf({ part: { regions }, target, extent }: Site): Piece {
  let inside = extent.scores.map((score, region) => Number(region > 0 && score > 0));
  if (regions.areaOf(inside) === 0) inside = regions.coveredBy(target.best) as typeof inside;
  const area = regions.areaOf(inside);
  const authors: number[] = [];
  regions.areasOf(inside).forEach((shared, voter) => {
    if (shared > (1 - 1e-9) * Math.max(area, regions.covered[voter])) authors.push(voter);
  });
  return { inside, area, authors };
}

/** One who drew each piece just so, and nothing else. */
function authorOf({ picture: { sites, voters }, pieces }: MaskBelief): number {
  const drawn = voters.map(() => 0);
  sites.forEach(({ part }, site) =>
    part.voters.forEach((voter, at) => (drawn[voter] += pieces[site]?.authors.includes(at) ? 1 : -Infinity)),
  );
  const kept = pieces.filter((piece) => piece).length;
  return kept > 0 ? drawn.indexOf(kept) : -1;
}

/** It tells labels apart without tracing them, and stays as it is while learning only nudges the outline. */
function codeOf({ picture: { sites, codes }, pieces }: MaskBelief): number {
  const area = pieces.reduce((sum, piece) => sum + (piece?.area ?? 0), 0);
  if (area === 0) return NOTHING;
  const aimed = sites.flatMap(({ target }, site) => (pieces[site] ? target.aimed.map(Math.round) : [-1]));
  return fingerprint([...codes, ...aimed, Math.round(Math.log(area) / AREA_STEP)]);
}

/** By region: 1 if it may or may not belong to the mask. */
function doubtIn({ sites, voters: all, real, bare, loyal }: Picture, site: number): Float64Array {
  const { part, voters, extent } = sites[site];
  const weights = voters.map(({ weight }) => weight);
  // Those who drew another object in its place count against it. Those who only left a real part out do not.
  const absent = (voter: number): number => (real[site] > 0.5 ? 1 - loyal[voter] : 1);
  const whole = all.reduce(
    (sum, { weight }, voter) => sum + weight * (part.voters.includes(voter) ? 1 : absent(voter)),
    0,
  );
  return part.regions.sumsOf(0, weights).map((covering, region) => {
    const chance = (1 - bare) * real[site] * extent.chances[region];
    return Number(
      Math.min(chance, 1 - chance) > SURE.chance || Math.abs(covering / whole - 0.5) < SURE.share,
    );
  });
}

function trace({ picture, pieces }: MaskBelief, site: number, withDoubt: boolean): Detail {
  const { part, target } = picture.sites[site];
  const piece = pieces[site];
  const doubtful = withDoubt ? doubtIn(picture, site) : new Float64Array(part.regions.length);
  const hasDoubt = doubtful.includes(1);
  if (!piece && !hasDoubt) return [[], []];
  const masks = masksIn(part, picture.masks);
  const drawn = piece ? masks[piece.authors[0]] : [];
  if (drawn && !hasDoubt) return [drawn, []];
  const [doubt, outline] = outlinesOf(masks, part.mostSlabs, drawn ? [doubtful] : [doubtful, piece!.inside]);
  let speck = SPECK.ofPart * part.regions.covered[target.best];
  for (const ring of masks.flat()) speck = Math.min(speck, SPECK.ofRing * areaOf(ring) || speck);
  return [
    drawn ?? simplified(outline, OUTLINE.tolerance, speck, piece!.area),
    simplified(doubt, DOUBT.tolerance, speck, part.regions.areaOf(doubtful)),
  ];
}
