// For a kind that has no correction of its own, audits correct each label's confidence by Platt's scaling: the log odds
// that a label is right are taken to be linear in those that the model gives. No label changes its answer.
import { logit, sigmoid } from '../../maths/chances.js';
import type { Work } from '../../messages/work.js';
import type { Evidence } from '../evidence.js';
import type { AnswerKind, Belief, Calibrated, KnownTasks, Labels } from '../kind.js';

/** The audits at which it starts, and the latest that it uses. */
const AUDITS = { least: 20, most: 3000 };
/** The deviations of the priors, which are centred on the model's own word. */
const WIDTHS = { slope: 0.5, shift: 1.5 };
/** A slope above 0 keeps the labels in their order. */
const LEAST_SLOPE = 0.05;
/** No label is taken to be nearer than this to being surely right or wrong. */
const SUREST = 1e-3;

type Line = [slope: number, shift: number];

export function withAudits(kind: AnswerKind): AnswerKind {
  const { labels } = kind;
  if (labels.calibrate || !labels.isRight) return kind;
  let line: Line | undefined;
  const audited: Labels<Belief> = {
    newBelief: () => labels.newBelief(),
    infer(evidence: Evidence, out: Belief): void {
      labels.infer(evidence, out);
      out.unaudited = out.confidence;
      if (line && out.isDecided && !evidence.gold)
        out.confidence = sigmoid(line[0] * logit(out.confidence, SUREST) + line[1]);
    },
    labelOf: (belief) => labels.labelOf(belief),
    fieldsOf: (label, classes) => labels.fieldsOf(label, classes),
    sharesOf: labels.sharesOf?.bind(labels),
    classesOf: labels.classesOf?.bind(labels),
    chanceOf: (belief, label) => labels.chanceOf(belief, label),
    isRight: labels.isRight.bind(labels),
    *calibrate({ audits }: KnownTasks<Belief>): Work<Calibrated<Belief> | undefined> {
      const cases: [odds: number, isRight: boolean][] = [];
      for (const [belief, truth] of audits) {
        if (belief.isDecided)
          cases.push([logit(belief.unaudited!, SUREST), labels.isRight!(labels.labelOf(belief), truth)]);
        if (cases.length === AUDITS.most) break;
        yield;
      }
      return cases.length < AUDITS.least ? undefined : { saved: fit(cases), known: cases.length };
    },
    adopt: (saved) => (line = saved as Line | undefined) !== undefined,
  };
  return { ...kind, labels: audited };
}

/** Newton's method, with the curvature's bound in place of the curvature, so that no step overshoots (Böhning and Lindsay, 1988). */
function fit(cases: readonly [number, boolean][]): Line {
  let [xx, x1, ones] = [WIDTHS.slope ** -2, 0, WIDTHS.shift ** -2];
  for (const [x] of cases) [xx, x1, ones] = [xx + (x * x) / 4, x1 + x / 4, ones + 1 / 4];
  let [slope, shift] = [1, 0];
  for (let step = 0; step < 100; step++) {
    let ofSlope = (1 - slope) / WIDTHS.slope ** 2;
    let ofShift = -shift / WIDTHS.shift ** 2;
    for (const [x, isRight] of cases) {
      const error = Number(isRight) - sigmoid(slope * x + shift);
      ofSlope += error * x;
      ofShift += error;
    }
    const move = Math.max(LEAST_SLOPE - slope, (ones * ofSlope - x1 * ofShift) / (xx * ones - x1 * x1));
    slope += move;
    shift += (ofShift - x1 * move) / ones;
  }
  return [slope, shift];
}
