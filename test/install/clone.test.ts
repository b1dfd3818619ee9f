import { appendFileSync, existsSync, mkdirSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { statementsOf } from '../docs/statements.js';
import { freePort, output, type Result, run, scratchFolder, start } from '../support/processes.js';
import { followInShell, followInTypeScript } from './first-steps.js';
import { bareClone, env, LABELS, VOTES } from './newcomer.js';

/** The environment of a machine that has Node, a shell and nothing else. */
async function onlyNode() {
  const folder = scratchFolder();
  for (const program of ['node', 'npm', 'sh']) {
    symlinkSync((await output('which', [program], { env })).trim(), join(folder, program));
  }
  return { ...env, PATH: folder, CHROME_BIN: undefined };
}

describe('npm start in a bare clone, with nothing but Node', () => {
  let options;
  let first: Result;
  const bila = (...args: string[]) => ['start', '--silent', '--', ...args];
  const builtAt = () => statSync(join(options.cwd, 'dist/cli/main.js')).mtimeMs;

  beforeAll(async () => {
    options = { cwd: await bareClone(), env: await onlyNode() };
    first = await run('npm', ['start'], options);
  });

  it('installs, builds, runs the demo and exits', () => {
    expect(first.code, first.stderr).toBe(0);
    expect(first.stdout).toMatch(/majority/i);
  });

  it('leaves the clone as git had it', async () => {
    expect(await output('git', ['status', '--porcelain'], { cwd: options.cwd })).toBe('');
  });

  it('passes on arguments, standard input and the exit status', async () => {
    expect(await output('npm', bila('aggregate', '-'), { ...options, input: VOTES })).toMatch(LABELS);
    expect(await run('npm', bila('aggregate', 'absent.csv'), options)).toMatchObject({ code: 2, stdout: '' });
  });

  it('reads a relative path from where the user is', async () => {
    const cwd = join(options.cwd, 'data');
    mkdirSync(cwd);
    writeFileSync(join(cwd, 'my votes.csv'), VOTES);
    expect(await output('npm', bila('aggregate', 'my votes.csv'), { ...options, cwd })).toMatch(LABELS);
  });

  it('stops the service when npm is told to stop', async () => {
    const port = String(await freePort());
    const service = start('npm', bila('serve', '--port', port, '--state', scratchFolder()), options);
    await service.until('ready service', async () => (await fetch(`http://127.0.0.1:${port}/readyz`)).ok);
    expect((await service.stop()).stderr).toContain('Stopped.');
  });

  it("takes a newcomer along the docs' path", async () => {
    const cwd = join(options.cwd, 'first steps');
    mkdirSync(cwd);
    await followInShell(['npm', ...bila()], cwd);
    await followInTypeScript(cwd);
  });

  it('installs the command as the guide says, and that follows the same path in an empty folder', async () => {
    const prefix = scratchFolder();
    const steps = statementsOf('docs/guide.md').filter(({ text }) => text.startsWith('npm '));
    for (const { text } of steps)
      await output('sh', ['-c', text], { cwd: options.cwd, env: { ...env, npm_config_prefix: prefix } });
    await followInShell([join(prefix, 'bin/bila')], scratchFolder());
  });

  it('builds again only when a source has changed', async () => {
    const before = builtAt();
    expect((await run('npm', bila('--version'), options)).stderr).toBe('');
    expect(builtAt()).toBe(before);
    appendFileSync(join(options.cwd, 'src/cli/main.ts'), "console.log('edited');\n");
    expect(await output('npm', bila('simulate', '--tasks', '1'), options)).toContain('edited');
  });
});

describe('npm test in a bare clone, with nothing but Node', () => {
  // One file needs nothing, one needs Python, and one needs a broker.
  const files = ['test/store/stores', 'test/deploy/manifests', 'test/deploy/monitoring'];
  let options;

  beforeAll(async () => {
    options = { cwd: await bareClone(), env: { ...(await onlyNode()), NO_COLOR: '1' } };
  });

  it('installs what it can, passes, and says loudly what it skipped', async () => {
    const { code, stdout, stderr } = await run('npm', ['test', '--', ...files], options);
    expect(code, stdout + stderr).toBe(0);
    expect(stdout).toMatch(/Tests +\d+ passed \| \d+ skipped/);
    expect(stderr).toMatch(/SOME TESTS WERE SKIPPED[^]*monitoring\.broker\.test\.ts[^]*java is missing/);
  });

  it('fails with CI=true, for a missing tool and for any other skip', async () => {
    const inCi = { ...options, env: { ...options.env, CI: 'true' } };
    writeFileSync(
      join(options.cwd, 'test/idle.test.ts'),
      "import { it } from 'vitest'; it.skip('', () => {});",
    );
    for (const file of ['test/deploy/monitoring', 'test/idle']) {
      const { code, stderr } = await run('npm', ['test', '--', file], inCi);
      expect(stderr).toMatch(/with CI=true no test may/i);
      expect(code).toBe(1);
    }
  });
});

it.each(['development', 'production'])('npm ci && npm run build works with NODE_ENV=%s', async (mode) => {
  const options = { cwd: await bareClone(), env: { ...env, NODE_ENV: mode } };
  await output('npm', ['ci'], options);
  await output('npm', ['run', 'build'], options);
  const bila = join(options.cwd, 'dist/cli/main.js');
  expect(await output(bila, ['aggregate', '-'], { input: VOTES })).toMatch(LABELS);
  expect(existsSync(join(options.cwd, 'dist/index.d.ts'))).toBe(true);
});
