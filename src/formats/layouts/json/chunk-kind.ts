import type { Chunk } from '../../../messages/chunk.js';
import { readAs, whyOtherKind } from '../../doubts/kinds.js';
import { kindOfVote } from '../answers/answer-text.js';
import type { ReadingState } from '../../reading/reading-state.js';

/** Throws if a whole chunk is of another kind than is being read, and no chunk has said which its project has. */
export function settleChunkKind(
  { settings, votes = [], delete: isAnew }: Chunk,
  reading: ReadingState,
  isDeclared: boolean,
): void {
  const { options, report, line } = reading;
  const { answer } = options;
  if (answer !== undefined && answer !== (settings?.answer ?? answer) && !isAnew)
    throw report.error(
      `its settings have the answer ${settings!.answer}, but the project's kind of answer is ${answer}`,
      line,
    );
  if (answer !== undefined || reading.role !== 'votes' || isDeclared || report.taken.votes > 0) return;
  const kind = votes.some(({ label }) => label !== undefined)
    ? undefined
    : votes.map(kindOfVote).find(Boolean);
  if (kind) throw report.doubt(whyOtherKind(kind, 'by their fields'), [readAs(kind, true)], { line });
}
