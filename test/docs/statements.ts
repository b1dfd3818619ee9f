// The statements of the docs' shell examples, and which of them can run in a test.
import { spawnSync } from 'node:child_process';
import { type Block, blocksOf } from './pages.js';

export interface Statement extends Pick<Block, 'shown' | 'output'> {
  text: string;
  /** The words of each command in it, less quoted text and the variables before it. */
  commands: string[][];
}

const PROGRAMS = 'bila curl kcat cat cp echo printf head tail cut sort grep wc export kill'.split(' ');
/** Another machine, a placeholder, or a path that only the reader has. */
const NOT_HERE =
  /:\/\/(?!localhost|127\.0\.0\.1)|\bHOST\b|0\.0\.0\.0|[ =]\/(?!dev\/)\w|--brokers (?!localhost:9092)/;
const ENDLESS = /--watch|--endless|tail -f|follow=true|bila consume(?!.*(--until-end| -e\b))/s;

export function statementsOf(page: string): Statement[] {
  return blocksOf(page, 'sh').flatMap(({ code, shown, output }) => {
    const texts: string[] = [];
    let text = '';
    for (const line of code.trimEnd().split('\n')) {
      text += `${line}\n`;
      if (!isComplete(text)) continue;
      texts.push(text.replace(/\bnpx bila\b|\bnpm start( -s| --silent)? --(?= )/g, 'bila'));
      text = '';
    }
    if (text !== '') throw new Error(`${page} has a statement that the shell cannot read:\n${text}`);
    return texts
      .map((each, at) => ({
        text: each,
        commands: commandsOf(each),
        ...(at === texts.length - 1 && { shown, output }),
      }))
      .filter(({ commands }) => commands.length > 0);
  });
}

export function canRun({ text, commands }: Statement): boolean {
  const staysHere = ([program]: string[]): boolean =>
    program !== 'curl' || /\b(localhost|127\.0\.0\.1):\d/.test(text);
  return (
    commands.every((words) => PROGRAMS.includes(words[0]) && staysHere(words)) &&
    !NOT_HERE.test(text) &&
    !ENDLESS.test(text)
  );
}

export function needsKafka(page: string): boolean {
  return statementsOf(page).some(
    (statement) => canRun(statement) && statement.text.includes('localhost:9092'),
  );
}

function isComplete(text: string): boolean {
  const { status, stderr } = spawnSync('bash', ['-n', '-c', text], { encoding: 'utf8' });
  return status === 0 && stderr === '' && !text.endsWith('\\\n');
}

function commandsOf(text: string): string[][] {
  return text
    .replace(/<<-? ?'?(\w+)'?(.*)\n[^]*?^\1$/m, '$2')
    .replace(/'[^']*'|"[^"$]*"|(?<!\S)#.*|\\\n/g, (part) => (/^['"]/.test(part) ? 'text' : ' '))
    .split(/&&|[|;\n]|\$\(/)
    .map((command) =>
      command
        .trim()
        .replace(/^(\w+=\S*\s*)+/, '')
        .split(/\s+/)
        .filter(Boolean),
    )
    .filter((words) => words.length > 0);
}
