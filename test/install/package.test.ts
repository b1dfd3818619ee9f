import { randomUUID } from 'node:crypto';
import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { root } from '../../scripts/workspace.js';
import { type Cluster, startCluster } from '../support/broker.js';
import { lacks } from '../support/needs.js';
import { freePort, output, run, scratchFolder, start } from '../support/processes.js';
import { followInTypeScript } from './first-steps.js';
import { bareClone, env, LABELS, VOTES } from './newcomer.js';

const PROGRAM = `
import { Aggregator, type LabelRecord } from 'bila-stream';

const aggregator = new Aggregator({ classes: ['cat', 'dog'] });
aggregator.push({ votes: ['ann', 'bo'].map((worker) => ({ task: 't1', worker, label: 'dog' })) });
const label: LabelRecord | undefined = aggregator.label('t1');
console.log(label?.label, label?.votes);

// @ts-expect-error The types are real, and not \`any\`.
export const mistake = () => aggregator.push({ votes: [{ task: 't1' }] });
`;

const SOURCES = {
  async 'a tarball'(clone: string) {
    const name = await output('npm', ['pack', '--silent'], { cwd: clone, env });
    return join(clone, name.trim());
  },
  'a git URL': async (clone: string) => `git+${pathToFileURL(clone)}`,
};

let cluster: Promise<Cluster> | undefined;
afterAll(async () => (await cluster)?.close());

describe.each(Object.entries(SOURCES))('installed from %s', (_, locate) => {
  const cwd = scratchFolder();
  const options = { cwd, env };
  const bila = join(cwd, 'node_modules/.bin/bila');
  const installed = join(cwd, 'node_modules/bila-stream');

  beforeAll(async () => {
    writeFileSync(join(cwd, 'package.json'), '{ "type": "module" }');
    // The application has a kafkajs of its own, which is not the one that the repairs are for.
    await output('npm', ['install', await locate(await bareClone()), 'kafkajs@2.2.3'], options);
  });

  it('holds the build and the schemas, and no sources or tests', () => {
    const shipped = readdirSync(installed).filter((name) => !/^(node_modules|README|LICENSE)/.test(name));
    expect(shipped.sort()).toEqual(['config', 'dist', 'package.json']);
    expect(existsSync(join(installed, 'config/chunk.avsc'))).toBe(true);
  });

  it('runs the demo', async () => {
    expect(await output('npx', ['--no', 'bila', 'demo'], options)).toMatch(/majority/i);
  });

  it('labels a file with a network model, though tfjs-node did not install', async () => {
    writeFileSync(join(cwd, 'votes.csv'), VOTES);
    expect(await output(bila, ['aggregate', 'votes.csv', '--model=bila-cm'], options)).toMatch(LABELS);
    const { code, stderr } = await run(bila, ['aggregate', 'votes.csv', '--backend=tfjs-node'], options);
    expect(stderr).toContain('tfjs-node does not load');
    expect(code).toBe(1);
  });

  it('is a library whose types pass a strict check, and that prints nothing', async () => {
    writeFileSync(join(cwd, 'program.ts'), PROGRAM);
    const compiler = join(root, 'node_modules/typescript/bin/tsc');
    await output('node', [compiler, '--strict', '--module', 'nodenext', 'program.ts'], options);
    expect(await run('node', ['program.js'], options)).toMatchObject({ stdout: 'dog 2\n', stderr: '' });
  });

  it("runs the programs of a newcomer's path", () => followInTypeScript(cwd));

  it('serves its pages, and keeps votes through a restart', async () => {
    const port = String(await freePort());
    const url = `http://127.0.0.1:${port}`;
    const serve = async () => {
      const service = start(bila, ['serve', '--port', port], options);
      await service.until('ready service', async () => (await fetch(`${url}/readyz`)).ok);
      return service;
    };
    const first = await serve();
    const body = JSON.stringify({ votes: [{ task: 't1', worker: 'ann', label: 'cat' }] });
    await fetch(`${url}/v1/chunks`, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body,
    });
    expect((await first.stop()).code).toBe(0);

    const second = await serve();
    expect(await (await fetch(`${url}/v1/projects/default/tasks/t1`)).json()).toMatchObject({ votes: 1 });
    expect(await (await fetch(url)).text()).toMatch(/<title>/);
    await second.stop();
  });

  it("passes the tests of kafkajs's repairs", async () => {
    const config = join(cwd, 'vitest.config.js');
    const alias = `{ find: /^(\\.\\.\\/)+src\\//, replacement: ${JSON.stringify(`${installed}/dist/`)} }`;
    const include = "['test/kafka/client/{repairs,records,codecs}.test.ts']";
    writeFileSync(
      config,
      `export default { resolve: { alias: [${alias}] }, test: { include: ${include} } };`,
    );
    const vitest = ['node_modules/vitest/vitest.mjs', 'run', '--no-color', '--config', config];
    const report = await output('node', vitest, { cwd: root, env });
    expect(report).toMatch(/Test Files +3 passed/);
  });

  it.skipIf(lacks('java', 'maven', 'kcat'))('labels votes from a real broker, in every codec', async () => {
    const [broker] = (await (cluster ??= startCluster())).brokers;
    const prefix = randomUUID();
    const port = String(await freePort());
    const kafka = ['--brokers', broker, '--topic-prefix', prefix];
    const service = start(bila, ['serve', '--port', port, '--output-format=json', ...kafka], options);
    await service.until('ready service', async () => (await fetch(`http://127.0.0.1:${port}/readyz`)).ok);

    for (const codec of ['gzip', 'snappy', 'lz4', 'zstd']) {
      // The producer compresses only what shrinks.
      const input = JSON.stringify({ votes: Array(20).fill({ task: 't1', worker: codec, label: 'cat' }) });
      await output('kcat', ['-P', '-b', broker, '-t', `${prefix}.votes`, '-z', codec], { input });
    }
    await output(bila, ['produce', '-', ...kafka], { ...options, input: VOTES });
    const labels = () => output('kcat', ['-C', '-e', '-b', broker, '-t', `${prefix}.labels`]);
    await service.until('label of seven votes', async () => /"task":"t1".*"votes":7\b/.test(await labels()));
    expect((await service.stop()).code).toBe(0);
  });
});
