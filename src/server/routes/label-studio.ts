import { z } from 'zod';
import { rejectionOf } from '../../formats/checks/chunk.js';
import { labelStudioEvent } from '../../formats/platforms/label-studio/webhook.js';
import { ANSWER_NAMES, type AnswerName } from '../../messages/answers.js';
import { BusyError, NotOwnerError, type Service } from '../../service/service.js';
import { route } from '../route.js';
import { named } from '../openapi/schemas.js';
import { refusal, submit } from './chunks.js';
import { project } from './parameters.js';

export const labelStudioWebhook = route({
  name: 'labelStudioWebhook',
  method: 'POST',
  path: '/v1/webhooks/label-studio',
  summary: "Takes Label Studio's events for annotations that are created, updated or deleted.",
  // Any event may give gold or take it back, and the first may choose the kind of answer.
  scope: 'manage',
  keepsToProjects: true,
  parameters: z.object({
    project: project.optional().describe('The project, in place of label-studio-N for its number there.'),
    question: z.string().min(1).optional().describe('The name of the tag to read, if there are several.'),
    answer: z
      .enum(ANSWER_NAMES)
      .optional()
      .describe('The kind of answer, in place of the one that the tag has.'),
  }),
  takes: {
    'application/json': { type: 'object', properties: { action: { type: 'string' } }, required: ['action'] },
  },
  gives: { 'application/json': named('Receipt') },
  async handle({ service, access, parameters, body }) {
    const event = orRefusal(() => labelStudioEvent(body, parameters));
    // Label Studio sends every kind of event by default, and turns off a webhook that keeps failing.
    if (!event) return { accepted: 0, rejected: [] };
    access.requireProject(event.project);
    const existing = event.isDeletion ? undefined : await kindOf(event.project, service);
    return submit(service, Buffer.from(JSON.stringify(orRefusal(() => event.chunk(existing)))));
  },
});

/** Undefined if the project is new, or if this instance cannot see it now. */
async function kindOf(project: string, service: Service): Promise<AnswerName | undefined> {
  try {
    return await service.read(project, (view) => view?.settings.answer);
  } catch (error) {
    if (error instanceof BusyError || error instanceof NotOwnerError) return undefined;
    throw error;
  }
}

function orRefusal<T>(read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw refusal(rejectionOf(error));
  }
}
