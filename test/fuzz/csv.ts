import { strictEqual } from 'node:assert';
import { rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Input } from '../../src/formats/files/input.js';
import { InputError } from '../../src/messages/errors.js';

const PATH = join(tmpdir(), `bila-fuzz-${process.pid}.csv`);
const HEADERS = ['task,worker,label\n', 'label;task;worker\r\n', 'worker\tlabel\ttask\n', ''];

/** The first byte picks the header and the options. */
export function seeds(): Buffer[] {
  const rows = 't1,a,x\nt1,b,1.0\nt2, a,é\n"t,3",b,x\ntask,worker,label\n\nt4,c,y\n';
  return [
    `\0${rows}`,
    `\x04${rows}`,
    `\x01${rows.replaceAll(',', ';')}`,
    `\x02${rows.replaceAll(',', '\t')}`,
  ].map((text) => Buffer.from(text));
}

async function read(options: object): Promise<string> {
  const input = new Input({ votes: [PATH] }, options);
  const votes = [];
  try {
    for await (const { columns, votes: objects = [] } of input.chunks()) {
      votes.push(...objects);
      for (const row of columns?.task.codes.keys() ?? []) {
        const [task, worker, label] = [columns.task, columns.worker, columns.label].map(
          ({ values, codes }) => values[codes[row]],
        );
        votes.push({ task, worker, label });
      }
    }
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return error.message;
  }
  return JSON.stringify([votes, input.summary()]);
}

/** The fast path reads a file as the ordinary one does. */
export async function fuzz(bytes: Buffer): Promise<void> {
  writeFileSync(PATH, Buffer.concat([Buffer.from(HEADERS[(bytes[0] ?? 0) % 4]), bytes.subarray(1)]));
  const options = { chunkItems: 3, classes: bytes[0] & 4 ? ['x', '1'] : undefined };
  try {
    strictEqual(await read({ ...options, columns: true }), await read(options));
  } finally {
    rmSync(PATH);
  }
}
