import { Command } from 'commander';
import { withSettings } from '../settings/config.js';
import type { DemoFlags } from './run.js';
import { positiveNumber, wholeNumber } from '../flags/numbers.js';

const HELP = `
It listens on loopback only, and keeps nothing when it ends.

Examples:
  bila demo --seed 7                another crowd
  bila demo --model dawid-skene     another model
  bila demo --watch --port 8080     keep the votes coming`;

export function demoCommand(): Command {
  const command = new Command('demo')
    .summary('See it work on a simulated crowd.')
    .description(
      'Runs the embedded service on a simulated crowd, and shows what it found beside majority vote.',
    )
    .option('--watch', 'Keep the service running, with votes flowing, until Ctrl-C.')
    .option('--rate <number>', 'Votes a second, with --watch.', positiveNumber, 100)
    .option('--port <number>', 'The HTTP port. 0 picks a free one.', wholeNumber(0, 65_535), 0)
    .addHelpText('after', HELP)
    .action(async (flags: DemoFlags): Promise<void> => (await import('./run.js')).demo(flags, command));
  return withSettings(command, 'model', 'seed', 'backend');
}
