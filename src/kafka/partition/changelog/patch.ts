// One vote changes a few bytes of its project's record and of its worker's. A patch holds just those bytes, as runs:
// three bytes for the offset, one for the length, and then the new bytes. It is part of the state format.
import { StopError } from '../../../messages/errors.js';
import { REPROCESS_ADVICE } from '../../topics/checks.js';

const RUN_HEAD = 4;
const LONGEST_RUN = 255;
/** A record begins with its format. An older version knows no patches, and has to see that this has changed. */
const FORMAT_BYTES = 2;

/** The patch that turns `base` into `value`, if there is one of at most `most` bytes. */
export function patchOf(base: Uint8Array, value: Uint8Array, most: number): Buffer | undefined {
  // What a record has lost, such as an erased worker's id, must not stay in its base.
  if (value.length < base.length) return undefined;
  const runs: [start: number, end: number][] = [];
  let bytes = 0;
  for (let at = 0; at < value.length; at++) {
    if (at < base.length && value[at] === base[at]) continue;
    const last = runs.at(-1);
    if (last && at - last[1] < RUN_HEAD && at - last[0] < LONGEST_RUN) {
      bytes += at + 1 - last[1];
      last[1] = at + 1;
    } else {
      bytes += RUN_HEAD + 1;
      runs.push([at, at + 1]);
    }
    if (at < FORMAT_BYTES || bytes > most) return undefined;
  }
  const patch = Buffer.allocUnsafe(bytes);
  let at = 0;
  for (const [start, end] of runs) {
    patch.writeUInt32BE(start * 256 + (end - start), at);
    patch.set(value.subarray(start, end), at + RUN_HEAD);
    at += RUN_HEAD + end - start;
  }
  return patch;
}

export function patched(key: string, base: Uint8Array | undefined, patch: Buffer): Buffer {
  if (!base) throw misfit(key);
  const value = Buffer.concat([base], base.length + patch.length);
  let { length } = base;
  for (let at = 0; at < patch.length;) {
    if (at + RUN_HEAD > patch.length) throw misfit(key);
    const [start, count] = [patch.readUIntBE(at, 3), patch[at + 3]];
    at += RUN_HEAD + count;
    if (start > length || at > patch.length) throw misfit(key);
    value.set(patch.subarray(at - count, at), start);
    length = Math.max(length, start + count);
  }
  return value.subarray(0, length);
}

function misfit(key: string): StopError {
  return new StopError(
    `The state record ${key} is damaged: its patch does not fit it. To go on, ${REPROCESS_ADVICE}.`,
  );
}
