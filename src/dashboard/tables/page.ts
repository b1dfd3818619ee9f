// Searching and paging. The service runs this folder for the live page, and a saved report runs it in the browser.

export const PAGE_ROWS = 50;

export interface Page<Row> {
  rows: Row[];
  /** From 1. Past the end, it is the last. */
  page: number;
  matches: number;
  /** The project is still being read, and these are the rows of the part read so far. */
  partial?: boolean;
  /** Since the reading began. */
  ageSeconds?: number;
}

export function searched<Row>(rows: Row[], search: string, idOf: (row: Row) => string): Row[] {
  const wanted = search.trim().toLowerCase();
  return wanted === '' ? rows : rows.filter((row) => idOf(row).toLowerCase().includes(wanted));
}

export function pageOf<Row>(rows: Row[], wanted: number): Page<Row> {
  const page = Math.max(1, Math.min(wanted, Math.ceil(rows.length / PAGE_ROWS)));
  return { rows: rows.slice((page - 1) * PAGE_ROWS, page * PAGE_ROWS), page, matches: rows.length };
}
