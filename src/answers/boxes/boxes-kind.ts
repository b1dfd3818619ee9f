import { rounded } from '../../maths/rounding.js';
import type { AnswerKind, Host } from '../kind.js';
import { shapeAdvice } from '../shapes/advice.js';
import { shapeJudging, type ShapeSkill } from '../shapes/judging.js';
import { ShapeLearning } from '../shapes/learning.js';
import { boxAnswers, type Drawing } from './drawing.js';
import { boxLabels, type BoxesBelief } from './labels.js';
import { addStatistics, inferPicture, lossOf, sceneOf, STATISTICS, TERMS } from './model.js';
import { f1Of } from './pairing.js';
import { verdictOn } from './verdict.js';

/** A picture's objects, each with a class and a box. Boxes are matched across workers, and then each object is estimated. */
export function boxesKind(host: Host): AnswerKind<BoxesBelief, ShapeSkill> {
  const learning: ShapeLearning = new ShapeLearning({
    terms: TERMS,
    statistics: STATISTICS,
    loss: lossOf,
    observe(evidence, statisticsOf) {
      const classes = host.classes.names.length;
      const picture = inferPicture(evidence, learning, classes);
      addStatistics(picture, classes, statisticsOf);
      return sceneOf(picture);
    },
  });
  return {
    answers: boxAnswers(host.classes),
    labels: boxLabels(host, learning),
    learning,
    judging: shapeJudging(
      learning,
      (belief, row, detail) => verdictOn(belief, row, detail as Drawing),
      (square) => ({ noise: rounded(Math.sqrt(square)) }),
    ),
    advice: shapeAdvice<Drawing>('1 - F1', f1Of),
  };
}
