import type { ProjectStore, RecordType } from '../../state/codec.js';

/** Past this, the changed ones are put and all are let go. */
const MOST_HELD = 16_384;

/** Records of one type that are read and changed often. The latest are held in memory, which changes nothing but the cost. */
export class Records<Value> {
  readonly #store: ProjectStore;
  readonly #type: RecordType;
  readonly #held = new Map<string, Value | undefined>();
  readonly #unsaved = new Set<string>();

  constructor(store: ProjectStore, type: RecordType) {
    this.#store = store;
    this.#type = type;
  }

  /** Whoever changes it must `set` it. */
  get(id: string): Value | undefined {
    const held = this.#held.get(id);
    return held ?? (this.#held.has(id) ? undefined : this.#hold(id, this.#store.get(this.#type, id)));
  }

  /** `undefined` deletes it. */
  set(id: string, value: Value | undefined): void {
    this.#hold(id, value);
    this.#unsaved.add(id);
  }

  save(): void {
    for (const id of this.#unsaved) this.#store.put(this.#type, id, this.#held.get(id));
    this.#unsaved.clear();
  }

  #hold(id: string, value: Value | undefined): Value | undefined {
    if (this.#held.size >= MOST_HELD) {
      this.save();
      this.#held.clear();
    }
    this.#held.set(id, value);
    return value;
  }
}
