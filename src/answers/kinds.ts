import type { AnswerName } from '../messages/settings.js';
import { ClassKind } from './class/class-kind.js';
import type { AnswerKind, Host } from './kind.js';
import { numberKind } from './number/number-kind.js';

export const KINDS: Record<AnswerName, (host: Host) => AnswerKind> = {
  class: (host) => new ClassKind(host),
  number: numberKind,
};
