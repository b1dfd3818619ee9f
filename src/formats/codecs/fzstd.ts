// fzstd never checks that a block's sequences stay inside the block. A few damaged bytes can claim 98,000 matches of
// 128 KB each, which it would spend minutes copying to nowhere. So it is loaded with that check, of RFC 8878, put in.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { compileFunction } from 'node:vm';
import type * as fzstd from 'fzstd';
import { StopError } from '../../messages/errors.js';

const COPY_LITERALS = 'for (var i = 0; i < ll; ++i) {';
const CHECK = "if (!(oubt + ll + ml <= buf.length)) throw new Error('a zstd block overruns its size');";

function load(): typeof fzstd {
  const filename = createRequire(import.meta.url).resolve('fzstd');
  const parts = readFileSync(filename, 'utf8').split(COPY_LITERALS);
  if (parts.length !== 2) throw new StopError('Exactly fzstd 0.1.1 is needed, and another is installed.');
  const exports = {};
  compileFunction(parts.join(CHECK + COPY_LITERALS), ['exports'], { filename }).call(undefined, exports);
  return exports as typeof fzstd;
}

export const { decompress, Decompress } = load();
