import { z } from 'zod';
import { rejectionOf } from '../../formats/check-chunk.js';
import { labelStudioChunk, type WebhookOptions } from '../../formats/platforms/label-studio-webhook.js';
import { route } from '../route.js';
import { named } from '../openapi/schemas.js';
import { refusal, submit } from './chunks.js';
import { project } from './parameters.js';

export const labelStudioWebhook = route({
  name: 'labelStudioWebhook',
  method: 'POST',
  path: '/v1/webhooks/label-studio',
  summary: "Takes Label Studio's events for annotations that are created, updated or deleted.",
  parameters: z.object({
    project: project.optional().describe('The project, in place of label-studio-N for its number there.'),
    question: z.string().min(1).optional().describe('The name of the tag to read, if there are several.'),
  }),
  takes: {
    'application/json': { type: 'object', properties: { action: { type: 'string' } }, required: ['action'] },
  },
  gives: { 'application/json': named('Receipt') },
  handle({ service, parameters, body }) {
    const message = messageOf(body, parameters);
    // Label Studio sends every kind of event by default, and turns off a webhook that keeps failing.
    return message ? submit(service, message) : { accepted: 0, rejected: [] };
  },
});

function messageOf(event: Uint8Array, options: WebhookOptions): Uint8Array | undefined {
  try {
    const chunk = labelStudioChunk(event, options);
    return chunk && Buffer.from(JSON.stringify(chunk));
  } catch (error) {
    throw refusal(rejectionOf(error));
  }
}
