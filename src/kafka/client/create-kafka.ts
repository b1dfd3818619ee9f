import kafkajs, { type Kafka, type KafkaConfig } from 'kafkajs';
import { InputError } from '../../messages/errors.js';
import type { Log } from '../../service/log.js';
import { kafkajsLog } from './kafkajs-log.js';
import { installRepairs } from './repairs/install.js';
import { saslOptions, tlsOptions } from './security.js';
import type { ClientSettings } from './settings.js';

/** All five are given, because kafkajs takes other defaults when NODE_ENV is `test`. About 6 s in all. */
const RETRY = { initialRetryTime: 50, maxRetryTime: 1000, multiplier: 2, factor: 0.2, retries: 10 };

/** A repaired kafkajs client. It connects to nothing yet. Throws `InputError` for settings that cannot work. */
export function createKafka(settings: ClientSettings, log: Log, overrides: Partial<KafkaConfig> = {}): Kafka {
  if (!settings.brokers) throw new InputError('No brokers are given. Use --brokers HOST:PORT.');
  installRepairs();
  return new kafkajs.Kafka({
    brokers: [...new Set(settings.brokers)],
    clientId: settings.kafkaClientId,
    ssl: tlsOptions(settings),
    sasl: saslOptions(settings),
    // The default of one second is too short for a TLS handshake with a distant or busy broker.
    connectionTimeout: 10_000,
    retry: RETRY,
    logLevel: kafkajs.logLevel.WARN,
    logCreator: kafkajsLog(log),
    ...overrides,
  });
}
