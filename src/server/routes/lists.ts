import { z } from 'zod';
import { WORKER_KINDS } from '../../messages/chunk.js';
import type { ProjectView } from '../../messages/project-view.js';
import { LABEL_STATUSES, PROFILES, WORKER_STATUSES } from '../../messages/records.js';
import type { Settings } from '../../messages/settings.js';
import { named } from '../openapi/schemas.js';
import { PAGING, pageGives, readPage } from '../long-answers/paging.js';
import { ask, found, route } from '../route.js';
import { project, task, worker } from './parameters.js';

/** Without the first check, an empty parameter would be read as 0. */
const number = z.string().trim().min(1).pipe(z.coerce.number());
const share = (description: string): z.ZodOptional<z.ZodType<number>> =>
  number.pipe(z.number().min(0).max(1)).optional().describe(description);
const count = (description: string): z.ZodOptional<z.ZodType<number>> =>
  number.pipe(z.int().min(0)).optional().describe(description);
const flag = (description: string): z.ZodOptional<z.ZodType<boolean>> =>
  z.stringbool().optional().describe(description);
const content = flag("true adds each task's content.");

function anyOf<Name extends string>(names: readonly [Name, ...Name[]]): z.ZodOptional<z.ZodType<Name[]>> {
  return z
    .string()
    .transform((text) => text.split(','))
    .pipe(z.array(z.enum(names)))
    .optional()
    .describe(`One or more of ${names.join(', ')}, joined by commas.`);
}

export const listTasks = route({
  name: 'listTasks',
  method: 'GET',
  path: '/v1/projects/{project}/tasks',
  summary: 'A page of the tasks, with their labels, in the order in which they first appeared.',
  scope: 'read',
  parameters: z.object({
    project,
    ...PAGING,
    status: anyOf(LABEL_STATUSES),
    label: z.string().optional().describe('The label, or a class among those that it has.'),
    minConfidence: share('The least confidence.'),
    maxConfidence: share('The most confidence.'),
    minVotes: count('The fewest votes.'),
    maxVotes: count('The most votes.'),
    inferred: flag('Whether the label rests on no vote.'),
    contradicted: flag("Whether the task's features speak against its votes."),
    certified: flag('Whether audits vouch for the label.'),
    content,
  }),
  gives: pageGives({ anyOf: [named('Label'), named('UnlabelledTask')] }),
  errors: ['not_found'],
  handle: ({ service, parameters }) =>
    readPage(service, 'tasks', parameters, (view, page) => view.listTasks(parameters, page)),
});

export const listWorkers = route({
  name: 'listWorkers',
  method: 'GET',
  path: '/v1/projects/{project}/workers',
  summary: "A page of the workers' reports, in the order in which the workers first appeared.",
  scope: 'read',
  parameters: z.object({
    project,
    ...PAGING,
    status: anyOf(WORKER_STATUSES),
    profile: z.enum(PROFILES).optional().describe('Only workers of this profile.'),
    kind: z.enum(WORKER_KINDS).optional().describe('Only workers of this kind.'),
    group: z.string().optional().describe('Only this group. Empty for those who have none.'),
    banned: flag('Whether they are banned.'),
    degraded: flag('Whether their work has got worse.'),
    correlated: flag("Whether they share another worker's mistakes."),
    minAccuracy: share('The least accuracy.'),
    maxAccuracy: share('The most accuracy.'),
  }),
  gives: pageGives(named('Worker')),
  errors: ['not_found'],
  handle: ({ service, parameters }) =>
    readPage(service, 'workers', parameters, (view, page) => view.listWorkers(parameters, page)),
});

export const listWorkerVotes = route({
  name: 'listWorkerVotes',
  method: 'GET',
  path: '/v1/projects/{project}/workers/{worker}/votes',
  summary: "A page of a worker's votes, each beside its task's label.",
  scope: 'read',
  parameters: z.object({
    project,
    worker,
    ...PAGING,
    status: anyOf(LABEL_STATUSES),
    agrees: flag('Whether the vote agrees with the label.'),
    abstained: flag('Whether it is an abstention.'),
    content,
  }),
  gives: pageGives(named('WorkerVote')),
  errors: ['not_found'],
  handle: ({ service, parameters }) =>
    readPage(service, 'votes', parameters, (view, page) =>
      found(view.listVotes(parameters.worker, parameters, page), 'worker', parameters.worker),
    ),
});

export const getContent = route({
  name: 'getContent',
  method: 'GET',
  path: '/v1/projects/{project}/tasks/{task}/content',
  summary: 'What a task is, as `tasks` gave it.',
  scope: 'read',
  parameters: z.object({ project, task, features: flag('true adds its features.') }),
  gives: { 'application/json': named('Task') },
  errors: ['not_found'],
  handle: ({ service, parameters: { project, task, features } }) =>
    ask(service, project, (view) => ({
      task,
      ...found(view.content(task, features) ?? (view.label(task) && {}), 'task', task),
    })),
});

export const getSettings = route({
  name: 'getSettings',
  method: 'GET',
  path: '/v1/projects/{project}/settings',
  summary: "A project's settings, in the form in which a chunk takes them.",
  scope: 'read',
  parameters: z.object({ project }),
  gives: { 'application/json': named('Settings') },
  errors: ['not_found'],
  handle: ({ service, parameters: { project } }) => ask(service, project, settingsOf),
});

/** Classes may also have been declared by a chunk's own `classes`, which are no setting. */
export function settingsOf({ settings, classes, classesDeclared }: ProjectView): Settings {
  return { ...settings, classes: classesDeclared ? [...classes] : [] };
}
