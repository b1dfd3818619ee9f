/** Steps of the table in each unit, and the units that it covers on each side of 0. */
const STEPS = 64;
const REACH = 32;
const TABLE = Float64Array.from({ length: 2 * REACH * STEPS + 1 }, (_, i) => Math.exp(i / STEPS - REACH));

/** `Math.exp` to nine digits. That one is a call out of compiled code, and took a tenth of the engine's time. */
export function exp(x: number): number {
  if (!(x > -REACH && x < REACH)) return Math.exp(x);
  const step = ((x + REACH) * STEPS + 0.5) | 0;
  const rest = x - (step / STEPS - REACH);
  return TABLE[step] * (1 + rest * (1 + rest * (0.5 + rest / 6)));
}

const BITS = new DataView(new ArrayBuffer(8));
/** For each value of a mantissa's first eight bits, its middle's reciprocal and then its log. */
const LOGS = Float64Array.from({ length: 512 }, (_, i) => {
  const middle = 1 + ((i >> 1) + 0.5) / 256;
  return i % 2 === 0 ? 1 / middle : Math.log(middle);
});

/** `Math.log` to within 1e-11, for the same reason. */
export function log(x: number): number {
  if (!(x > 1e-300 && x < 1e300)) return Math.log(x);
  BITS.setFloat64(0, x, true);
  const high = BITS.getInt32(4, true);
  BITS.setInt32(4, (high & 0xfffff) | 0x3ff00000, true);
  const at = (high >> 11) & 510;
  const rest = BITS.getFloat64(0, true) * LOGS[at] - 1;
  return ((high >> 20) - 1023) * Math.LN2 + LOGS[at + 1] + rest * (1 - rest * (0.5 - rest / 3));
}
