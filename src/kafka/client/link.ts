import type { Socket } from 'node:net';
import type { Cluster, ISocketFactory, Kafka, KafkaConfig } from 'kafkajs';
import type { Log } from '../../service/log.js';
import { BrokerError } from '../transport.js';
import { createKafka } from './create-kafka.js';
import { translate } from './errors.js';
import { internal } from './internals.js';
import type { ClientSettings } from './settings.js';

const METADATA_AGE_MS = 300_000;
const CLOSED = 'the client is closed';

/** A client with sockets of its own. kafkajs's `disconnect` waits for every request, a long poll or a dead broker's too. */
export interface Link {
  kafka: Kafka;
  /** Fails every request in flight, and every later one. */
  cut(): void;
}

export function openLink(settings: ClientSettings, log: Log, overrides?: Partial<KafkaConfig>): Link {
  const sockets = new Set<Socket>();
  let isCut = false;
  const socketFactory: ISocketFactory = (target) => {
    if (isCut) throw new Error(CLOSED);
    const socket = internal<() => ISocketFactory>('network/socketFactory')()(target);
    sockets.add(socket);
    return socket.once('close', () => sockets.delete(socket));
  };
  return {
    kafka: createKafka(settings, log, { ...overrides, socketFactory }),
    cut() {
      isCut = true;
      for (const socket of sockets) socket.destroy(new Error(CLOSED));
    },
  };
}

/** What lies under kafkajs's admin, producer and consumer: connections to the brokers, and their metadata. */
export function clusterOf(kafka: Kafka): Cluster {
  const key = Object.getOwnPropertySymbols(kafka).find((key) => key.description?.endsWith(':createCluster'))!;
  const create = Reflect.get(kafka, key) as (options: object) => Cluster;
  return create({ metadataMaxAge: METADATA_AGE_MS, allowAutoTopicCreation: false });
}

/** Runs jobs on a client that is made when first needed, and made anew after any failure. */
export class Reconnecting<Client extends { connect(): Promise<void> }> {
  readonly #open: () => Link;
  readonly #make: (kafka: Kafka) => Client;
  #current?: { link: Link; client: Promise<Client> };
  #closed = false;

  constructor(
    settings: ClientSettings,
    log: Log,
    make: (kafka: Kafka) => Client,
    overrides?: Partial<KafkaConfig>,
  ) {
    this.#open = () => openLink(settings, log, overrides);
    this.#make = make;
    // Settings that cannot work are refused now, and not mistaken for an outage later.
    this.#open();
  }

  /** Throws only `BrokerError` and `StopError`. */
  async use<T>(job: (client: Client) => Promise<T>): Promise<T> {
    if (this.#closed) throw new BrokerError('The client is closed.');
    const current = (this.#current ??= this.#connect());
    try {
      return await job(await current.client);
    } catch (error) {
      current.link.cut();
      if (this.#current === current) this.#current = undefined;
      throw translate(error);
    }
  }

  close(): void {
    this.#closed = true;
    this.#current?.link.cut();
  }

  #connect(): { link: Link; client: Promise<Client> } {
    const link = this.#open();
    const client = this.#make(link.kafka);
    return { link, client: client.connect().then(() => client) };
  }
}
