const NEEDS_CARE = /^[\s=+\-@＝＋－＠]|[",;\t\r\n]|\s$/;
const FORMULA_START = /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/;
const SIGNED_NUMBER = /^[+-](\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

/** A cell that no spreadsheet runs as a formula (OWASP's advice on CSV injection). Signed numbers stay numbers. */
export function csvCell(text: string): string {
  if (!NEEDS_CARE.test(text) || SIGNED_NUMBER.test(text)) return text;
  const safe = FORMULA_START.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]|^\s|\s$/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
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
