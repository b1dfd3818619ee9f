import type { ChunkPart } from '../messages/chunk.js';
import type { ChunkList } from '../messages/outcome.js';
import { CHUNK_LISTS } from './checks/chunk.js';

/** A line ends once it is this long, so that it fits in a message and in a Kafka record. */
const LINE_CHARACTERS = 128 * 1024;

/**
 * Gathers the parts of one project's input into JSON Lines of chunks. Within a line the lists apply in a chunk's order.
 * It gives an empty text for a part that ends no line, so that its reader can pause.
 */
export function* chunkLines(project: string, parts: Iterable<ChunkPart>): Generator<string> {
  const lists = new Map<ChunkList, string[]>();
  let length = 0;
  const take = (): string => {
    const fields = [...lists].map(([list, items]) => `"${list}":[${items.join(',')}]`);
    lists.clear();
    length = 0;
    return fields.length > 0 ? `{"project":${JSON.stringify(project)},${fields.join(',')}}\n` : '';
  };
  for (const part of parts) {
    if (part.settings || part.flush) {
      yield `${take()}${JSON.stringify({ project, ...part })}\n`;
      continue;
    }
    for (const list of CHUNK_LISTS) {
      for (const item of part[list] ?? []) {
        const text = JSON.stringify(item);
        (lists.get(list) ?? lists.set(list, []).get(list)!).push(text);
        if ((length += text.length) >= LINE_CHARACTERS) yield take();
      }
    }
    yield '';
  }
  yield take();
}
