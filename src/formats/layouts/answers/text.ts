import { textOfCell } from '../../csv.js';

import { bareName } from '../column-names.js';

import { answerColumn, differsOnTask, labelColumns, oneCell, otherColumns } from './columns.js';
import type { AnswerFormat } from './format.js';

const OWN = /^(transcript|transcription|translation|text)$/;

export const textFormat: AnswerFormat = {
  noun: 'free text',
  usual: 'text',
  nothing: '',
  isPlain: true,
  columns(header, reading) {
    const [task] = header.candidates('task');
    const named = header.where((name) => OWN.test(bareName(name))).filter((column) => column !== task);
    // `text` is as often what the task showed, which is the same for every worker.
    const isText = (column: number): boolean => bareName(header.names[column]) === 'text';
    const varies = (column: number): boolean => differsOnTask(header, column);
    const labels = labelColumns(header, reading);
    const ranked = [...named.filter((column) => !isText(column)), ...labels, ...named.filter(isText)];
    const likely = [...named, ...labels].find(varies) ?? (reading.role === 'votes' ? ranked : named).at(0);
    const column = answerColumn(header, reading, likely);
    if (column === undefined) return undefined;
    const rivals = otherColumns(header, [column]);
    const isSaid = isText(column)
      ? varies(column) || rivals.length === 0
      : varies(column) || !rivals.some(varies);
    return { ...oneCell(header, column, ''), areNamed: named.includes(column) && isSaid };
  },
  // Label Studio's text area gives a list of what was entered.
  fields: (value) => ({
    text: Array.isArray(value) ? value.join(' ') : typeof value === 'string' ? textOfCell(value) : value,
  }),
};
