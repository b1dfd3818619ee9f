import type { Chunk } from '../../src/messages/chunk.js';

export const chunksIn = (text: string): Chunk[] =>
  text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

/** One list of all the chunks of an export. */
export const itemsIn = (text: string, list: string) => chunksIn(text).flatMap((chunk) => chunk[list] ?? []);

/** All that an export says, in no order: a chunk's gold goes in before its votes, which moves those tasks forward. */
export const contentOf = (text: string): string[] =>
  chunksIn(text)
    .flatMap(({ project, ...fields }) =>
      Object.entries(fields).flatMap(([key, value]) =>
        (key === 'classes' ? [value] : [value].flat()).map((item) => JSON.stringify([project, key, item])),
      ),
    )
    .sort();

/** The share of two services' labels that are the same, or for numbers and scores nearly so. */
export async function labelAgreement(apis, project: string): Promise<number> {
  const [before, after] = await Promise.all(
    apis.map(async (api) => {
      const records = chunksIn((await api.get(`/v1/records?project=${project}`)).text);
      return new Map(records.filter(({ type }) => type === 'label').map((label) => [label.task, label]));
    }),
  );
  const area = ({ boxes }) => boxes.reduce((sum, { width, height }) => sum + width * height, 0);
  const isSame = (one, other): boolean => {
    if (!other || one.votes !== other.votes) return false;
    if (one.low !== undefined)
      return Math.abs((one.score ?? one.value) - (other.score ?? other.value)) <= (one.high - one.low) / 4;
    if (one.boxes)
      return one.boxes.length === other.boxes.length && Math.abs(area(one) - area(other)) <= 0.1 * area(one);
    if (one.polygons)
      return Math.abs(areaOf(one.polygons) - areaOf(other.polygons)) <= 0.1 * areaOf(one.polygons);
    return one.label === other.label;
  };
  const same = [...before].filter(([task, label]) => isSame(label, after.get(task)));
  return same.length / Math.max(before.size, after.size);
}

function areaOf(rings: number[][]): number {
  const twice = (ring: number[]): number =>
    ring.reduce(
      (sum, x, at) => (at % 2 ? sum : sum + x * (ring[(at + 3) % ring.length] - ring.at(at - 1)!)),
      0,
    );
  return rings.reduce((sum, ring) => sum + Math.abs(twice(ring)) / 2, 0);
}
