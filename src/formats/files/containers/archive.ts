import { readFileSync } from 'node:fs';
import { type UnzipFileInfo, unzipSync } from 'fflate';
import { InputError } from '../../../messages/errors.js';
import { FileReport } from '../file-report.js';
import { MOST_UNPACKED, tooLarge } from './unpacked-size.js';

/** Workbooks and other documents are zip files too. */
const OF_DOCUMENT = /^(\[Content_Types\]\.xml|mimetype|xl\/.*\.xml)$/;
const NO_DATA = /\/$|(^|\/)(\.|__MACOSX\/|(readme|licen[cs]e)[^/]*$)/i;

/** The files in a zip file, in the order of their names, or undefined if it is a document. */
export function filesInZip(path: string): [name: string, bytes: Buffer][] | undefined {
  const report = new FileReport(path);
  const zip = readFileSync(path);
  const index: UnzipFileInfo[] = [];
  try {
    unzipSync(zip, { filter: (file) => index.push(file) < 0 });
  } catch {
    // It may be a damaged workbook, whose reader says more.
    return undefined;
  }
  if (index.some(({ name }) => OF_DOCUMENT.test(name))) return undefined;
  const files = index.filter(({ name }) => !NO_DATA.test(name));
  if (files.length === 0) throw report.error('this zip file holds no file of data');
  if (files.reduce((sum, { originalSize }) => sum + originalSize, 0) > MOST_UNPACKED)
    throw tooLarge('this zip file', report, 'unzip it');
  try {
    const unzipped = unzipSync(zip, { filter: ({ name }) => !NO_DATA.test(name) });
    return Object.keys(unzipped)
      .sort()
      .map((name) => [name, Buffer.from(unzipped[name])]);
  } catch (cause) {
    throw new InputError(`${path}: this zip file cannot be unpacked (${(cause as Error).message}).`, {
      cause,
    });
  }
}
