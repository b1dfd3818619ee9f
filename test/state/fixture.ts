// State as a release wrote it, in test/state/fixtures/VERSION. `npm run pin:state` makes that of this version.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { root } from '../../scripts/workspace.js';
import type { Chunk } from '../../src/messages/chunk.js';
import type { LabelRecord, WorkerRecord } from '../../src/messages/records.js';

export type Published = Partial<Omit<LabelRecord, 'type'> & Omit<WorkerRecord, 'type'>> & { type: string };

/** The chunks that the state is the fold of, and those that follow. After each list, the records that the release had. */
export interface Story {
  before: Chunk[];
  opened: Published[];
  after: Chunk[];
  ended: Published[];
}

/** A committed record. Its value is in base64. */
export interface TopicRecord {
  partition: number;
  offset: number;
  key: string | null;
  value: string | null;
  headers: Record<string, string>;
}

export interface Topics {
  prefix: string;
  /** The number of records in each partition of the input. */
  input: number[];
  /** As compaction leaves it before it drops tombstones. */
  state: TopicRecord[];
  routed: TopicRecord[];
}

type File = 'story.json' | 'topics.json' | 'state.mdb';

const folder = join(root, 'test/state/fixtures');

/** Oldest first. */
export function releases(): string[] {
  return readdirSync(folder).sort(new Intl.Collator('en', { numeric: true }).compare);
}

export function readFixture(release: string, file: File): Buffer {
  return gunzipSync(readFileSync(join(folder, release, `${file}.gz`)));
}

export function writeFixture(release: string, file: File, content: Buffer | string): void {
  mkdirSync(join(folder, release), { recursive: true });
  writeFileSync(join(folder, release, `${file}.gz`), gzipSync(content, { level: 9 }));
}

export const storyOf = (release: string): Story => JSON.parse(String(readFixture(release, 'story.json')));

export const topicsOf = (release: string): Topics => JSON.parse(String(readFixture(release, 'topics.json')));

export async function post(url: string, chunks: object[]): Promise<void> {
  for (const chunk of chunks) {
    const answer = await fetch(`${url}/v1/chunks`, { method: 'POST', body: JSON.stringify(chunk) });
    const text = await answer.text();
    if (!answer.ok || JSON.parse(text).rejected.length > 0) throw new Error(`A chunk was rejected: ${text}`);
  }
}

/** The current records of one project. */
export async function recordsAt(url: string, project: string): Promise<Published[]> {
  const lines = await (await fetch(`${url}/v1/records?project=${encodeURIComponent(project)}`)).text();
  return lines
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}

/** The projects that the chunks leave standing. */
export function projectsOf(chunks: Chunk[]): string[] {
  const last = new Map(chunks.map((chunk) => [chunk.project, chunk]));
  return [...last.values()].filter((chunk) => !chunk.delete).map(({ project }) => project);
}
