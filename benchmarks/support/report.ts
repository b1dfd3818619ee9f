import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, loadavg, totalmem } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { exclusively, filesUnder, root } from '../../scripts/workspace.js';
import { python } from './python.js';

/** A small run, to see that a benchmark works. */
export const quick = process.argv.includes('--quick');
const writing = process.argv.includes('--write');

/** The value of `--NAME=VALUE` or `--NAME VALUE`. */
export function option(name: string): string | undefined {
  return new RegExp(` --${name}[ =](\\S*)`).exec(process.argv.join(' '))?.[1];
}

/** The parts of a benchmark that `--only=a,b` names, or else all. */
export function chosenParts(all: string[]): Set<string> {
  const chosen = new Set(option('only')?.split(',') ?? all);
  const isKnown = [...chosen].every((part) => all.includes(part));
  if (isKnown && (!writing || chosen.size === all.length)) return chosen;
  console.error(
    isKnown
      ? 'The docs need every part: leave out --only or --write.'
      : `--only takes some of ${all.join(',')}.`,
  );
  process.exit(2);
}

/** The runs of each side of a timing: those that `--runs` asks for, or else the usual number, or one in a quick run. */
export function runsOr(usual: number): number {
  const given = option('runs');
  if (given === undefined) return quick ? 1 : usual;
  if (/^[1-9]\d*$/.test(given)) return Number(given);
  console.error('--runs takes a whole number, such as --runs=5.');
  process.exit(2);
}

export interface Series {
  name: string;
  /** Numbers for `lines`; the names of the rows for `dots` and `bars`. */
  x: (number | string)[];
  y: number[];
  dashed?: boolean;
}

export interface Panel {
  /** `dots` and `bars` lie on their side, a row for each name. Bars are stacked. */
  kind?: 'lines' | 'dots' | 'bars';
  title?: string;
  xLabel?: string;
  yLabel?: string;
  logX?: boolean;
  logY?: boolean;
  series: Series[];
}

const blockOf = (name: string): RegExp =>
  new RegExp(`(?<=<!-- bench:${name} -->).*(?=<!-- /bench:${name} -->)`, 's');

/** Prints Markdown as it comes. With `--write`, `finish` puts it between this benchmark's marks in the docs. */
export class Report {
  readonly #name: string;
  readonly #page: string;
  readonly #parts: string[] = [];
  readonly #load = loadavg()[0];

  constructor(name: string) {
    this.#name = name;
    // Found now, since a missing mark should not cost a whole run.
    const pages = filesUnder('docs').filter((file) => file.endsWith('.md'));
    const marked = pages.filter((page) => blockOf(name).test(readFileSync(join(root, page), 'utf8')));
    if (marked.length !== 1)
      throw new Error(
        `One page of docs/ needs the marks <!-- bench:${name} --> and <!-- /bench:${name} -->.`,
      );
    this.#page = join(root, marked[0]);
  }

  async text(markdown: string): Promise<void> {
    const part = await this.#tidy(markdown);
    this.#parts.push(part);
    console.log(part);
  }

  table(head: string[], rows: Cell[][]): Promise<void> {
    return this.text(tableOf(head, rows));
  }

  /** Draws `docs/images/NAME.svg`, with the panels side by side. Without `--write` it goes to `.cache/images`. */
  async plot(name: string, caption: string, panels: Panel[]): Promise<void> {
    const folder = join(root, writing ? 'docs/images' : '.cache/images');
    mkdirSync(folder, { recursive: true });
    const path = join(folder, `${name}.svg`);
    await python('plot.py', { path, panels });
    await this.text(`![${caption}](${relative(writing ? dirname(this.#page) : root, path)})`);
  }

  async finish(): Promise<void> {
    const machine = `${availableParallelism()} cores of ${cpus()[0].model.trim()}, ${Math.round(totalmem() / 2 ** 30)} GB`;
    await this.text(
      `_\`npm run bench -- ${this.#name}\`, on ${machine}, Node ${process.versions.node}. ` +
        `The load average at the start was ${this.#load.toFixed(1)}._`,
    );
    if (writing) await exclusively('docs', () => this.#write());
  }

  /** Another benchmark may be running, and may share the page: it must find the page whole, and keep its own block. */
  async #write(): Promise<void> {
    const block = `\n\n${this.#parts.join('\n')}\n`;
    const page = readFileSync(this.#page, 'utf8').replace(blockOf(this.#name), () => block);
    writeFileSync(`${this.#page}.new`, await this.#tidy(page));
    renameSync(`${this.#page}.new`, this.#page);
  }

  async #tidy(markdown: string): Promise<string> {
    return format(markdown, { ...(await resolveConfig(this.#page)), parser: 'markdown' });
  }
}

type Cell = string | number;

/** In Markdown. A column that holds only figures is set to the right. */
export function tableOf(head: string[], rows: Cell[][]): string {
  const isFigures = (column: number): boolean => rows.every((row) => !/[a-z]{3}/i.test(`${row[column]}`));
  const rule = head.map((_, column) => (isFigures(column) ? '--:' : '---'));
  return [head, rule, ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n');
}

export const count = (value: number): string => Math.round(value).toLocaleString('en-US');
/** A share or a percentage that nothing supports is NaN, and has an empty cell. */
export const share = (value: number, digits = 3): string =>
  Number.isNaN(value) ? '' : value.toFixed(digits).replace(/^(-?)0\./, '$1.');
export const percent = (value: number, digits = 0): string =>
  Number.isNaN(value) ? '' : `${(100 * value).toFixed(digits)}%`;
/** A difference of two shares. */
export const points = (value: number): string => (100 * value).toFixed(1).replace(/^-(0\.0)$/, '$1');
export const seconds = (value: number): string => `${value.toFixed(value < 10 ? 2 : 1)} s`;
export const times = (value: number): string => `${value.toFixed(1)}×`;

/** The mean of each column. */
export function columnMeans(rows: number[][]): number[] {
  return rows[0].map((_, column) => rows.reduce((sum, row) => sum + row[column], 0) / rows.length);
}

export function progress(text: string): void {
  console.error(`… ${text}`);
}
