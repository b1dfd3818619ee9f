import { expect, test } from 'vitest';
import { client } from '../server/support.js';
import { jobOf, OTHER_ANSWERS, resultsOf } from '../support/answer-jobs.js';
import { scratchFolder, serveBila } from '../support/cli.js';

test("every kind of answer gives the library's labels and reports, across a kill -9", async () => {
  const state = scratchFolder();
  const jobs = OTHER_ANSWERS.map(jobOf);
  const serve = async (from: number, to?: number) => {
    const service = await serveBila(['--state', state]);
    const api = client(service.url);
    for (const chunk of jobs.flatMap((chunks) => chunks.slice(from, to)))
      expect((await api.post(chunk)).body.rejected).toEqual([]);
    return { service, api };
  };
  await (await serve(0, 2)).service.stop('SIGKILL');
  const { api } = await serve(2);

  const lines = (await api.get('/v1/records')).text.split('\n').filter(Boolean);
  const records = lines.map((line) => JSON.parse(line)).filter(({ type }) => type !== 'alert');
  for (const [at, answer] of OTHER_ANSWERS.entries()) {
    const { labels, workers } = resultsOf(jobs[at]);
    expect(labels).toHaveLength(answer === 'pair' ? 6 : 60);
    expect(
      records.filter(({ project }) => project === answer),
      answer,
    ).toEqual([...labels, ...workers]);
  }
});
