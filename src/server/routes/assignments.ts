import { z } from 'zod';
import { rejectionOf } from '../../formats/checks/chunk.js';
import { checkId } from '../../formats/checks/field.js';
import { MOST_SECONDS } from '../../service/assignments/dispatchers.js';
import type { WorkRequest } from '../../service/service.js';
import { HttpError } from '../http-error.js';
import { jsonSchema, named } from '../openapi/schemas.js';
import { found, route } from '../route.js';
import { MOST_ITEMS, project } from './parameters.js';

/** Far more than a request with the longest id takes. */
const MOST_BYTES = 16 * 1024;

const requestSchema = z.strictObject({
  worker: z.union([z.string(), z.number()], 'it must be an id').describe('Who asks. They may be new.'),
  limit: z.int().min(1).max(MOST_ITEMS).default(10).describe('The most tasks to give.'),
  seconds: z.number().gt(0).max(MOST_SECONDS).default(600).describe('How long the worker holds them.'),
});

export const postAssignments = route({
  name: 'postAssignments',
  method: 'POST',
  path: '/v1/projects/{project}/assignments',
  summary: 'Leases open tasks to a worker for a time, with gold mixed in unmarked.',
  scope: 'vote',
  parameters: z.object({ project }),
  takes: { 'application/json': jsonSchema(requestSchema) },
  gives: { 'application/json': named('Assignments') },
  errors: ['not_found'],
  handle: async ({ service, parameters: { project }, body }) => ({
    tasks: found(await service.assign(project, requestIn(body)), 'project', project),
  }),
});

function requestIn(body: Buffer): WorkRequest {
  if (body.length > MOST_BYTES)
    throw new HttpError('too_large', `A request for work may be ${MOST_BYTES} bytes.`);
  let value: unknown;
  try {
    value = JSON.parse(body.toString());
  } catch {
    throw new HttpError('bad_request', 'The body must be JSON, such as {"worker": "ann", "limit": 10}.');
  }
  const { data, error } = requestSchema.safeParse(value);
  if (error) {
    const [{ path, message }] = error.issues;
    throw new HttpError(
      'bad_request',
      `The ${path.length > 0 ? `field ${path.join('.')}` : 'body'}: ${message}.`,
    );
  }
  try {
    // As in a vote, so that both name the same worker.
    return { ...data, worker: checkId(data.worker, 'worker') };
  } catch (cause) {
    throw new HttpError('bad_request', rejectionOf(cause).message);
  }
}
