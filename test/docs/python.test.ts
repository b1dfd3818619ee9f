import { delimiter } from 'node:path';
import { expect, test } from 'vitest';
import { serveBila } from '../support/cli.js';
import { lacks } from '../support/needs.js';
import { output } from '../support/processes.js';
import { pythonPath } from '../support/python.js';
import { readersFolder, toolsFolder } from './follow.js';
import { blocksOf } from './pages.js';

const RESULTS = `
import json
truth = pd.read_csv("my-job/truth.csv").set_index("task")["label"]
right = lambda table: float((table.set_index("task")["label"].reindex(truth.index) == truth).mean())
print(json.dumps({
    "votes": len(votes), "graded": len(graded), "workers": len(workers),
    "right": [right(table) for table in (labels, served, results)],
    "same": bool((labels["label"] == served["label"]).all()),
    "used": int(results["votes"].sum()), "paid": int(pay["votes"].sum()),
}))`;

test.skipIf(lacks('python'))(
  'the examples of docs/python.md work',
  async () => {
    // Enough tasks for the crowd to become known, so that the loop can stop early on some.
    const [cwd, BILA_TOKEN] = [readersFolder(500), 'sesame'];
    const [python, { url }] = await Promise.all([
      pythonPath('test/docs/requirements.txt'),
      serveBila([], { cwd, env: { BILA_TOKEN } }),
    ]);
    const script = blocksOf('docs/python.md', 'python')
      .map(({ code }) => code.replaceAll('http://localhost:8080', url))
      .join('\n');
    const env = { PATH: toolsFolder() + delimiter + process.env.PATH, BILA_TOKEN, NO_PROXY: '*' };
    const printed = await output(python, ['-B', '-c', script + RESULTS], { cwd, env });
    const { votes, right, used, paid, ...rest } = JSON.parse(printed.trim().split('\n').at(-1));
    expect(rest).toEqual({ graded: votes, workers: 8, same: true });
    expect(Math.min(...right)).toBeGreaterThan(0.8);
    expect([paid, used < votes]).toEqual([used, true]);
  },
  300_000,
);
