// A client of Confluent's schema registry API.
import { StopError } from '../../messages/errors.js';
import type { SchemaId } from '../../formats/decoder.js';
import { type MessageType, schemaText } from '../../formats/schemas.js';
import type { Log } from '../../service/log.js';
import type { ClientSettings } from '../client/settings.js';
import { type RegistryAnswer, RegistryHttp } from './registry-http.js';

/** The API's codes for no such subject, version or schema. A bare 404 may be a proxy's, and proves nothing. */
const NOT_FOUND: unknown[] = [40401, 40402, 40403];
const NO_ROUTE = [400, 404, 405, 501];

interface Stored {
  schema: string;
  references?: { subject: string; version: number }[] | null;
}

type ByType<T> = Partial<Record<MessageType, T>>;

/** Undefined if the settings name no registry. Every call waits while it is down, until `signal` aborts. */
export function openRegistry(settings: ClientSettings, log: Log, signal?: AbortSignal): Registry | undefined {
  const url = settings.registryUrl;
  return url === undefined ? undefined : new Registry(new RegistryHttp(url, settings, log, signal));
}

export class Registry {
  readonly #http: RegistryHttp;

  constructor(http: RegistryHttp) {
    this.#http = http;
  }

  /**
   * The decoder keeps the schemas that it gets. An unknown id is asked for each time: it may be given out next.
   * Each context of a registry has ids of its own, and the subject of `topic` tells it which is meant.
   */
  readonly lookup = async (id: SchemaId, topic?: string): Promise<string[] | undefined> => {
    if (typeof id === 'string') return this.#schemasAt(`/schemas/guids/${id}`);
    // Ids are positive 32-bit integers. A registry cannot parse any other, and would never say "no such id".
    if (id <= 0 || id >= 2 ** 31) return undefined;
    const path = `/schemas/ids/${id}`;
    const ofTopic =
      topic && (await this.#schemasAt(`${path}?subject=${encodeURIComponent(`${topic}-value`)}`));
    // Its producer may name subjects in another way.
    return ofTopic || this.#schemasAt(path);
  };

  /** A schema, after all that it refers to. */
  async #schemasAt(root: string): Promise<string[] | undefined> {
    const schemas: string[] = [];
    const seen = new Set<string>();
    const collect = async (path: string): Promise<boolean> => {
      if (seen.has(path)) return true;
      seen.add(path);
      const stored = await this.#stored(path);
      if (stored === null) return false;
      for (const { subject, version } of stored.references ?? []) {
        // A schema outlives the soft deletion of one that it refers to.
        if (!(await collect(`${subjectPath(subject)}/versions/${version}?deleted=true`))) return false;
      }
      schemas.push(stored.schema);
      return true;
    };
    return (await collect(root)) ? schemas : undefined;
  }

  /**
   * A message chooses this path, so no answer that is about the path alone may stop the service or hold it up.
   * Redpanda forbids an id that it does not have, and an older registry knows no route for GUIDs.
   */
  async #stored(path: string): Promise<Stored | null> {
    for (let isConfirmed = false; ; isConfirmed = true) {
      const answer = await this.#http.ask(path, undefined, (answer) => {
        const isAboutPath =
          answer.status === 403 || (path.startsWith('/schemas/guids/') && NO_ROUTE.includes(answer.status));
        return isAboutPath ? answer.status : readStored(answer);
      });
      if (typeof answer !== 'number') return answer;
      if (isConfirmed) return null;
      // It may have been a proxy's answer in an outage, so it is asked for again once the registry is seen to work.
      await this.#http.requireAccess();
    }
  }

  /** Takes the topic of each type of message, and gives the id of each one's schema. */
  async register(topics: ByType<string>): Promise<ByType<number>> {
    const ids: ByType<number> = {};
    for (const [type, topic] of Object.entries(topics) as [MessageType, string][]) {
      const schema = schemaText(type);
      // Two types under one subject would fail its compatibility check. This is TopicRecordNameStrategy.
      const isShared = Object.values(topics).filter((other) => other === topic).length > 1;
      ids[type] = await this.#idOf(`${topic}-${isShared ? fullName(schema) : 'value'}`, schema);
    }
    return ids;
  }

  /** It looks before it registers, so that a user who may only read can run on schemas that are there. */
  async #idOf(subject: string, schema: string): Promise<number> {
    const path = subjectPath(subject);
    const known = await this.#http.ask(path, { schema }, (answer) => readId(answer) ?? readAbsence(answer));
    if (known !== null) return known;
    return this.#http.ask(`${path}/versions`, { schema }, (answer) => {
      if (answer.status !== 409 && answer.status !== 422) return readId(answer);
      throw new StopError(
        `The schema registry at ${this.#http.url} refused the schema for the subject ${subject} ` +
          `(${String(answer.body.message)}). Use another topic, or change the subject's compatibility level.`,
      );
    });
  }
}

function subjectPath(subject: string): string {
  return `/subjects/${encodeURIComponent(subject)}`;
}

function fullName(schema: string): string {
  const { namespace, name } = JSON.parse(schema) as { namespace?: string; name: string };
  return namespace ? `${namespace}.${name}` : name;
}

function readAbsence({ status, body }: RegistryAnswer): null | undefined {
  return status === 404 && NOT_FOUND.includes(body.error_code) ? null : undefined;
}

function readStored(answer: RegistryAnswer): Stored | null | undefined {
  const { status, body } = answer;
  return status === 200 && typeof body.schema === 'string'
    ? (body as unknown as Stored)
    : readAbsence(answer);
}

function readId({ status, body }: RegistryAnswer): number | undefined {
  return status === 200 && typeof body.id === 'number' ? body.id : undefined;
}
