import { Worker } from 'node:worker_threads';
import { StopError } from '../../messages/errors.js';
import type { Log } from '../../service/log.js';
import type { KafkaSettings } from '../settings.js';
import type { Member, Membership } from '../transport.js';

export interface ThreadData extends Pick<Member, 'topic' | 'url'> {
  settings: KafkaSettings;
}

export interface Call {
  id: number;
  method: keyof Membership;
  args: unknown[];
}

export type ThreadEvent =
  | { type: 'assigned'; partitions: number[] }
  | { type: 'answer'; id: number; value: unknown }
  | { type: 'log'; level: keyof Log; fields: object; message: string }
  /** An error loses its class between threads. */
  | { type: 'failed'; error: Error; stop: boolean };

/**
 * Keeps the place in the group from a thread of its own. One chunk, such as an erase in a large project, can block
 * this thread for longer than a session. Each owner in turn would be dropped and fenced before it could commit.
 */
export class ThreadedMembership implements Membership {
  readonly #thread: Worker;
  readonly #ended: Promise<unknown>;
  readonly #waiting = new Map<number, (value: unknown) => void>();
  #calls = 0;

  constructor(settings: KafkaSettings, log: Log, member: Member) {
    const workerData: ThreadData = { settings, topic: member.topic, url: member.url };
    this.#thread = new Worker(new URL('./thread.js', import.meta.url), { workerData });
    this.#ended = new Promise((resolve) => this.#thread.once('exit', resolve));
    this.#thread.on('error', (error) => member.failed(error));
    this.#thread.on('message', (event: ThreadEvent) => {
      switch (event.type) {
        case 'assigned':
          return member.assigned(event.partitions);
        case 'answer':
          this.#waiting.get(event.id)?.(event.value);
          return this.#waiting.delete(event.id);
        case 'log':
          return log[event.level](event.fields, event.message);
        case 'failed':
          return member.failed(event.stop ? new StopError(event.error.message) : event.error);
      }
    });
  }

  confirmed(): Promise<void> {
    return this.#ask('confirmed');
  }

  owner(partition: number): Promise<string | undefined> {
    return this.#ask('owner', partition);
  }

  mirror(topic: string, partition: number, offset: bigint): void {
    this.#tell('mirror', [topic, partition, offset]);
  }

  async leave(): Promise<void> {
    await Promise.race([this.#ask('leave'), this.#ended]);
    await this.#thread.terminate();
  }

  #tell(method: keyof Membership, args: unknown[]): number {
    const call: Call = { id: this.#calls++, method, args };
    this.#thread.postMessage(call);
    return call.id;
  }

  #ask<T>(method: keyof Membership, ...args: unknown[]): Promise<T> {
    return new Promise((resolve) =>
      this.#waiting.set(this.#tell(method, args), (value) => resolve(value as T)),
    );
  }
}
