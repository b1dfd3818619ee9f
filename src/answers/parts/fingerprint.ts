const bits = new Float64Array(1);
const words = new Int32Array(bits.buffer);

/** A code for an answer that is more than a number: 52 bits of a hash of its numbers and strings. */
export function fingerprint(data: Iterable<number | string>): number {
  let [high, low] = [0x9747b28c, 0x811c9dc5];
  const mix = (word: number): void => {
    high = Math.imul(high ^ word, 0x85ebca6b);
    low = Math.imul(low ^ word, 0xc2b2ae35);
    high = (high << 13) | (high >>> 19);
    low = ((low << 17) | (low >>> 15)) + high;
  };
  for (const item of data) {
    if (typeof item === 'string') {
      for (let at = 0; at < item.length; at++) mix(item.charCodeAt(at));
      mix(~item.length);
    } else {
      bits[0] = item + 0;
      mix(words[0]);
      mix(words[1]);
    }
  }
  mix(high >>> 15);
  mix(low >>> 13);
  return (high >>> 12) * 2 ** 32 + (low >>> 0);
}

/** The code of the answer "nothing here". */
export const NOTHING = fingerprint([]);
