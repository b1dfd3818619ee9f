import type { Command } from 'commander';
import { InputError } from '../../messages/errors.js';
import { clientSettingsSchema } from '../../kafka/client/settings.js';
import type { KafkaSettings } from '../../kafka/settings.js';
import { WAIT_SECONDS } from '../../service/remote/backoff.js';
import { type Config, withSettings } from '../settings/config.js';
import { wholeNumber } from './numbers.js';

/** Node's timers overflow a little past 24 days. */
const MOST_SECONDS = 2_000_000;

export interface RemoteFlags {
  url?: string;
  wait?: number;
}

/** The flags of a command that talks to a running service's HTTP API. */
export function addHttpOptions(command: Command, ...settings: (keyof KafkaSettings)[]): Command {
  const { atFirst, later } = WAIT_SECONDS;
  command
    .option(
      '--wait <seconds>',
      `How long to wait out an outage. (default: ${atFirst} at first, ${later} after an answer)`,
      wholeNumber(1, MOST_SECONDS),
    )
    .option('--url <url>', "The service's HTTP address. (default: this machine, at --port)");
  withSettings(command, 'port', 'token', ...settings);
  const port = command.options.find(({ long }) => long === '--port')!;
  port.description = port.description.replace(/^[^(]*/, "The service's port on this machine. ");
  return command;
}

/** The same for one that can also go through Kafka, with the Kafka settings that it alone needs. */
export function addRemoteOptions(command: Command, ...own: (keyof KafkaSettings)[]): Command {
  const client = Object.keys(clientSettingsSchema.shape) as (keyof KafkaSettings)[];
  const kafka = [...client, 'topicPrefix' as const, ...own];
  for (const option of addHttpOptions(command, ...kafka).options) {
    const name = option.attributeName();
    if (kafka.some((key) => name === key || name === `${key}File`)) option.helpGroup('Kafka:');
  }
  return command;
}

/** Where the service's HTTP API is, or undefined to go through Kafka. A flag wins over a variable or a file. */
export function serviceUrl(command: Command, config: Config): URL | undefined {
  const { url, port, brokers } = command.opts<{ url?: string; port?: string; brokers?: string }>();
  if (url !== undefined && brokers !== undefined) throw new InputError('Give --url or --brokers, not both.');
  if (config.kafka.brokers && (brokers !== undefined || (url ?? port) === undefined)) return undefined;
  return httpUrl(command, config);
}

export function httpUrl(command: Command, { server }: Config): URL {
  const address = command.opts<RemoteFlags>().url ?? `http://127.0.0.1:${server.port}`;
  if (/^https?:\/\//i.test(address) && URL.canParse(address)) return new URL(address);
  throw new InputError('--url: expected an http:// or https:// URL, such as http://localhost:8080.');
}
