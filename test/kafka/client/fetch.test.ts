// Answers that a real broker cannot be made to give.
import { expect, test, vi } from 'vitest';
import { fetchCommitted } from '../../../src/kafka/client/fetch.js';

/** A fetch's answer with no topics. */
function emptyAnswer(throttleMs: number, errorCode: number) {
  const bytes = Buffer.alloc(14);
  bytes.writeInt16BE(errorCode, bytes.writeInt32BE(throttleMs));
  return bytes;
}

test.each([
  ['an error of its own', [emptyAnswer(0, 70)], /fetch session/],
  ['nothing, and no throttle', [emptyAnswer(0, 0)], /no partitions/],
  ['a throttle, and then an error', [emptyAnswer(5, 0), emptyAnswer(0, 70)], /fetch session/],
])('a fetch that is answered with %s fails, so that its caller backs off', async (_, answers, message) => {
  const send = vi.fn(async ({ response }) => response.decode(answers.shift()));
  const leader = { protocol: () => ({ request: { apiVersion: 11 }, response: {} }), send };
  await expect(
    fetchCommitted(leader, [{ topic: 't', partition: 0, offset: 0n }], { waitMs: 0 }),
  ).rejects.toThrow(message);
  expect(answers).toEqual([]);
});
