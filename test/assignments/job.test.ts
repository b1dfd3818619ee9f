// The benchmark's job, in small.
import { describe, expect, test } from 'vitest';
import { callTo, startJob } from '../../benchmarks/cases/job.js';
import { majorityAccuracy } from '../../src/evaluation/majority.js';
import { serve } from '../server/support.js';
import { readDataset } from '../support/datasets.js';
import { lacks } from '../support/needs.js';

describe.skipIf(lacks('datasets'))('a real crowd', () => {
  // Requests race, so runs differ. The bounds leave room for that.
  test("comes near majority vote's accuracy on a part of its votes, and strands no task", async () => {
    const set = readDataset('standard/sp_amt');
    const job = await startJob(callTo((await serve()).url), set, { project: 'job', seconds: 1 });
    await job.work();
    const result = await job.result();
    expect(result.expired).toBeGreaterThan(0);
    expect(result.stranded).toBe(0);
    expect(result.bought).toBeLessThan(0.45);
    expect(result.accuracy).toBeGreaterThan(
      majorityAccuracy(set.votes, (task) => set.truth.get(task)) - 0.03,
    );
  });
});
