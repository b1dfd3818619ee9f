// Whether a program that read a release's output still finds its columns and fields. Figures may differ.

const typeOf = (value: unknown): string => (Array.isArray(value) ? 'list' : typeof value);

/** Items of one list are alike, but for records of different types and alerts of different kinds. */
const sortOf = (item): string => (item?.evidence ? item.kind : (item?.type ?? ''));

/** What `earlier` has and `later` lacks, has moved, or gives another type. */
export function lostFields(earlier, later, path = ''): string[] {
  if (earlier === null || later === null) return [];
  if (typeOf(earlier) !== typeOf(later)) return [`${path} was ${typeOf(earlier)}, and is ${typeOf(later)}`];
  if (typeof earlier !== 'object') return [];
  if (Array.isArray(earlier)) {
    const [before, now] = [earlier, later].map((list) => new Map(list.map((item) => [sortOf(item), item])));
    return [...before].flatMap(([sort, item]) => lostFields(item, now.get(sort) ?? null, `${path}[${sort}]`));
  }
  const fields = Object.keys(earlier);
  const kept = Object.keys(later).filter((field) => fields.includes(field));
  if (kept.join() !== fields.join()) return [`${path} had ${fields}, and of those has ${kept}`];
  return fields.flatMap((field) => lostFields(earlier[field], later[field], `${path}.${field}`));
}

/** The same for JSON, JSON Lines, CSV and aligned tables. A column keeps its place, so a new one goes last. */
export function lostInText(earlier: string, later: string): string[] {
  if (earlier !== '' && later === '') return ['nothing is printed'];
  if (/^[[{]/.test(earlier)) return lostFields(valuesIn(earlier), valuesIn(later));
  const [before, now] = [earlier, later].map(columnsIn);
  return before.every((name, at) => now[at] === name) ? [] : [`the columns were ${before}, and are ${now}`];
}

function valuesIn(text: string): unknown[] {
  return text
    .trim()
    .split(/(?<=^[\]}]|^[[{].*[\]}])\n/m)
    .map((value) => JSON.parse(value));
}

function columnsIn(text: string): string[] {
  const header = /^(task|worker),.*|^data set {2,}.*/m.exec(text)?.[0];
  return header?.trim().split(/,| {2,}/) ?? [];
}
