import type { AnswerName } from '../../../messages/answers.js';
import { ClassBars, OrderedBars } from './class-bars.js';
import { BriefAnswer, type Drawing } from './drawing.js';
import { Highlights, SpansAnswer } from './highlights.js';
import { LabelGrid } from './label-grid.js';
import { NumberLine } from './number-line.js';
import { Comparison, Rivals } from './ranking.js';
import { Overlap, Shapes } from './shapes.js';
import { Transcript, WordDiff } from './word-diff.js';

export const DRAWINGS: Record<AnswerName, Drawing> = {
  class: { Label: ClassBars, layout: 'split narrow-first' },
  ordinal: { Label: OrderedBars, layout: 'split narrow-first' },
  number: { Label: NumberLine, Answer: BriefAnswer, layout: 'stack', canSingleOut: true },
  labels: { Label: LabelGrid, Answer: BriefAnswer, layout: 'split even' },
  pair: { Label: Rivals, Answer: Comparison, layout: 'split even' },
  spans: { Label: Highlights, Answer: SpansAnswer, shows: 'text', layout: 'stack', canSingleOut: true },
  text: { Label: Transcript, Answer: WordDiff, layout: 'stack' },
  boxes: { Label: Shapes, shows: 'picture', Answer: BriefAnswer, layout: 'split even', canSingleOut: true },
  mask: { Label: Shapes, shows: 'picture', Answer: Overlap, layout: 'split even', canSingleOut: true },
};
