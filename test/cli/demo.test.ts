import { expect, test } from 'vitest';
import { runBila, spawnBila } from '../support/cli.js';

test('beats majority vote, finds who was planted, and exits by itself', async () => {
  const { code, stdout } = await runBila(['demo']);
  expect(code).toBe(0);
  const right = (name: string) => Number(new RegExp(`^ +${name} +([\\d.]+)% right`, 'm').exec(stdout)![1]);
  expect(right('bila')).toBeGreaterThan(right('majority vote') + 3);
  for (const finding of [
    /answers at random .* spammer$/m,
    /always says positive .* spammer$/m,
    /swaps positive and negative .* swapped$/m,
    /turns bad, then recovers .* degraded, recovered$/m,
    /copies in a ring .* correlated$/m,
    /20 of the 20 honest workers are ok/,
  ]) {
    expect(stdout).toMatch(finding);
  }
});

test('with --watch the crowd works through assignments, until Ctrl-C', async () => {
  const demo = spawnBila(['demo', '--watch', '--rate', '1000']);
  const [url] = await demo.until('address', () => /http:\/\/127\.0\.0\.1:\d+/.exec(demo.stdout));
  // The first 4,000 tasks had seven votes each.
  const early = async () =>
    (await (await fetch(`${url}/v1/projects/demo/tasks?status=settled&maxVotes=3`)).json()).items;
  await demo.until('tasks that settle on few votes', async () => (await early()).length > 20);
  expect(await (await fetch(`${url}/metrics`)).text()).toContain('/assignments');
  expect((await fetch(url)).headers.get('content-type')).toContain('text/html');
  expect((await demo.stop('SIGINT')).code).toBe(0);
});
