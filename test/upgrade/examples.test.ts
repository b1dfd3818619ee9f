// The examples of each release's own manual, on that release and on this build.
import { randomUUID } from 'node:crypto';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, inject, test } from 'vitest';
import { carryOut, readersFolder } from '../docs/follow.js';
import { blocksOf, textOf } from '../docs/pages.js';
import { applicationFolder, compile, expectToRun, programsOf } from '../docs/programs.js';
import { canRun, type Statement, statementsOf } from '../docs/statements.js';
import { bilaPath, scratchFolder, serveBila } from '../support/cli.js';
import { lacks } from '../support/needs.js';
import { runPython } from '../support/python.js';
import { buildOf, RELEASES } from './releases.js';
import { lostInText } from './shape.js';

const brokers = inject('brokers');

/** Outputs that the manuals describe, and show no example of. */
const MORE = `
bila aggregate votes.csv --details --soft-labels soft.csv --gold gold.csv --audit audits.csv --predictions predictions.csv --report report.json --workers workers.csv
bila aggregate votes.csv --stream
bila simulate --tasks 700 --segments 2 --plant random --plant swapper --plant turning --plant ring=3 --format chunks > crowd.jsonl
bila serve --config config/projects.yaml --state state &
bila produce crowd.jsonl
curl localhost:8080/v1/records
curl localhost:8080/v1/projects
curl localhost:8080/v1/projects/default/alerts
curl localhost:8080/v1/projects/default/tasks/t1/votes
curl localhost:8080/v1/projects/default/tasks/new/best-workers
curl --no-fail localhost:8080/v1/projects/absent
bila serve --config config/embedded.yaml &
`;

/** It needs npm, Docker, Kubernetes, Kafka's own tools or another machine. */
const ELSEWHERE = /^(npm|docker|kubectl|kafka-acls\.sh) |openssl rand|registry\.example\.com/;

/** A page's statements, with an end for each that has none, and without jq. */
function statementsIn(markdown: string): Statement[] {
  const page = join(scratchFolder(), 'page.md');
  const bounded = markdown
    .replace(/(?<=^bila simulate) --endless(.*)\| bila produce/m, ' --endless$1| head -n 2 | bila produce')
    .replace(/^bila consume(?!.*--until-end)/gm, '$& --until-end')
    .replace('bila demo --watch', '$& --port 8080')
    .replace(/\|\s+jq .*/g, '');
  writeFileSync(page, bounded);
  // The demo that is watched is a service like any other.
  return statementsOf(page).map((statement) =>
    statement.text.startsWith('bila demo --watch')
      ? { ...statement, commands: [['bila', 'serve']] }
      : statement,
  );
}

const runsHere = (statement: Statement): boolean =>
  canRun({ ...statement, text: statement.text.replace(/--endless|--watch/, '') });

describe.each(RELEASES)('the manual of $version', async ({ commit }) => {
  const { home, main } = await buildOf(commit);
  const inDocs = readdirSync(join(home, 'docs'), { recursive: true, encoding: 'utf8' });
  const names = ['README.md', ...inDocs.filter((name) => name.endsWith('.md')).map((name) => `docs/${name}`)];
  const pages = names.map((name) => join(home, name));
  const scripts = [
    ...names.map((name) => ({ name, statements: statementsIn(textOf(join(home, name))) })),
    { name: 'other outputs', statements: statementsIn(`\`\`\`sh${MORE}\`\`\``) },
  ];

  /** What the statements print, and the tables and JSON that they write. */
  async function outputsOf(statements: Statement[], program: string): Promise<Map<string, string>> {
    const cwd = readersFolder();
    cpSync(join(home, 'config'), join(cwd, 'config'), { recursive: true });
    const prefix = `--topic-prefix ${randomUUID()}`;
    const own = statements.map((each) => ({
      ...each,
      text: each.text.replace(/--topic-prefix \S+/, prefix),
    }));
    const printed = await carryOut(own, { brokers, cwd, bila: [process.execPath, program] });
    const files = readdirSync(cwd, { recursive: true, encoding: 'utf8' });
    return new Map([
      ...own.map((each, at) => [statements[at].text, printed.get(each) ?? ''] as const),
      ...files
        .filter((file) => /\.(csv|jsonl?)$/.test(file))
        .map((file) => [file, readFileSync(join(cwd, file), 'utf8')] as const),
    ]);
  }

  test('has no shell example that is left out, but for those that need other tools or machines', () => {
    const left = scripts.flatMap(({ statements }) => statements).filter((each) => !runsHere(each));
    expect(left.filter(({ text }) => !ELSEWHERE.test(text))).toEqual([]);
  });

  test
    .skipIf(lacks('java', 'maven', 'kcat', 'curl'))
    .each(scripts.filter(({ statements }) => statements.some(runsHere)))(
    'has shell examples that run, and keep their columns and fields, in $name',
    async ({ statements }) => {
      const [earlier, later] = await Promise.all(
        [main, bilaPath].map((program) => outputsOf(statements.filter(runsHere), program)),
      );
      for (const [source, text] of earlier)
        expect.soft(lostInText(text, later.get(source) ?? ''), source).toEqual([]);
    },
  );

  test('has TypeScript examples that compile against our declarations, and print what they did', async () => {
    const [programs, cwd] = [pages.flatMap(programsOf), applicationFolder()];
    expect(programs).toHaveLength(pages.flatMap((page) => blocksOf(page, 'ts')).length);
    await compile(programs, cwd);
    for (const program of programs) await expectToRun(program, cwd);
  });

  test.skipIf(lacks('python'))(
    'has settings and chunks, in JSON and from Python, that the service takes',
    async () => {
      const config = join(scratchFolder(), 'settings.yaml');
      writeFileSync(config, blocksOf(join(home, 'docs/settings.md'), 'yaml')[0].code);
      const { url } = await serveBila(['--config', config, '--state', scratchFolder()]);
      // An example that follows a command is its answer.
      const answers = pages.flatMap((page) => blocksOf(page, 'sh').map(({ shown }) => `${shown}\n`));
      const chunks = pages
        .flatMap((page) => blocksOf(page, 'json'))
        .filter(({ code }) => !answers.includes(code));
      const [{ code }] = blocksOf(join(home, 'docs/messages.md'), 'python');
      const avro = Buffer.from((await runPython(['-c', code], { cwd: home })).trim(), 'hex');
      expect(chunks).not.toEqual([]);
      for (const body of [...chunks.map(({ code }) => code), avro]) {
        const answer = await fetch(`${url}/v1/chunks`, { method: 'POST', body });
        expect([answer.status, (await answer.json()).rejected], String(body)).toEqual([200, []]);
      }
    },
  );
});
