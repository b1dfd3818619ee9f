import { ROLE_OF } from '../settings.js';
import type { Topics } from '../topics/topics.js';
import type { Writer } from '../transport.js';
import { decodeOutputs, encodeCheckpoint, OUTPUTS_KEY } from './checkpoint.js';
import type { PartitionContext } from './context.js';
import type { ScratchStore } from './local-state.js';
import { commitCheckpoint } from './resume.js';

/**
 * The topics, with each output at the partition count that this state first saw. If a key moved to a partition that
 * was added, its old value could be read after the new, and would outlive its tombstone.
 */
export async function pinOutputs(
  context: PartitionContext,
  writer: Writer,
  store: ScratchStore,
): Promise<Topics> {
  const topics = { ...context.topics };
  const stored = store.get(OUTPUTS_KEY);
  const counts = new Map(
    stored && decodeOutputs(stored, `partition ${context.partition} of ${topics.state.name}`).topics,
  );
  let hasChanged = false;
  for (const role of Object.values(ROLE_OF)) {
    const { name, partitions } = topics[role];
    // A topic with fewer was made anew, and holds no old value.
    const pinned = Math.min(counts.get(name) ?? partitions, partitions);
    hasChanged ||= pinned !== counts.get(name);
    counts.set(name, pinned);
    topics[role] = { ...topics[role], partitions: pinned };
  }
  if (hasChanged) {
    await commitCheckpoint(
      context,
      writer,
      store,
      new Map([[OUTPUTS_KEY, encodeCheckpoint({ topics: [...counts] })]]),
    );
  }
  return topics;
}
