import { Command } from 'commander';
import { VERSION } from '../service/version.js';
import { aggregateCommand } from './aggregate/command.js';
import { backupCommand } from './backup.js';
import { consumeCommand } from './consume.js';
import { demoCommand } from './demo/command.js';
import { evaluateCommand } from './evaluate/command.js';
import { exportCommand } from './export.js';
import { inspectCommand } from './inspect/command.js';
import { produceCommand } from './produce/command.js';
import { serveCommand } from './serve.js';
import { simulateCommand } from './simulate/command.js';
import { statementsCommand } from './statements/command.js';

const COMMANDS: Record<string, () => Command> = {
  // In the order of the help.
  aggregate: aggregateCommand,
  inspect: inspectCommand,
  serve: serveCommand,
  produce: produceCommand,
  consume: consumeCommand,
  statements: statementsCommand,
  export: exportCommand,
  backup: backupCommand,
  demo: demoCommand,
  simulate: simulateCommand,
  evaluate: evaluateCommand,
};

const HELP = 'Print this help.';

const EXAMPLES = `
Examples:
  bila demo                              watch it work on a simulated crowd
  bila aggregate votes.csv > labels.csv  a label for each task of a file
  bila serve --state ./state             take votes over HTTP
  bila serve --brokers localhost:9092    take votes from Kafka

Settings come from flags, then BILA_* variables, then a YAML file (--config).
Results go to standard output, progress and logs to standard error.
Exit status: 0 for success, 2 for bad usage or input, 1 for any other failure.`;

/** If the first argument names a command, only that one is set up, which is quicker. */
export function program(firstArgument = ''): Command {
  const bila = new Command('bila')
    .description('Turns noisy votes into labels, and says how good each worker is.')
    .version(VERSION, '-V, --version', 'Print the version.')
    .helpOption('-h, --help', HELP)
    .helpCommand('help [command]', 'Print the help of a command.')
    .addHelpText('after', EXAMPLES)
    .showHelpAfterError('Run "bila --help" for the commands.')
    .exitOverride();
  const wanted = Object.hasOwn(COMMANDS, firstArgument) ? [COMMANDS[firstArgument]] : Object.values(COMMANDS);
  for (const create of wanted) {
    const command = create().helpOption('-h, --help', HELP).exitOverride();
    bila.addCommand(command.showHelpAfterError(`Run "bila ${command.name()} --help" for its options.`));
  }
  return bila;
}
