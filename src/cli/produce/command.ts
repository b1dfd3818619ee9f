import { Command } from 'commander';
import { LIMITS } from '../../messages/limits.js';
import { addFileOptions, answerOption } from '../flags/files.js';
import { wholeNumber } from '../flags/numbers.js';
import { addRemoteOptions } from '../flags/remote.js';
import { withSettings } from '../settings/config.js';

const EXAMPLES = `
It reads every kind of file that "bila aggregate" does. Sending a file again is safe,
since a worker's later vote on a task replaces the earlier one.

Examples:
  bila produce votes.csv                            to "bila serve" on this machine
  bila produce export.json --url https://bila.example.com --project reviews
  bila produce votes.csv --gold known.csv --brokers localhost:9092 --sync
  tail -f votes.jsonl | bila produce - --brokers localhost:9092`;

export function produceCommand(): Command {
  const command = new Command('produce')
    .summary('Send files of votes to a running service.')
    .description(
      'Sends files to the service as chunks, and then a flush: over HTTP, or with --brokers to Kafka.',
    )
    .argument('[files...]', 'Files of votes; - is standard input.')
    .addOption(answerOption())
    .option('--no-flush', 'Do not ask for the remembered tasks to be scored again at the end.')
    .option('--sync', 'With --brokers, wait until the service has published the results.')
    .option('--chunk-items <number>', 'The most items in a chunk.', wholeNumber(1, LIMITS.chunkItems))
    .addHelpText('after', EXAMPLES);
  addFileOptions(command);
  withSettings(command, 'constraints');
  addRemoteOptions(command, 'votesTopic', 'outputFormat', 'group', 'partitions', 'replicationFactor');
  return command.action(async (files: string[]) => {
    const { runProduce } = await import('./run.js');
    await runProduce(files, command);
  });
}
