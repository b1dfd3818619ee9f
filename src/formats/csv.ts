const NEEDS_CARE = /^[\s=+\-@＝＋－＠]|[",;\t\r\n]|\s$/;
const FORMULA_START = /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/;
const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
/** A formula behind any number of apostrophes. */
const GUARDED = /^'*(\s*[=+\-@＝＋－＠]|[\t\r\n])/;

/** A cell that no spreadsheet runs as a formula (OWASP's advice on CSV injection). Signed numbers stay numbers. */
export function csvCell(text: string): string {
  return NEEDS_CARE.test(text) ? quoted(guarded(text)) : text;
}

export function guarded(text: string): string {
  return FORMULA_START.test(text) && !NUMBER.test(text) ? `'${text}` : text;
}

export function quoted(text: string): string {
  return /[",;\t\r\n]|^\s|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** As safe as `csvCell`, and `textOfCell` undoes it: a text that only looks guarded gets one more apostrophe too. */
export function textCell(text: string): string {
  return quoted(needsGuard(text) ? `'${text}` : text);
}

/** The text that `textCell` wrote, from the cell as a reader of CSV gives it. */
export function textOfCell(cell: string): string {
  return cell.startsWith("'") && needsGuard(cell.slice(1)) ? cell.slice(1) : cell;
}

/** A list of numbers, such as a polygon that starts left of the picture, can run nothing. */
function needsGuard(text: string): boolean {
  return GUARDED.test(text) && !text.split(/[ |]/).every((part) => NUMBER.test(part));
}

/** Names joined by `|`. Within a name, that is written `\|`. */
export function listCell(names: readonly string[]): string {
  return names.map((name) => name.replace(/\||\\(?=[\\|]|$)/g, '\\$&')).join('|');
}

export function listOfCell(cell: string): string[] {
  return (cell.match(/(?:\\[\\|]|[^|])+/g) ?? []).map((name) => name.replace(/\\([\\|])/g, '$1'));
}

export function csvRow(cells: readonly string[]): string {
  return `${cells.map(csvCell).join(',')}\n`;
}

const [COMMA, POINT, ZERO] = [...',.0'].map((character) => character.charCodeAt(0));

/** One line of CSV after another, as bytes. Joining one from strings costs several times as much. */
export class CsvLine {
  #bytes = Buffer.allocUnsafe(1024);
  #length = 0;

  text(text: string): void {
    const bytes = this.#withRoom(3 * text.length);
    let at = 0;
    for (; at < text.length && text.charCodeAt(at) < 128; at++)
      bytes[this.#length + at] = text.charCodeAt(at);
    this.#length += at < text.length ? bytes.write(text, this.#length) : at;
  }

  /** A comma, and a number from 0 to 1 with six decimals. */
  probability(millionths: number): void {
    const bytes = this.#withRoom(9);
    const start = this.#length;
    let left = millionths | 0;
    for (let at = start + 8; at > start + 2; at--, left = (left / 10) | 0) bytes[at] = ZERO + (left % 10);
    bytes[start] = COMMA;
    bytes[start + 1] = ZERO + left;
    bytes[start + 2] = POINT;
    this.#length += 9;
  }

  take(): string {
    const text = this.#bytes.toString('utf8', 0, this.#length);
    this.#length = 0;
    return text;
  }

  #withRoom(bytes: number): Buffer {
    const needed = this.#length + bytes;
    if (needed > this.#bytes.length) this.#bytes = Buffer.concat([this.#bytes], 2 * needed);
    return this.#bytes;
  }
}
