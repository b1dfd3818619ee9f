// A newcomer's path, as the pages give it: a class from a file to the embedded service, and then three other kinds.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { carryOut } from '../docs/follow.js';
import { textOf } from '../docs/pages.js';
import { compile, expectToRun, programsOf } from '../docs/programs.js';
import { canRun, statementsOf } from '../docs/statements.js';
import { env } from './newcomer.js';

/** Each page, with the labels that it has to give. */
const PATH = {
  'docs/guide.md': /^task,label,confidence,votes,status,p_cat,p_dog\nt1,(cat|dog),/m,
  'README.md': /^task,label,confidence,votes,status,/m,
  'docs/answers/number.md': /^task,value,low,high,votes,status\n.+?,\d/m,
  'docs/answers/spans.md': /^task,tags,confidence,votes,status\n.*\bB-/m,
  'docs/answers/boxes.md': /^task,x,y,width,height,label,confidence,votes,status\n.+?(,[\d.]+){4},\w/m,
};

/** Follows the shell examples in an empty folder, as far as they need no broker. `bila` is how the reader starts it. */
export async function followInShell(bila: string[], cwd: string): Promise<void> {
  for (const [page, labels] of Object.entries(PATH)) {
    const statements = statementsOf(page).filter(canRun);
    const onKafka = statements.findIndex(({ text }) => text.includes('localhost:9092'));
    const printed = await carryOut(statements.slice(0, onKafka < 0 ? Infinity : onKafka), { bila, cwd, env });
    for (const [{ text, output }, stdout] of printed)
      if (output) expect(stdout.trimEnd(), text).toBe(textOf(page).slice(output.start, output.end));
    const written = [...printed.keys()].flatMap(({ text }) => /--out (\S+\.csv)/.exec(text)?.[1] ?? []);
    const results = [...printed.values(), ...written.map((file) => readFileSync(join(cwd, file), 'utf8'))];
    expect(results.join('\n'), page).toMatch(labels);
  }
}

/** Compiles and runs the TypeScript examples in a folder from which the package can be imported. */
export async function followInTypeScript(cwd: string): Promise<void> {
  const programs = Object.keys(PATH).flatMap(programsOf);
  expect(programs).not.toEqual([]);
  await compile(programs, cwd);
  for (const program of programs) await expectToRun(program, cwd);
}
