import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { root } from '../../scripts/workspace.js';

export interface Block {
  language: string;
  code: string;
  /** The JSON block right below it, which shows a part of what it prints. */
  shown?: string;
  /** Where a text block right below it shows all that it prints. */
  output?: { start: number; end: number };
}

const FENCED = /^```(\w*)\n(.*?)^```$/gms;

const markdownIn = (folder: string): string[] =>
  readdirSync(join(root, folder))
    .filter((name) => name.endsWith('.md'))
    .map((name) => join(folder, name));

export const PAGES = ['.', 'docs', 'docs/answers', 'docs/benchmarks'].flatMap(markdownIn);

export const textOf = (page: string): string => readFileSync(resolve(root, page), 'utf8');

export const proseOf = (page: string): string => textOf(page).replace(FENCED, '');

export function blocksOf(page: string, wanted: string): Block[] {
  const text = textOf(page);
  return Array.from(text.matchAll(FENCED), ({ 0: all, 1: language, 2: code, index }) => {
    const after = index + all.length;
    const [, fence, form, below] = /^(\n\n```(json|text)\n)(.*?)\n```/s.exec(text.slice(after)) ?? [];
    if (form !== 'text') return { language, code, shown: below };
    const start = after + fence.length;
    return { language, code, output: { start, end: start + below.length } };
  }).filter(({ language }) => language === wanted);
}
