import { bareName } from '../layouts/column-names.js';
import { NO_COLUMN } from '../layouts/column-roles.js';
import type { Header } from '../layouts/header.js';
import { rowsOfWorkers } from '../layouts/tables/worker-rows.js';
import type { TablePlatform } from './platform.js';

const OWN_COLUMNS =
  /^((Start|End|Recorded) ?Date|Status|IP ?Address|Progress|Duration.*|Finished|Response ?(Id|Set|Type)|Name|Email ?Address|Recipient.*|External.*|Location.*|Distribution ?Channel|User ?Language|Q_\D.*|SC\d+|.*_(DO(_.*)?|TEXT|(First|Last) Click|Page Submit|Click Count))$/i;
/** Previews, tests and spam, in words and as the numbers of a numeric export. */
const NOT_REAL = /preview|test|spam|^(1|2|8|9|12|17)$/i;

/**
 * A respondent a row. Under the names stand a row of the questions' wording and, but in old exports, one of their ids.
 * People often delete the names and keep the wording.
 */
export const qualtrics: TablePlatform = {
  name: 'Qualtrics export',
  wrote: (header) =>
    columnOf(header, 'responseid') !== NO_COLUMN &&
    columnOf(header, 'startdate', 'recordeddate', 'progress', 'finished') !== NO_COLUMN &&
    (['task', 'worker', 'label'] as const).some((role) => header.candidates(role).length === 0),
  reader(header, reading) {
    const [id, status] = [columnOf(header, 'responseid'), columnOf(header, 'status', 'responsetype')];
    const date = columnOf(header, 'startdate', 'recordeddate', 'progress');
    // The wording is in the account's language, so it is known by having words in place of a date.
    const isHeading = (cells: readonly unknown[]): boolean =>
      /^Response ?ID$|^\{"ImportId"/i.test(header.text(cells, id)) || /^\D+$/.test(header.text(cells, date));
    const isReal = (cells: readonly unknown[]): boolean => !NOT_REAL.test(header.text(cells, status));
    header.narrow((cells) => !isHeading(cells) && isReal(cells));
    header.use(status, 'marks previews and spam');
    const questions = header.where((name) => !OWN_COLUMNS.test(name));
    const read = rowsOfWorkers(header, header.findOr('worker', id), questions, reading);
    return (cells) => {
      if (isHeading(cells)) return;
      if (isReal(cells)) read(cells);
      else reading.skip('a preview, a test or spam');
    };
  },
};

function columnOf(header: Header, ...names: string[]): number {
  return header.where((name) => names.includes(bareName(name))).at(0) ?? NO_COLUMN;
}
