import { Command, InvalidArgumentError } from 'commander';
import { InputError } from '../messages/errors.js';
import { Backoff } from '../service/remote/backoff.js';
import {
  type Entry,
  isSelected,
  RECORD_TYPES,
  type RecordType,
  type Selection,
} from '../service/remote/remote.js';
import { type Config, loadConfig } from './settings/config.js';
import { createLog } from './terminal/log.js';
import { openOutput, writeAll } from './terminal/output.js';
import { addRemoteOptions, type RemoteFlags, serviceUrl } from './flags/remote.js';
import { stopSignal } from './terminal/signals.js';

interface ConsumeFlags extends RemoteFlags {
  type?: RecordType[];
  project?: string;
  untilEnd?: boolean;
}

const EXAMPLES = `
Each line is the whole current value under its key, so the last one for a task or a
worker stands. {"type":"removed","key":[type,project,id]} says that a key has none.

Examples:
  bila consume                                      follow "bila serve" on this machine
  bila consume --until-end --type label > labels.jsonl
  bila consume --brokers localhost:9092 --type alert,rejected`;

export function consumeCommand(): Command {
  const command = new Command('consume')
    .summary('Print what a running service publishes.')
    .description(
      'Prints what the service has published as JSON Lines, and then follows it: over HTTP, or with --brokers ' +
        'from the start of its topics, in Avro or JSON, and only what is committed.',
    )
    .option('-e, --until-end', 'Stop after what has been published so far.')
    .option('--type <a,b>', `Only these records: ${RECORD_TYPES.join(', ')}.`, typesOf)
    .option('--project <name>', 'Only this project.')
    .addHelpText('after', EXAMPLES);
  addRemoteOptions(command, 'labelsTopic', 'workersTopic', 'alertsTopic', 'rejectedTopic');
  return command.action(() => consume(command));
}

async function consume(command: Command): Promise<void> {
  const { type: types = RECORD_TYPES, project, untilEnd, wait } = command.opts<ConsumeFlags>();
  const selection = { types, project, follow: !untilEnd };
  const config = await loadConfig(command);
  // A follower has no other end, so this one is a success. The empty write lets whole lines drain first.
  if (selection.follow) void stopSignal().then(() => process.stdout.write('', () => process.exit(0)));
  const output = openOutput(undefined);
  for await (const entries of await openConsumer(serviceUrl(command, config), selection, wait, config)) {
    await writeAll(output, entries.filter((entry) => isSelected(entry, selection)).map(lineOf));
  }
}

async function openConsumer(
  url: URL | undefined,
  selection: Selection,
  wait: number | undefined,
  { kafka, server, logLevel }: Config,
): Promise<AsyncIterable<Entry[]>> {
  const log = await createLog(logLevel);
  const backoff = new Backoff(wait, log);
  if (!url) return (await import('../kafka/remote/consumer.js')).readKafka(kafka, selection, backoff, log);
  if (selection.types.every((type) => type === 'rejected')) {
    throw new InputError('Only Kafka keeps rejected input. Over HTTP, "bila produce" reports it.');
  }
  const { Endpoint } = await import('../server/remote/endpoint.js');
  const { readHttp } = await import('../server/remote/consumer.js');
  return readHttp(new Endpoint(url, server.token), selection, backoff, log);
}

/** JSON leaves the upper control characters as they are, and a terminal may obey them. */
function lineOf(entry: Entry): string {
  return `${JSON.stringify(entry).replace(/\p{Cc}/gu, (control) => `\\u00${control.charCodeAt(0).toString(16)}`)}\n`;
}

function typesOf(text: string, earlier: RecordType[] = []): RecordType[] {
  const types = text.split(',').map((name) => {
    // The topics' names are plural, and an easy slip.
    const type = RECORD_TYPES.find((each) => [each, `${each}s`].includes(name.trim()));
    if (!type) throw new InvalidArgumentError(`The types are ${RECORD_TYPES.join(', ')}.`);
    return type;
  });
  return [...earlier, ...types];
}
