import { tmpdir } from 'node:os';
import type { SettingsInput } from '../messages/settings.js';
import { Decoder } from '../formats/decoder.js';
import { Encoder } from '../formats/encoder.js';
import type { Log } from '../service/log.js';
import type { Observer } from '../service/observer.js';
import { drive } from '../service/scheduler.js';
import type { Service } from '../service/service.js';
import { KafkajsTransport } from './kafkajs-transport.js';
import type { Codecs } from './partition/context.js';
import { PartitionedService } from './partitioned-service.js';
import { openRegistry, type Registry } from './registry/registry.js';
import { ScratchFolder } from './scratch-folder.js';
import { type KafkaSettings, topicNames } from './settings.js';
import { checkNames } from './topics/topics.js';

export interface KafkaServiceOptions {
  kafka: KafkaSettings;
  settings?: SettingsInput;
  observer: Observer;
  log: Log;
  /** Where the other instances reach this one. */
  url: string;
  /** Where the instance makes its folder for local copies of the state. */
  scratch?: string;
  requireProject?: boolean;
}

/** Returns at once. Reaching the brokers, joining the group and restoring all happen in the background. */
export function startKafkaService(options: KafkaServiceOptions): Service {
  const { kafka, log, scratch = tmpdir() } = options;
  checkNames(topicNames(kafka));
  return new PartitionedService({
    ...options,
    transport: new KafkajsTransport(kafka, log),
    scratch: ScratchFolder.open(scratch, topicNames(kafka).votes, log),
    openCodecs: (signal) => codecsFor(options, openRegistry(kafka, log, signal)),
  });
}

async function codecsFor(
  { kafka, requireProject }: KafkaServiceOptions,
  registry: Registry | undefined,
): Promise<Codecs> {
  const { votes, labels, workers, alerts, rejected } = topicNames(kafka);
  const subjects = { label: labels, worker: workers, alert: alerts, rejected };
  const schemaIds = kafka.outputFormat === 'avro' ? await registry?.register(subjects) : undefined;
  return {
    decoder: new Decoder({ lookup: registry && ((id) => registry.lookup(id, votes)), requireProject, drive }),
    encoder: new Encoder(kafka.outputFormat, schemaIds),
  };
}
