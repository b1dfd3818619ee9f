// The answer to a sender who waits, written and read back.
import type { IncomingMessage } from 'node:http';
import type { Revision } from '../../messages/outcome.js';
import { keyOf, type OutputRecord, type RecordKey } from '../../messages/records.js';
import { isSliceOver, nextSlice } from '../../service/scheduler.js';
import type { Delegate, Published, Receipt } from '../../service/service.js';
import { forward } from '../forward.js';
import { type ErrorCode, HttpError } from '../http-error.js';

const PAGE_CHARACTERS = 64 * 1024;

interface Answer extends Partial<Receipt> {
  counted?: boolean;
  removed?: RecordKey[];
  records?: OutputRecord[];
  error?: { code: ErrorCode; message: string };
}

/** A flush may change every label, so records are built only as the sender reads them. */
export function countedAnswer(receipt: Receipt, changed: Published): Response {
  const pieces = piecesOf(receipt, changed);
  const pull = async (controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> => {
    if (isSliceOver()) await nextSlice();
    let text = '';
    let next = pieces.next();
    while (!next.done && (text += next.value).length < PAGE_CHARACTERS) next = pieces.next();
    controller.enqueue(Buffer.from(text));
    if (next.done) controller.close();
  };
  return new Response(new ReadableStream({ pull }), { headers: { 'Content-Type': 'application/json' } });
}

function* piecesOf(receipt: Receipt, { removed, revisions }: Published): Generator<string, void> {
  yield `${JSON.stringify({ ...receipt, counted: true }).slice(0, -1)},"removed":[`;
  for (const [at, key] of removed.entries()) yield (at > 0 ? ',' : '') + JSON.stringify(key);
  yield '],"records":[';
  for (const [at, revision] of revisions.entries())
    yield (at > 0 ? ',' : '') + JSON.stringify(revision.record());
  yield ']}';
}

/** Posts a part of this request's message to another instance, with the same token. */
export function delegateOf(request: IncomingMessage): Delegate {
  return async (url, part) => {
    const response = await forward(
      request,
      { url, message: 'Another instance holds one of the projects.' },
      part,
    );
    const answer = (await response.json()) as Answer;
    const { accepted, rejected, warnings, counted, removed = [], records = [], error } = answer;
    if (accepted === undefined || !rejected) throw new HttpError(error!.code, error!.message);
    const revisions = records.map((record): Revision => ({ key: keyOf(record), record: () => record }));
    return { accepted, rejected, warnings, changed: counted === false ? undefined : { removed, revisions } };
  };
}
