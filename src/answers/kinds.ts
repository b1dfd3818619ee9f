import type { AnswerName } from '../messages/answers.js';
import { boxesKind } from './boxes/boxes-kind.js';
import { ClassKind } from './class/class-kind.js';
import type { AnswerKind, Host } from './kind.js';
import { labelsKind } from './labels/labels-kind.js';
import { maskKind } from './mask/mask-kind.js';
import { numberKind } from './number/number-kind.js';
import { ordinalKind } from './ordinal/ordinal-kind.js';
import { pairKind } from './pair/pair-kind.js';
import { withAudits } from './parts/audited.js';
import { spansKind } from './spans/spans-kind.js';
import { textKind } from './text/text-kind.js';

const KINDS: Record<AnswerName, (host: Host) => AnswerKind> = {
  class: (host) => new ClassKind(host),
  ordinal: ordinalKind,
  number: numberKind,
  labels: labelsKind,
  pair: pairKind,
  spans: spansKind,
  text: textKind,
  boxes: boxesKind,
  mask: maskKind,
};

export function kindOf(host: Host): AnswerKind {
  return withAudits(KINDS[host.settings.answer](host));
}
