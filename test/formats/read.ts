import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'vitest';
import { aggregateCommand } from '../../src/cli/aggregate/command.js';
import { Input } from '../../src/formats/files/input.js';
import { InputError } from '../../src/messages/errors.js';
import { scratchFolder } from '../support/processes.js';

export const fixture = (name) => join(import.meta.dirname, 'fixtures', name);

/** Writes a file in a scratch folder, and gives its path. */
export function saved(content, name = 'input') {
  const path = join(scratchFolder(), name);
  writeFileSync(path, content);
  return path;
}

/** All that some files hold, list by list. `said` has each vote as `task|worker|label`. */
export async function readFiles(files, options = {}) {
  const input = new Input(files, options);
  const chunks = [];
  for await (const chunk of input.chunks()) chunks.push(chunk);
  const all = (list) => chunks.flatMap((chunk) => chunk[list] ?? []);
  return {
    chunks,
    ...Object.fromEntries(['votes', 'gold', 'audits', 'predictions'].map((list) => [list, all(list)])),
    said: all('votes').map(({ task, worker, label }) => `${task}|${worker}|${label}`),
    summary: input.summary().join('\n'),
  };
}

export const read = (content, options = {}) => readFiles({ votes: [saved(content)] }, options);

/** Writes files in one scratch folder, and gives their paths. */
export function savedAll(files) {
  const folder = scratchFolder();
  return Object.entries(files).map(([name, content]) => {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
    return join(folder, name);
  });
}

/** Reads one file, or several by name, with flags as they are typed after `bila aggregate`. */
export function readWith(files, flags = '') {
  const words = Array.from(
    flags.matchAll(/"([^"]*)"|'([^']*)'|\S+/g),
    ([bare, double, single]) => double ?? single ?? bare,
  );
  const options = aggregateCommand()
    .exitOverride()
    .configureOutput({ writeErr: () => {} });
  expect(options.parseOptions(words)).toEqual({ operands: [], unknown: [] });
  const paths = savedAll(typeof files === 'string' || files instanceof Uint8Array ? { input: files } : files);
  return readFiles({ votes: paths }, { ...options.opts(), takesProjects: true });
}

/** The message with which a reading stops, and what each line of its advice gives when it is followed. */
export async function refusal(files, flags = '') {
  const error = await readWith(files, flags).then(
    ({ summary }) => summary,
    (error) => error,
  );
  expect(error).toBeInstanceOf(InputError);
  const followed = {};
  for (const [, advice] of error.message.matchAll(/^ {2}(--.*?)(?: {3}|$)/gm)) {
    followed[advice] = await readWith(files, `${flags} ${advice}`);
    expect(followed[advice].votes.length).toBeGreaterThan(0);
  }
  return { message: error.message, followed };
}
