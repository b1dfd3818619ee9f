import { z } from 'zod';
import { SCOPES } from '../access/tokens.js';
import { jsonSchema } from '../openapi/schemas.js';
import { route } from '../route.js';

const answer = z.object({
  scopes: z.array(z.enum(SCOPES)).describe('All three for manage, and on a service that has no token.'),
  projects: z.array(z.string()).nullable().describe('The only projects that it is for, or null for all.'),
});

export const getAccess = route({
  name: 'getAccess',
  method: 'GET',
  path: '/v1/access',
  summary: "What the caller's own token may do.",
  scope: 'any',
  gives: { 'application/json': jsonSchema(answer) },
  handle: ({ access: { scopes, projects } }): z.infer<typeof answer> => ({
    scopes: [...scopes],
    projects: projects ? [...projects].sort() : null,
  }),
});
