// A record that kills the process outright, as running out of memory does.
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, inject, test } from 'vitest';
import { scratchFolder, spawnBila } from '../support/cli.js';
import { lacks } from '../support/needs.js';
import { output } from '../support/processes.js';
import { published, serveOn, vote } from './client/service.js';

const brokers = inject('brokers');

/** No input is known to do that, so the process is given a parser that dies on one. */
const DYING = `
const { parse } = JSON;
JSON.parse = (text, reviver) => (String(text).includes('"poison"') && process.kill(process.pid, 'SIGKILL'), parse(text, reviver));`;

describe.skipIf(lacks('java', 'maven', 'kcat'))('a record that kills the process', () => {
  test('is named at the next start, and can be skipped alone', async () => {
    const [state, preload] = [scratchFolder(), join(scratchFolder(), 'dying.mjs')];
    writeFileSync(preload, DYING);
    const options = { env: { NODE_OPTIONS: `--import=${pathToFileURL(preload)}` } };
    const flags = ['--state', state, '--output-format', 'json', '--session-timeout-ms', '3000'];
    const { service, prefix, to } = await serveOn(brokers, flags, options);
    const copies = () =>
      readdirSync(state, { recursive: true }).filter((path) => String(path).endsWith('state.mdb'));
    expect(copies()).toHaveLength(1);

    const input = ['before', 'poison', 'after'].map((task) => `${vote('p', task)}\n`).join('');
    await output('kcat', ['-P', '-b', brokers.join(), '-t', `${prefix}.votes`], { input });
    expect((await service.exited).signal).toBe('SIGKILL');
    const again = await spawnBila(['serve', '--port', '0', ...to, ...flags], options).exited;
    expect(again.signal).toBe('SIGKILL');
    expect(again.stderr).toMatch(/offset 1 in partition 0 of \S+\.votes.*--skip-records 0:1\b/);

    const last = (await serveOn(brokers, [...flags, '--skip-records', '0:1'], options, prefix)).service;
    await last.until('the last vote', async () => (await fetch(`${last.url}/v1/projects/p/tasks/after`)).ok);
    expect(copies()).toHaveLength(1);
    expect((await last.stop()).code).toBe(0);
    expect(readdirSync(state)).toEqual([]);
    expect((await published(brokers, `${prefix}.labels`)).map(({ task }) => task)).toEqual([
      'before',
      'after',
    ]);
    expect(await published(brokers, `${prefix}.rejected`)).toMatchObject([{ partition: 0, offset: 1 }]);
  });
});
