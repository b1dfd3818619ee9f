import type { AnswerKind, Host } from '../kind.js';

export function pairKind(host: Host): AnswerKind {
  throw new Error(`${host.settings.answer} is not built`);
}
