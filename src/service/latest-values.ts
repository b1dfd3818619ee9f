import type { Revision } from '../messages/outcome.js';
import type { RecordKey } from '../messages/records.js';
import type { Work } from '../messages/work.js';
import { each } from './scheduler.js';
import type { Published } from './service.js';

/** Nobody can see a value that its own transaction replaces, so only the last under each key goes out. */
export class LatestValues {
  readonly #removed = new Map<string, RecordKey>();
  readonly #revisions = new Map<string, Revision>();

  *add({ removed, revisions }: Published): Work {
    yield* each(removed, (key) => {
      const text = keyText(key);
      this.#revisions.delete(text);
      this.#removed.set(text, key);
    });
    yield* each(revisions, (revision) => {
      const text = keyText(revision.key);
      this.#removed.delete(text);
      this.#revisions.set(text, revision);
    });
  }

  /** The last values under the keys that one of the outcomes changed. */
  *under({ removed, revisions }: Published): Work<Published> {
    const keys = new Set<string>();
    yield* each(removed, (key) => keys.add(keyText(key)));
    yield* each(revisions, ({ key }) => keys.add(keyText(key)));
    const last: Published = { removed: [], revisions: [] };
    yield* each(keys, (text) => {
      const revision = this.#revisions.get(text);
      if (revision) last.revisions.push(revision);
      else last.removed.push(this.#removed.get(text)!);
    });
    return last;
  }

  /** No key is both removed and revised. */
  published(): Published {
    return { removed: [...this.#removed.values()], revisions: [...this.#revisions.values()] };
  }
}

/** A text that no other key has. */
export function keyText([type, project, id]: RecordKey): string {
  return `${type}${project.length}:${project}${id}`;
}
