import { rowsOfWorkers } from '../layouts/tables/worker-rows.js';
import type { TablePlatform } from './platform.js';

const OWN_COLUMNS =
  /^(StartDate|EndDate|Status|IPAddress|Progress|Duration.*|Finished|RecordedDate|Response(Id|Set)|Recipient.*|External.*|Location.*|DistributionChannel|UserLanguage|Q_\D.*|SC\d+|.*_(DO(_.*)?|TEXT|(First|Last) Click|Page Submit|Click Count))$/i;
/** Previews, tests and spam, in words and as the numbers of a numeric export. */
const NOT_REAL = /preview|test|spam|^(1|2|8|9|12|17)$/i;

/** A respondent a row. Under the names stand a row of the questions' wording and, but in old exports, one of their ids. */
export const qualtrics: TablePlatform = {
  name: 'Qualtrics export',
  wrote: (header) =>
    header.has('ResponseId') &&
    ['StartDate', 'RecordedDate', 'Progress', 'Finished'].some((name) => header.has(name)) &&
    header.candidates('worker').length *
      header.candidates('label').length *
      header.candidates('task').length ===
      0,
  reader(header, reading) {
    const [id, status] = [header.named('ResponseId'), header.named('Status')];
    const isHeading = (cells: readonly unknown[]): boolean =>
      /^Response ?ID$|^\{"ImportId"/i.test(header.text(cells, id));
    const isReal = (cells: readonly unknown[]): boolean => !NOT_REAL.test(header.text(cells, status));
    header.narrow((cells) => !isHeading(cells) && isReal(cells));
    header.use(status, 'marks previews and spam');
    const read = rowsOfWorkers(
      header,
      header.findOr('worker', id),
      header.where((name) => !OWN_COLUMNS.test(name)),
      reading,
    );
    return (cells) => {
      if (isHeading(cells)) return;
      if (isReal(cells)) read(cells);
      else reading.skip('a preview, a test or spam');
    };
  },
};
