import { once } from 'node:events';
import {
  closeSync,
  fsyncSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '../../messages/errors.js';
import { fileError } from '../../formats/files/bytes.js';
import { printable } from './log.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const BLOCK_CHARACTERS = 1 << 16;

/** Where results go. A file appears whole at `commit`, or not at all. */
export interface Output {
  readonly isFile: boolean;
  write(text: string | Uint8Array): Promise<void>;
  commit(): void;
  /** Does nothing after `commit`. */
  discard(): void;
}

/** The path of an output, and the flag that gave it. */
export interface Destination {
  flag: string;
  path: string;
}

const standardOutput: Output = {
  isFile: false,
  async write(text) {
    const shown = process.stdout.isTTY && typeof text === 'string' ? printable(text) : text;
    if (!process.stdout.write(shown)) await once(process.stdout, 'drain');
  },
  commit() {},
  discard() {},
};

/** No path, or `-`, is standard output. */
export function openOutput(path: string | undefined): Output {
  if (path === undefined || path === '-') return standardOutput;
  try {
    return openFile(path);
  } catch (error) {
    throw fileError(error, 'write', path);
  }
}

/** Writes many small texts as a few large ones. */
export async function writeAll(output: Output, texts: Iterable<string>): Promise<void> {
  let block = '';
  for (const text of texts) {
    block += text;
    if (block.length < BLOCK_CHARACTERS) continue;
    await output.write(block);
    block = '';
  }
  if (block !== '') await output.write(block);
}

function openFile(path: string): Output {
  const existing = statSync(path, { throwIfNoEntry: false });
  // A device or a pipe is written in place, and a link keeps pointing to its file.
  const inPlace = existing !== undefined && !existing.isFile();
  const target = existing && !inPlace ? realpathSync(path) : path;
  const draft = inPlace ? path : join(dirname(target), `.bila-${process.pid}-${basename(target).slice(-60)}`);
  const descriptor = openSync(draft, inPlace ? 'w' : 'wx', existing?.mode);
  let isOpen = true;
  const discard = (): void => {
    process.off('exit', discard);
    for (const signal of SIGNALS) process.off(signal, interrupt);
    if (isOpen) closeSync(descriptor);
    isOpen = false;
    if (!inPlace) rmSync(draft, { force: true });
  };
  const interrupt = (signal: NodeJS.Signals): void => {
    discard();
    process.kill(process.pid, signal);
  };
  process.on('exit', discard);
  for (const signal of SIGNALS) process.on(signal, interrupt);
  return {
    isFile: true,
    async write(text) {
      writeFileSync(descriptor, text);
      // Lets a signal be heard.
      await new Promise(setImmediate);
    },
    commit() {
      if (!inPlace) {
        fsyncSync(descriptor);
        renameSync(draft, target);
      }
      discard();
    },
    discard,
  };
}

/** Throws if an output is an input or another output, under whatever name. */
export function refuseOverwrites(inputs: string[], outputs: Destination[]): void {
  const taken = new Map(
    inputs.map((path) => [identityOf(path === '-' ? '/dev/stdin' : path), `the input ${path}`]),
  );
  for (const { flag, path } of outputs) {
    // A shell may have sent standard output to one of the inputs.
    const identity = path === '-' ? (identityOf('/dev/stdout') ?? path) : identityOf(path);
    if (!identity) continue;
    const other = taken.get(identity);
    if (other?.startsWith('the output') && path === '-') {
      throw new InputError(
        `${flag} - needs standard output, which is taken. Send the labels to a file with --out.`,
      );
    }
    if (other)
      throw new InputError(
        `${path === '-' ? 'Standard output' : `${flag} ${path}`} would overwrite ${other}. Name another file.`,
      );
    taken.set(identity, `the output of ${flag}`);
  }
}

/** Undefined for a device or a pipe, which can be shared. */
function identityOf(path: string): string | undefined {
  try {
    const stats = statSync(path, { bigint: true });
    return stats.isFile() || stats.isDirectory() ? `${stats.dev}:${stats.ino}` : undefined;
  } catch {
    return resolve(path);
  }
}
