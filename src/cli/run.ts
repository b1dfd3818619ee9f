import { CommanderError } from 'commander';
import { InputError } from '../messages/errors.js';
import { printable } from './terminal/log.js';
import { program } from './program.js';

/** Says what went wrong, and gives the exit status. */
function report(error: unknown): number {
  // Commander has printed its own message, or the help that was asked for.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  if (isClosedPipe(error)) return 0;
  const debugging =
    process.env.BILA_LOG_LEVEL === 'debug' || /--log-level[ =]debug/.test(process.argv.join(' '));
  const text =
    error instanceof Error ? (debugging && error.stack) || error.message || error.name : String(error);
  process.stderr.write(`error: ${printable(text)}\n`);
  return error instanceof InputError ? 2 : 1;
}

let readerLeft = false;

/** A reader such as `head` has all that it wants. A broken connection has the same code, and is a failure. */
function isClosedPipe(error: unknown): boolean {
  return readerLeft && (error as NodeJS.ErrnoException | undefined)?.code === 'EPIPE';
}

function exit(error: unknown): void {
  process.exit(report(error));
}

process.stdout.on('error', (error) => {
  readerLeft = true;
  exit(error);
});
// A log that nobody reads is no reason to stop.
process.stderr.on('error', () => {});
process.on('uncaughtException', exit);

try {
  await program(process.argv[2]).parseAsync();
} catch (error) {
  process.exitCode = report(error);
  // Output may still drain, but a connection that the failed command left open must not keep it alive.
  process.stdout.write('', () => process.stderr.write('', () => process.exit()));
}
