// Producers and consumers that share no code with the product: librdkafka, with fastavro for Avro.
import { fileURLToPath } from 'node:url';
import type { Answer, Chunk } from '../../../src/messages/chunk.js';
import type { OutputRecord } from '../../../src/messages/records.js';
import { output } from '../../support/processes.js';
import { runPython } from '../../support/python.js';
import { readTopic } from './kcat.js';

/** Its settings are text, and a known answer that is no class has an empty label. */
function forAvro({ settings, gold, audits, ...rest }: Chunk) {
  const labelled = (known?: Answer[]) => known?.map((answer) => ({ label: '', ...answer }));
  return { ...rest, settings: JSON.stringify(settings), gold: labelled(gold), audits: labelled(audits) };
}

export async function avroPeer(command: 'read' | 'write', request: object) {
  const script = fileURLToPath(new URL('avro_peer.py', import.meta.url));
  return JSON.parse(await runPython([script, command], { input: JSON.stringify(request) }));
}

export const PEERS = {
  avro: {
    write: (brokers: string[], topic: string, chunks: Chunk[]) =>
      avroPeer('write', {
        brokers,
        topic,
        chunks: chunks.map(forAvro),
      }),
    read: (brokers: string[], topic: string): Promise<OutputRecord[]> => avroPeer('read', { brokers, topic }),
  },
  json: {
    write: (brokers: string[], topic: string, chunks: Chunk[]) =>
      output('kcat', ['-P', '-b', brokers.join(), '-t', topic, '-K', '\t', '-X', 'enable.idempotence=true'], {
        input: chunks.map((chunk) => `${chunk.project}\t${JSON.stringify(chunk)}\n`).join(''),
      }),
    read: async (brokers: string[], topic: string): Promise<OutputRecord[]> =>
      (await readTopic(brokers, topic)).map(({ value }) => JSON.parse(value!)),
  },
};
