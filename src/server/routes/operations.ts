import { prometheusContentType } from 'prom-client';
import { HttpError } from '../http-error.js';
import { type JsonSchema, route } from '../route.js';

const status = (word: string): Record<string, JsonSchema> => ({
  'application/json': { type: 'object', properties: { status: { const: word } }, required: ['status'] },
});

export const health = route({
  name: 'health',
  method: 'GET',
  path: '/healthz',
  summary: 'Whether the process is alive. It is so during a restore too.',
  scope: 'open',
  gives: status('ok'),
  handle: () => ({ status: 'ok' }),
});

export const readiness = route({
  name: 'readiness',
  method: 'GET',
  path: '/readyz',
  summary: 'Whether the service takes votes and answers queries.',
  scope: 'open',
  gives: status('ready'),
  errors: ['unavailable'],
  handle({ service }) {
    if (!service.ready())
      throw new HttpError('unavailable', 'The service is starting, restoring state or stopping.');
    return { status: 'ready' };
  },
});

export const postReadiness = route({
  name: 'postReadiness',
  method: 'GET',
  path: '/readyz/posts',
  summary: 'Whether the service takes votes. On Kafka it does so during a restore too.',
  scope: 'open',
  gives: status('ready'),
  errors: ['unavailable'],
  handle({ service }) {
    if (!(service.takesPosts?.() ?? service.ready()))
      throw new HttpError('unavailable', 'The service is starting or stopping.');
    return { status: 'ready' };
  },
});

export const scrape = route({
  name: 'metrics',
  method: 'GET',
  path: '/metrics',
  summary: 'Metrics for Prometheus.',
  scope: 'open',
  gives: { 'text/plain': { type: 'string' } },
  handle: async ({ service, metrics }) =>
    new Response(await metrics.text(service), { headers: { 'Content-Type': prometheusContentType } }),
});
