import type { Encoder } from '../../../formats/encoder.js';
import { releases } from '../../../formats/schemas.js';
import { VERSION } from '../../../service/version.js';
import { ROLE_OF } from '../../settings.js';
import type { Topics } from '../../topics/topics.js';
import type { Writer } from '../../transport.js';
import { decodeOutputs, encodeCheckpoint, OUTPUTS_KEY } from './checkpoint.js';
import type { PartitionContext } from '../context.js';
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

/**
 * The encoder for a state that `began` under some release. A reader of single-object Avro knows a schema only by its
 * fingerprint, so an upgrade alone must not change that.
 */
export function pinSchemas({ kafka, encoder, log, partition }: PartitionContext, began: string): Encoder {
  const release = kafka.outputSchemas ?? began;
  const pinned = release !== VERSION && releases().includes(release) ? encoder.asRelease(release) : encoder;
  if (pinned !== encoder && !kafka.outputSchemas) {
    log.warn(
      { partition },
      `Partition ${partition} still publishes in the Avro schemas of release ${release}, which lack the newer fields. ` +
        `Once its readers have the schemas in config/, start with --output-schemas ${VERSION}.`,
    );
  }
  return pinned;
}
