// How one kind of answer is written in files. A layout finds the cells, and the kind's format says what they mean.
import type { Fields } from '../../checks/field.js';
import type { Doubt } from '../../doubts/doubt.js';
import type { Seen } from '../../doubts/evidence.js';
import type { ReadOptions } from '../../files/options.js';
import type { Header } from '../header.js';
import type { ReadingState } from '../../reading/reading-state.js';

export interface AnswerFormat {
  /** As in "its answers are ...". */
  noun: string;
  /** The columns that hold it, for a message to a table that lacks them. */
  usual: string;
  /** Where a table with a vote a row has such answers, if it can have them. */
  columns(header: Header, reading: ReadingState): AnswerColumns | undefined;
  /** The fields of a vote, still unchecked, from a cell, a JSON value or a tool's reply. Throws `DecodeError`. */
  fields(value: unknown, options: ReadOptions): Fields;
  /** The answer "nothing here", if the kind has one. */
  nothing?: unknown;
  /** Whether an answer is about the whole task, and may so stand in any cell that a class could. */
  isPlain?: boolean;
  /** What the answers to one question have in common, if that is not their words. */
  partsIn?(cell: string): string[];
  /** What shows that votes which were read as classes are of this kind. */
  shownBy?(votes: Seen[], options: ReadOptions): Sign | undefined;
  /** A doubt about how votes of this kind were read. */
  doubt?(votes: Seen[], options: ReadOptions): Doubt | undefined;
}

export interface AnswerColumns {
  columns: number[];
  /** What `fields` takes, or undefined if the row has no answer. */
  valueOf(cells: readonly unknown[]): unknown;
  /** The same for a column of gold, where that needs more of the row than its own cell. */
  goldOf?(cells: readonly unknown[], column: number): unknown;
  /** Whether their names say the kind, so that it needs no flag. */
  areNamed?: boolean;
  /** Whether a row has only a part of its worker's answer, such as one box. */
  areParts?: boolean;
  /** Whether a row needs no task. */
  needNoTask?: boolean;
}

export interface Sign {
  seen: string;
  /** Whether the file leaves no other reading. */
  isSure: boolean;
  /** Whether classes may look just so. They then stay classes, as in release 0.1.0, and a note names the flags. */
  isHint?: boolean;
  /** Further flags that the reading then needs. */
  options?: ReadOptions;
}
