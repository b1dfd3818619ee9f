export type Column = Uint8Array | Int32Array | Float32Array | Float64Array;

/**
 * A table: typed arrays of one length, by name. A row is an integer id, and a new one is all zeros. Each table is a
 * class, since V8 compiles all that reads an object literal again when the literal is made a second time.
 */
export type Columns<T> = Record<keyof T, Column>;

/** A copy of `array` with room for at least `length` numbers. Doubling keeps repeated growth linear. */
export function grown<T extends Column>(array: T, length: number): T {
  const copy = new (array.constructor as new (length: number) => T)(Math.max(length, 2 * array.length));
  copy.set(array);
  return copy;
}

/** Replaces each column with a longer one, so a column must not be held across a call that adds a row. */
export function growColumns<T extends Columns<T>>(columns: T, rows: number): void {
  for (const name in columns) columns[name] = grown(columns[name], rows);
}

export function clearRow<T extends Columns<T>>(columns: T, row: number): void {
  for (const name in columns) columns[name][row] = 0;
}

/** Some of a row's cells, to be stored. NaN stands for "none", and is stored as null, which is shorter. */
export function saveRow<T extends Columns<T>>(
  columns: T,
  names: readonly (keyof T)[],
  row: number,
): (number | null)[] {
  return names.map((name) => (Number.isNaN(columns[name][row]) ? null : columns[name][row]));
}

export function loadRow<T extends Columns<T>>(
  columns: T,
  names: readonly (keyof T)[],
  row: number,
  cells: readonly (number | null)[],
): void {
  names.forEach((name, at) => (columns[name][row] = cells[at] ?? NaN));
}

/** V8 keeps a whole input buffer alive for a slice of 13 characters or more. This copies the slice out. */
export function detached(id: string): string {
  return id.length < 13 ? id : (' ' + id).slice(1);
}
