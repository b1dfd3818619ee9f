import { cpSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { root } from '../../scripts/workspace.js';
import { BYTECODE_FILE } from '../../src/cli/bundle.js';
import { bilaPath, runBila, scratchFolder } from '../support/cli.js';
import { lacks } from '../support/needs.js';
import { output, run } from '../support/processes.js';

const rows = Array.from({ length: 60 }, (_, i) => `t${i % 12},w${i % 5},${i % 7 < 5 ? 'cat' : 'dog'}\n`);
const input = `task,worker,label\n${rows.join('')}`;
const node = (...args) => run(process.execPath, args, { input });

test('the bundle gives what the separate modules give', async () => {
  const bundled = await runBila(['aggregate', '-'], { input });
  expect(bundled.stdout).toMatch(/^t11,/m);
  expect(await node(join(root, 'dist/cli/run.js'), 'aggregate', '-')).toEqual(bundled);
});

test('V8 takes the bytecode that the build recorded', async () => {
  const loader = JSON.stringify(pathToFileURL(join(root, 'dist/cli/bundle.js')));
  const probe = `import(${loader}).then((m) => console.log(m.compileBundle(${loader}).cachedDataRejected))`;
  expect(await output(process.execPath, ['-e', probe])).toBe('false\n');
});

test('a moved package runs with bytecode that V8 refuses, and with none', async () => {
  const folder = join(scratchFolder(), 'a copy #1');
  for (const part of ['dist', 'config', 'package.json']) {
    cpSync(join(root, part), join(folder, part), { recursive: true });
  }
  symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'));
  const [bin, bytecode] = ['main.js', BYTECODE_FILE].map((name) => join(folder, 'dist/cli', name));
  const expected = await runBila(['aggregate', '-'], { input });
  writeFileSync(bytecode, 'not bytecode');
  expect(await node(bin, 'aggregate', '-')).toEqual(expected);
  rmSync(bytecode);
  expect(await node(bin, 'aggregate', '-')).toEqual(expected);
});

test('a plain file loads no package of the services', async () => {
  const probe = join(scratchFolder(), 'probe.cjs');
  writeFileSync(probe, "process.on('exit', () => console.log(Object.keys(require.cache).join('\\n')));");
  const { stdout } = await node('--require', probe, bilaPath, 'aggregate', '-');
  expect(stdout).toContain('tfjs-core');
  expect(stdout).not.toMatch(/node_modules.(kafkajs|avsc|pino|prom-client|yaml|iconv-lite)\b/);
});

test.skipIf(lacks('tfjs-node'))('the bundle shares its tfjs with tfjs-node', async () => {
  const { code, stderr } = await runBila(['aggregate', '-', '--backend=tfjs-node'], { input });
  expect(stderr).toContain('on the tfjs-node backend');
  expect(code).toBe(0);
});
