import type { Chunk } from '../../../messages/chunk.js';
import { checkChunk, CHUNK_LISTS } from '../../checks/chunk.js';
import type { Fields } from '../../checks/field.js';
import { readAs, whyOtherKind } from '../../doubts/kinds.js';
import { kindOfVote } from '../answers/answer-text.js';
import type { Reading } from '../../reading/reading.js';

/** A whole chunk, as the service would take it. */
export function addChunk(value: Fields, reading: Reading): void {
  const { sink, role, options, report, evidence, line } = reading;
  const { chunk, rejected } = checkChunk(value, { project: reading.project, maxItems: Infinity });
  for (const { message, list, index } of rejected)
    report.fault(message, list ? `${line} at ${list}[${index}]` : line);
  if (!chunk) return;
  const { project, settings, classes, undoRefs, withdraw, flush } = chunk;
  const isWanted = (options.project ?? project) === project;
  if (isWanted && (chunk.delete || settings || classes)) {
    sink.chunker.addOrder({ project, delete: chunk.delete, settings, classes }, line);
    evidence.isDeclared ||= classes !== undefined || settings !== undefined;
  }
  if (project === reading.project || (isWanted && options.answer === undefined)) settleKind(chunk, reading);
  for (const list of CHUNK_LISTS) {
    for (const item of chunk[list] ?? []) {
      if (role !== 'votes' && role !== list) reading.skip(`${list} in a file of ${role}`);
      else if (sink.admits(project, line)) sink.add(project, list, item, line);
    }
  }
  if (isWanted && (undoRefs || withdraw || flush))
    sink.chunker.addOrder({ project, undoRefs, withdraw, flush }, line);
  sink.chunker.cut();
}

/** Throws if a whole chunk is of another kind than is being read, and no chunk has said which its project has. */
function settleKind({ settings, votes = [], delete: isAnew }: Chunk, reading: Reading): void {
  const { options, report, evidence, line } = reading;
  const { answer } = options;
  if (answer !== undefined && answer !== (settings?.answer ?? answer) && !isAnew)
    throw report.error(
      `its settings have the answer ${settings!.answer}, but the project's kind of answer is ${answer}`,
      line,
    );
  if (answer !== undefined || reading.role !== 'votes' || evidence.isDeclared || report.taken.votes > 0)
    return;
  const kind = votes.some(({ label }) => label !== undefined)
    ? undefined
    : votes.map(kindOfVote).find(Boolean);
  if (kind) throw report.doubt(whyOtherKind(kind, 'by their fields'), [readAs(kind, true)], { line });
}
