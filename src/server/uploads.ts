import type { IncomingMessage } from 'node:http';
import { brotliDecompressSync, gunzipSync, inflateSync } from 'node:zlib';
import { LIMITS } from '../messages/limits.js';
import { HttpError } from './http-error.js';

type Decompress = (bytes: Buffer, options: { maxOutputLength: number }) => Buffer;

const ENCODINGS = new Map<string, Decompress | undefined>([
  ['identity', undefined],
  ['gzip', gunzipSync],
  ['deflate', inflateSync],
  ['br', brotliDecompressSync],
]);

/** What a waiting message costs beyond its bytes, so that tiny ones are bounded too. */
const OVERHEAD_BYTES = 1024;

/** Reads request bodies, and bounds the memory that all of them hold together until they are answered. */
export class Uploads {
  readonly #capacity: number;
  #held = 0;

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  /** Hands the whole body, decompressed, to `use`. */
  async read<T>(request: IncomingMessage, use: (body: Buffer) => Promise<T>): Promise<T> {
    const encoding = request.headers['content-encoding']?.toLowerCase() || 'identity';
    if (!ENCODINGS.has(encoding)) {
      throw new HttpError(
        'unsupported_encoding',
        'Send the body plain, or compressed with gzip, deflate or br.',
      );
    }
    if (Number(request.headers['content-length']) > LIMITS.messageBytes) throw tooLarge();

    let mine = 0;
    const hold = (bytes: number): void => {
      if (bytes > LIMITS.messageBytes) throw tooLarge();
      const others = this.#held - mine;
      const cost = bytes + OVERHEAD_BYTES;
      // A body that is alone always fits, or a small capacity would refuse it for ever.
      if (others > 0 && others + cost > this.#capacity) {
        throw new HttpError('busy', 'The queue is full. Try again shortly.');
      }
      this.#held = others + cost;
      mine = cost;
    };
    try {
      const body = decompress(await receive(request, hold), encoding);
      hold(body.length);
      return await use(body);
    } finally {
      this.#held -= mine;
    }
  }
}

async function receive(request: IncomingMessage, hold: (bytes: number) => void): Promise<Buffer> {
  // One growing buffer: a list of parts would cost far more than its bytes if they came one at a time.
  let body = Buffer.alloc(0);
  let length = 0;
  try {
    // The connection has to outlive a refusal, to carry the answer.
    for await (const part of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
      const needed = length + part.length;
      hold(needed);
      if (needed > body.length) body = Buffer.concat([body], Math.max(needed, 2 * body.length));
      length += part.copy(body, length);
    }
  } catch (error) {
    throw error instanceof HttpError ? error : new HttpError('bad_request', 'The body was cut short.');
  }
  return body.subarray(0, length);
}

function decompress(body: Buffer, encoding: string): Buffer {
  try {
    return ENCODINGS.get(encoding)?.(body, { maxOutputLength: LIMITS.messageBytes }) ?? body;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE') throw tooLarge();
    throw new HttpError('bad_request', `The body is not valid ${encoding}: ${(error as Error).message}.`);
  }
}

function tooLarge(): HttpError {
  const limit = `${LIMITS.messageBytes / 2 ** 20} MiB`;
  return new HttpError(
    'too_large',
    `A message may be at most ${limit}, also after decompression. Send smaller chunks.`,
  );
}
