import { Unzip, type UnzipFileInfo, UnzipInflate, unzipSync } from 'fflate';
import type { FileReport } from '../file-report.js';

/** The most that is held in memory at once of a workbook, a Parquet row group or an Avro block. */
export const MOST_UNPACKED = 200 << 20;
/** A sheet is held as a rectangle, however few of its cells are filled. */
const MOST_CELLS = 30_000_000;
/** Deflate unpacks to at most about a thousand times its size. */
const STEP = 1 << 13;

export function tooLarge(
  what: string,
  report: FileReport,
  remedy = 'save it as CSV, which may be of any size',
): Error {
  return report.error(`${what} unpacks to more than the limit of ${MOST_UNPACKED >> 20} MB; ${remedy}`);
}

/** Throws if a workbook is past a limit, without holding any of it. Its index may be wrong, so its parts are unpacked too. */
export function checkUnpackedSize(zip: Buffer, report: FileReport): void {
  let [declared, unpacked, cells] = [0, 0, 0];
  const isParsed = (name: string): boolean => /\.(xml|rels)$/.test(name);
  const filter = ({ name, originalSize }: UnzipFileInfo): boolean => {
    if (isParsed(name)) declared += originalSize;
    return false;
  };
  unzipSync(zip, { filter });
  if (declared > MOST_UNPACKED) throw tooLarge('this workbook', report);

  let failure: Error | undefined;
  const unzip = new Unzip((part) => {
    if (!isParsed(part.name)) return;
    let [rows, columns, tail] = [0, 0, ''];
    part.ondata = (error, data) => {
      failure ??= error ?? undefined;
      if (failure || (unpacked += data.length) > MOST_UNPACKED) return;
      const text = tail + Buffer.from(data.buffer, data.byteOffset, data.length).toString('latin1');
      cells -= rows * columns;
      for (const [, letters, digits] of text.matchAll(/ r=["']([A-Z]*)(\d+)["']/g)) {
        rows = Math.max(rows, Number(digits));
        columns = Math.max(columns, 1, columnNumber(letters));
      }
      cells += rows * columns;
      tail = text.slice(-24);
    };
    part.start();
  });
  unzip.register(UnzipInflate);
  for (let at = 0; at < zip.length; at += STEP) {
    unzip.push(zip.subarray(at, at + STEP), at + STEP >= zip.length);
    if (failure) throw failure;
    if (unpacked > MOST_UNPACKED) throw tooLarge('this workbook', report);
    if (cells > MOST_CELLS) {
      throw report.error(
        `its sheets span more than the limit of ${MOST_CELLS / 1e6} million cells; delete the far ones, or save it as CSV`,
      );
    }
  }
}

function columnNumber(letters: string): number {
  let number = 0;
  for (let at = 0; at < letters.length; at++) number = 26 * number + letters.charCodeAt(at) - 64;
  return number;
}
