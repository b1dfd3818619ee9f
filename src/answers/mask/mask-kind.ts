import { rounded } from '../../maths/rounding.js';
import type { AnswerFields } from '../../messages/answers.js';
import type { Rejection } from '../../messages/outcome.js';
import type { Answer } from '../evidence.js';
import type { AnswerKind } from '../kind.js';
import { fingerprint } from '../parts/fingerprint.js';
import { shapeAdvice } from '../shapes/advice.js';
import { shapeJudging, type ShapeSkill } from '../shapes/judging.js';
import { ShapeLearning } from '../shapes/learning.js';
import { overlapOf } from './geometry/regions.js';
import { pointsIn, type Mask } from './geometry/rings.js';
import { maskLabels, type MaskBelief } from './labels.js';
import { addStatistics, inferPicture, lossOf, STATISTICS, TERMS } from './model.js';
import { sceneOf } from './scene.js';
import { verdictOn } from './verdict.js';

/** One outline a picture, of any number of rings. An answer's detail is its rings, as they were drawn. */
export function maskKind(): AnswerKind<MaskBelief, ShapeSkill> {
  const learning: ShapeLearning = new ShapeLearning({
    terms: TERMS,
    statistics: STATISTICS,
    loss: lossOf,
    observe(evidence, statisticsOf) {
      const picture = inferPicture(evidence, learning);
      addStatistics(picture, statisticsOf);
      return sceneOf(picture);
    },
  });
  return {
    answers: {
      maxClasses: 0,
      encode: maskOf,
      find: maskOf,
      describe: ({ detail = [] }) => [describe(detail as Mask)],
      fieldsOf: ({ detail = [] }) => ({ polygons: (detail as Mask).map((ring) => [...ring]) }),
      differ: (one, other) => one !== other,
    },
    labels: maskLabels(learning),
    learning,
    judging: shapeJudging(
      learning,
      (belief, row, detail) => verdictOn(belief, row, detail as Mask),
      (log) => ({ bias: rounded(Math.expm1(log)) + 0 }),
    ),
    advice: shapeAdvice<Mask>('1 - IoU', overlapOf),
  };
}

function maskOf({ polygons }: AnswerFields): Answer | Rejection {
  if (!polygons)
    return { reason: 'invalid', message: "this project's answers are masks, and polygons is missing" };
  return { code: fingerprint(polygons.flatMap((ring) => [ring.length, ...ring])), detail: polygons };
}

function describe(mask: Mask): string {
  if (mask.length === 0) return 'nothing';
  const rings = mask.length === 1 ? 'an outline' : `${mask.length} rings`;
  return `${rings} of ${pointsIn(mask)} points, from (${mask[0][0]}, ${mask[0][1]})`;
}
