import { InputError } from '../../messages/errors.js';
import type { RecordKey } from '../../messages/records.js';
import { counted } from '../../messages/wording.js';
import { DecodeError } from '../../formats/decode-error.js';
import { Decoder } from '../../formats/decoder.js';
import { parseJson } from '../../formats/json.js';
import type { Log } from '../../service/log.js';
import type { Backoff } from '../../service/remote/backoff.js';
import type { Entry, Selection } from '../../service/remote/remote.js';
import { openRegistry } from '../registry/registry.js';
import { type KafkaSettings, ROLE_OF, topicNames } from '../settings.js';
import type { StoredRecord } from '../transport.js';
import { placeOf, Tail } from './tail.js';

/** What the output topics hold. A record that cannot be read is reported, and is an error once all else is out. */
export async function* readKafka(
  settings: KafkaSettings,
  { types, follow }: Selection,
  backoff: Backoff,
  log: Log,
): AsyncGenerator<Entry[]> {
  const names = topicNames(settings);
  const topics = [...new Set(types.map((type) => names[ROLE_OF[type]]))];
  const decoder = new Decoder({ lookup: openRegistry(settings, log)?.lookup ?? needRegistry });
  let unreadable = 0;
  for await (const { records, ...place } of new Tail(settings, backoff, log).read(topics, follow)) {
    const entries: Entry[] = [];
    for (const record of records) {
      try {
        entries.push(await entryOf(record, decoder));
      } catch (error) {
        if (!(error instanceof DecodeError)) throw error;
        unreadable++;
        log.warn(`${placeOf({ ...place, offset: record.offset })} is skipped: ${error.message}`);
      }
    }
    yield entries;
  }
  if (unreadable > 0) throw new Error(`${counted(unreadable, 'record')} could not be read.`);
}

async function entryOf({ key, value, fault }: StoredRecord, decoder: Decoder): Promise<Entry> {
  if (fault) throw new DecodeError(fault.message);
  if (value) return decoder.record(value);
  const parts = parseJson(String(key));
  if (Array.isArray(parts) && parts.length === 3) return { type: 'removed', key: parts as RecordKey };
  throw new DecodeError('it is a tombstone whose key is not [type, project, id]');
}

function needRegistry(): never {
  throw new InputError('The records are framed for a schema registry. Name it with --registry-url.');
}
