import { isUtf8 } from 'node:buffer';
import { InputError } from '../../../messages/errors.js';
import type { Bytes } from '../bytes.js';
import type { FileReport } from '../file-report.js';

/** Western text has neither long runs of bytes above ASCII nor the five that Windows-1252 leaves undefined. */
const NOT_WESTERN = /[\x80-\xff]{4}|[\xc0-\xff]{3}|[\x81\x8d\x8f\x90\x9d]/;
const ENCODING_HINT =
  'name its encoding with --encoding, such as windows-1250, windows-1251, gbk or shift_jis';

/** A file's text in pieces, with no byte-order mark and with every line ending as \n. */
export async function* textOf(
  bytes: Bytes,
  given: string | undefined,
  report: FileReport,
): AsyncGenerator<string> {
  let line = 1;
  let endedInReturn = false;
  const encoding = markedEncoding(bytes.start) ?? given;
  const pieces = encoding
    ? decodeAs(bytes.blocks, encoding, report, () => line)
    : decodeUnmarked(bytes.blocks, report, () => line);
  for await (let text of pieces) {
    if (text === '') continue;
    const isSplitEnding = endedInReturn && text[0] === '\n';
    endedInReturn = text.endsWith('\r');
    if (isSplitEnding || (line === 1 && text[0] === '\ufeff')) text = text.slice(1);
    if (text.includes('\r')) text = text.replace(/\r\n?/g, '\n');
    line += countLines(text);
    yield text;
  }
}

/** Unicode's composed form, so that an accent is the same however it was saved. Text below U+0300 has it already. */
export function composed(text: string): string {
  return /[\u0300-\uffff]/.test(text) ? text.normalize() : text;
}

/** The number of line endings. */
export function countLines(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

/** By the byte-order mark, or by the zero bytes of ASCII characters. */
function markedEncoding(start: Buffer): string | undefined {
  const hex = start.toString('hex');
  if (hex.startsWith('efbbbf')) return undefined;
  if (/^(fffe0000|0000feff)/.test(hex)) return 'utf-32';
  if (/^(fffe|..00..00)/.test(hex)) return 'utf-16le';
  return /^(feff|00..00..)/.test(hex) ? 'utf-16be' : undefined;
}

async function* decodeAs(
  blocks: AsyncIterable<Buffer>,
  encoding: string,
  report: FileReport,
  line: () => number,
): AsyncGenerator<string> {
  const { default: iconv } = await import('iconv-lite');
  const name: string = encoding;
  if (!iconv.encodingExists(encoding)) throw new InputError(`Unknown encoding "${name}"; ${ENCODING_HINT}.`);
  const decoder = iconv.getDecoder(encoding);
  const mayHoldReplacements = /^utf-?(16|32)/i.test(encoding);
  const checked = (text: string): string => {
    // Bytes that mean nothing all become U+FFFD, which would merge distinct ids.
    const at = mayHoldReplacements ? -1 : text.indexOf('\ufffd');
    if (at < 0) return text;
    throw report.error(
      `this is not ${encoding} text; ${ENCODING_HINT}`,
      line() + countLines(text.slice(0, at)),
    );
  };
  for await (const block of blocks) yield checked(decoder.write(block));
  yield checked(decoder.end() ?? '');
}

/** UTF-8, except for bytes that cannot be: those are read as Windows-1252 if they look like it. */
async function* decodeUnmarked(
  blocks: AsyncIterable<Buffer>,
  report: FileReport,
  line: () => number,
): AsyncGenerator<string> {
  for await (const block of wholeCharacters(blocks)) {
    if (isUtf8(block)) {
      yield block.toString();
      continue;
    }
    const { default: iconv } = await import('iconv-lite');
    const raw = block.toString('latin1');
    let isFirst = true;
    yield raw.replace(/[\x80-\xff]+/g, (run, at: number) => {
      const bytes = Buffer.from(run, 'latin1');
      if (isUtf8(bytes)) return bytes.toString();
      const here = (): number => line() + countLines(raw.slice(0, at).replace(/\r\n?/g, '\n'));
      if (NOT_WESTERN.test(run)) throw report.error(`this is not UTF-8 text; ${ENCODING_HINT}`, here());
      if (isFirst)
        report.warn('text that is not UTF-8 was read as windows-1252; --encoding names another', here());
      isFirst = false;
      return iconv.decode(bytes, 'windows-1252');
    });
  }
}

/** Moves a character that a block cuts in two over to the next block. */
async function* wholeCharacters(blocks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let rest: Buffer = Buffer.alloc(0);
  for await (const next of blocks) {
    const block = rest.length > 0 ? Buffer.concat([rest, next]) : next;
    const lastStart = block.findLastIndex((byte) => (byte & 0xc0) !== 0x80);
    const end = lastStart >= 0 && block[lastStart] >= 0xc0 ? lastStart : block.length;
    rest = block.subarray(end);
    yield block.subarray(0, end);
  }
  yield rest;
}
