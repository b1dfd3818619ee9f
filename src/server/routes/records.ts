import { z } from 'zod';
import { HttpError } from '../http-error.js';
import { openFeed } from '../long-answers/record-feed.js';
import { route } from '../route.js';
import { named } from '../openapi/schemas.js';
import { project } from './parameters.js';

export const streamRecords = route({
  name: 'streamRecords',
  method: 'GET',
  path: '/v1/records',
  summary: 'The current labels, worker reports and alerts as JSON Lines, and optionally all that follow.',
  scope: 'read',
  keepsToProjects: true,
  parameters: z.object({
    project: project.optional().describe('Only this project. The Kafka service needs it.'),
    follow: z.stringbool().default(false).describe('true keeps the stream open for new records.'),
  }),
  gives: {
    'application/jsonl': { anyOf: ['Label', 'Worker', 'Alert', 'Removed', 'StreamError'].map(named) },
  },
  errors: ['not_found', 'busy', 'not_supported'],
  async handle({ service, access, parameters: { project, follow }, signal, closing }) {
    // A service that is still starting answers 503 here.
    if (follow || project === undefined) await service.projects();
    if (!service.subscribe && (follow || project === undefined)) {
      throw new HttpError(
        'not_supported',
        'On Kafka this route gives the current records of one project. For more, read the topics: bila consume --brokers.',
      );
    }
    const feed = await openFeed(service, { only: project, access, follow, signal, closing });
    return new Response(feed, { headers: { 'Content-Type': 'application/jsonl; charset=utf-8' } });
  },
});
