import { test } from 'vitest';
import { Metrics } from '../../src/server/metrics/metrics.js';
import { postBusyProject, serve, vote } from '../server/support.js';
import { waitFor } from '../support/processes.js';
import { code, expectReference, table } from '../support/reference.js';

test('docs/metrics.md has every metric of a scrape, with its labels', async () => {
  const metrics = new Metrics();
  metrics.running('embedded', 'cpu');
  metrics.fetched(0, Date.now());
  const api = await serve({ metrics });
  await postBusyProject(api);
  await api.post({ project: 'described', tasks: [{ task: 't', text: 'purrs' }], votes: [vote('t')] });
  // A scrape renews only the reports that it has time for.
  await waitFor('both reports', async () => (await api.get('/metrics')).text.includes('bila_source_weight{'));
  const { text } = await api.get('/metrics');
  const rows = [
    ...text.matchAll(/^# HELP (?!bila_process|bila_nodejs)(\S+) (.*)\n# TYPE \S+ (\w+)\n(.*)/gm),
  ].map(([, name, help, type, first]) => {
    const labels = [...first.matchAll(/(\w+)="/g)]
      .map(([, label]) => label)
      .filter((label) => label !== 'le');
    return [code(name), type, labels.map(code).join(', '), help];
  });
  await expectReference('docs/metrics.md', { metrics: table(['metric', 'type', 'labels', 'meaning'], rows) });
});
