import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Command } from 'commander';
import { beforeAll, describe, expect, it } from 'vitest';
import { loadConfig } from '../../src/cli/settings/config.js';
import { VERSION } from '../../src/service/version.js';
import { lacks } from '../support/needs.js';
import { output } from '../support/processes.js';
import { pythonPath } from '../support/python.js';
import {
  compose,
  dashboard,
  dashboardProviders,
  deployPath,
  grafanaSources,
  kustomization,
  resources,
  scraping,
} from './files.js';

const settingsOf = (environment) => loadConfig(new Command(), environment);

describe.skipIf(lacks('python'))('published validators', () => {
  let folder: string;
  const check = (tool: string, ...args: string[]) => output(join(folder, tool), args);
  beforeAll(async () => {
    folder = dirname(await pythonPath('test/deploy/requirements.txt'));
  });

  it('find nothing in the Dockerfile', async () => {
    expect(await check('hadolint', deployPath('Dockerfile'))).toBe('');
  });

  it('accept the Compose file', async () => {
    const schema = '--builtin-schema=vendor.compose-spec';
    expect(await check('check-jsonschema', schema, deployPath('compose.yaml'))).toMatch(/^ok/);
  });

  it.each(['1.31', '1.37'])(
    'accept each resource on Kubernetes %s, with no unknown field',
    async (version) => {
      const files = kustomization.resources.map((file) => deployPath(`kubernetes/${file}`));
      const report = await check('kubernetes-validate', '--strict', '-k', version, ...files);
      // A kind that has no schema is only a warning.
      expect(report.match(/ passed for /g)).toHaveLength(resources.length);
    },
  );
});

describe('Compose', () => {
  const { bila, crowd, grafana, kafka } = compose.services;
  const services = Object.values<{ ports?: string[]; volumes?: string[] }>(compose.services);
  const mounts = services.flatMap(({ volumes = [] }) => volumes.map((volume) => volume.split(':')));

  it('publishes its ports on loopback alone', () => {
    for (const port of services.flatMap(({ ports = [] }) => ports)) expect(port).toMatch(/^127\.0\.0\.1:/);
  });

  it('mounts folders that exist, and volumes that it declares', () => {
    for (const [source] of mounts) {
      expect(source in compose.volumes || existsSync(deployPath(source)), source).toBe(true);
    }
  });

  it('sends each part to where the next one listens', async () => {
    const { server, kafka: client } = await settingsOf({ ...bila.environment, BILA_TOKEN: 'secret' });
    expect(kafka.environment.KAFKA_ADVERTISED_LISTENERS).toContain(`INTERNAL://${client.brokers},`);
    expect((await settingsOf(crowd.environment)).kafka.brokers).toEqual(client.brokers);
    expect(scraping.scrape_configs[0].static_configs[0].targets).toEqual([`bila:${server.port}`]);
    expect(compose.services).toHaveProperty(new URL(grafanaSources.datasources[0].url).hostname);
    const home = dirname(grafana.environment.GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH);
    expect(dashboardProviders.providers[0].options.path).toBe(home);
    expect(mounts).toContainEqual(['./grafana/dashboards', home, 'ro']);
  });
});

describe('Kubernetes', () => {
  const specOf = (kind: string) => resources.find((resource) => resource.kind === kind).spec;
  const { metadata, spec: pod } = specOf('Deployment').template;
  const [container] = pod.containers;
  const environment = Object.fromEntries(
    kustomization.configMapGenerator[0].literals.map((literal) => literal.split('=')),
  );

  it('selects its own pods, and reaches them on the port that they serve', async () => {
    const { port } = (await settingsOf(environment)).server;
    expect(specOf('Service').selector).toEqual(metadata.labels);
    expect(specOf('PodDisruptionBudget').selector.matchLabels).toEqual(metadata.labels);
    expect(container.ports).toEqual([{ name: specOf('Service').ports[0].targetPort, containerPort: port }]);
    expect(metadata.annotations['prometheus.io/port']).toBe(String(port));
  });

  it('scales to no more instances than there are partitions', async () => {
    const { partitions } = (await settingsOf(environment)).kafka;
    expect(specOf('HorizontalPodAutoscaler').maxReplicas).toBeLessThanOrEqual(partitions);
  });

  it("runs this version, as the image's user, with its state on a writable volume", () => {
    expect(kustomization.images).toMatchObject([{ name: container.image, newTag: VERSION }]);
    const { runAsUser, runAsGroup } = pod.securityContext;
    expect(readFileSync(deployPath('Dockerfile'), 'utf8')).toContain(`\nUSER ${runAsUser}:${runAsGroup}\n`);
    const state = container.args[container.args.indexOf('--state') + 1];
    expect(container.volumeMounts.map(({ mountPath }) => mountPath)).toContain(state);
  });
});

it('lays no panel of Grafana over another', () => {
  const cells = dashboard.panels.flatMap(({ gridPos: { x, y, w, h } }) =>
    Array.from({ length: w * h }, (_, cell) => `${x + (cell % w)},${y + Math.floor(cell / w)}`),
  );
  expect(new Set(cells).size).toBe(cells.length);
});
