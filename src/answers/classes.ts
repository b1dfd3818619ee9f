import { detached } from '../columns/columns.js';
import { LIMITS } from '../messages/limits.js';
import type { Rejection } from '../messages/outcome.js';
import { listed } from '../messages/wording.js';

export interface SavedClasses {
  names: string[];
  declared: boolean;
  order?: string[];
}

/** A project's classes. An index never changes, so a class can be added and never removed. */
export class Classes {
  readonly names: string[] = [];
  /** Once classes are declared, no other is learnt. */
  declared: boolean;
  /** Only if it is not that of `names`. */
  #order: string[] | undefined;
  readonly #indices = new Map<string, number>();
  readonly #limits: () => { ofModel: number; ofSettings: number };

  constructor(limits: () => { ofModel: number; ofSettings: number }, saved?: SavedClasses) {
    this.#limits = limits;
    this.declared = saved?.declared ?? false;
    for (const name of saved?.names ?? []) this.#add(name);
    this.#order = saved?.order;
  }

  /** The classes as the latest declaration of them all had them, and then any that came since. */
  get order(): readonly string[] {
    return this.#order ?? this.names;
  }

  indexOf(name: string): number | undefined {
    return this.#indices.get(name);
  }

  /** Learns those of `names` that are new: all of them, or none. */
  learn(names: readonly string[]): Rejection | undefined {
    return this.check(names) ?? this.#addAll(names);
  }

  /** Refuses a name that is outside the declared classes. */
  check(names: readonly string[]): Rejection | undefined {
    const stranger = this.declared ? names.find((name) => !this.#indices.has(name)) : undefined;
    if (stranger === undefined) return undefined;
    const message = `${JSON.stringify(stranger)} is not one of the declared classes: ${quoted(this.names)}`;
    return { reason: 'unknown_class', message };
  }

  /** While `look` runs, `check` refuses every name that is not yet a class. */
  asDeclared<T>(look: () => T): T {
    const { declared } = this;
    this.declared = true;
    try {
      return look();
    } finally {
      this.declared = declared;
    }
  }

  /** A later declaration may add classes. Those that it leaves out stay, since stored votes name them. */
  declare(names: readonly string[]): Rejection | undefined {
    const rejection = this.#addAll(names);
    if (rejection || names.length === 0) return rejection;
    this.declared = true;
    const order = [...new Set(names)];
    if (order.length === this.names.length && order.some((name, at) => name !== this.order[at]))
      this.#order = order.every((name, at) => name === this.names[at]) ? undefined : order.map(detached);
    return undefined;
  }

  save(): SavedClasses {
    return { names: this.names, declared: this.declared, ...(this.#order && { order: this.#order }) };
  }

  #addAll(names: readonly string[]): Rejection | undefined {
    const added = [...new Set(names.filter((name) => !this.#indices.has(name)))];
    if (added.length === 0) return undefined;
    const { ofModel, ofSettings } = this.#limits();
    if (this.names.length + added.length > Math.min(ofModel, ofSettings)) {
      return { reason: 'limit', message: `no room for ${quoted(added)}: ${whyNoRoom(ofModel, ofSettings)}` };
    }
    for (const name of added) this.#add(detached(name));
    return undefined;
  }

  #add(name: string): void {
    this.#indices.set(name, this.names.push(name) - 1);
    this.#order?.push(name);
  }
}

function whyNoRoom(ofModel: number, ofSettings: number): string {
  if (ofModel === 0) return "this project's answers have no classes";
  if (ofModel <= ofSettings) return `this project's model takes ${ofModel} classes`;
  const more = `, or ${LIMITS.manyClasses} with the setting confusion: mistakes`;
  return `a project takes ${ofSettings} classes${ofSettings < LIMITS.manyClasses ? more : ''}`;
}

function quoted(names: readonly string[]): string {
  return listed(
    names.map((name) => JSON.stringify(name)),
    10,
  );
}
