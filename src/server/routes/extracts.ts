// Getting data out: a project's input, its workers' statements, and the whole state.
import { addAbortSignal, Readable } from 'node:stream';
import { z } from 'zod';
import { chunkLines } from '../../formats/chunk-lines.js';
import { periodOf, STATEMENT_FORMATS, statementTexts } from '../../formats/results/statements.js';
import { InputError } from '../../messages/errors.js';
import { type Period, type Statement, STATEMENT_FLAGS } from '../../messages/statements.js';
import { HttpError } from '../http-error.js';
import { jsonSchema, named } from '../openapi/schemas.js';
import { attachment, found, route } from '../route.js';
import { textStream } from '../long-answers/slices.js';
import { project, worker } from './parameters.js';

export const exportProject = route({
  name: 'exportProject',
  method: 'GET',
  path: '/v1/projects/{project}/export',
  summary: "A project's settings, workers, tasks, votes and known answers, as JSON Lines of chunks.",
  scope: 'read',
  parameters: z.object({ project }),
  gives: { 'application/jsonl': named('Chunk') },
  errors: ['not_found'],
  handle: async ({ parameters: { project }, ...call }) =>
    new Response(await textStream(call, project, (view) => chunkLines(project, view.exported())), {
      headers: attachment('export.jsonl', 'application/jsonl; charset=utf-8'),
    }),
});

const count = z.int().min(0);
const share = z.number().nullable();
const statement = z.object({
  worker: z.string(),
  votes: z.int().describe('Given less retracted.'),
  given: count.describe('Answers to tasks on which the worker had none.'),
  retracted: count.describe('Answers taken back, whenever they were given.'),
  earlier: count.describe('The votes of all earlier time.'),
  judged: count.describe("The period's votes that could be held against other votes or gold."),
  accuracy: share.describe('Of the judged votes. Null where they show too little.'),
  accuracyLow: share,
  accuracyHigh: share,
  calibrated: z.boolean().describe('Whether known answers stand behind the accuracy.'),
  goldVotes: count,
  goldAccuracy: share,
  flags: z.array(z.enum(STATEMENT_FLAGS)),
}) satisfies z.ZodType<Statement>;
const end = z.string().nullable();

export const listStatements = route({
  name: 'listStatements',
  method: 'GET',
  path: '/v1/projects/{project}/statements',
  summary: "Each worker's votes, accuracy and flags over a period.",
  scope: 'read',
  parameters: z.object({
    project,
    from: z.string().optional().describe("The period's first moment, in ISO 8601 or epoch milliseconds."),
    to: z.string().optional().describe('The first moment after it.'),
    worker: worker.optional().describe('Only this worker.'),
    format: z.enum(STATEMENT_FORMATS).default('json'),
  }),
  gives: {
    'application/json': jsonSchema(
      z.object({ project: z.string(), from: end, to: end, items: z.array(statement) }),
    ),
    'text/csv': { type: 'string' },
  },
  errors: ['not_found'],
  async handle({ parameters, ...call }) {
    const { project, worker, format } = parameters;
    const period = checkedPeriod(parameters);
    const body = await textStream(call, project, (view) => {
      if (worker !== undefined) found(view.worker(worker), 'worker', worker);
      return statementTexts(project, period, view.statements(period, worker), format);
    });
    return new Response(body, {
      headers:
        format === 'csv'
          ? attachment('statements.csv', 'text/csv; charset=utf-8')
          : { 'Content-Type': 'application/json' },
    });
  },
});

function checkedPeriod(given: { from?: string; to?: string }): Period {
  try {
    return periodOf(given);
  } catch (error) {
    throw error instanceof InputError
      ? new HttpError('bad_request', `The parameter ${error.message}`)
      : error;
  }
}

export const backUp = route({
  name: 'backUp',
  method: 'GET',
  path: '/v1/backup',
  summary: "The embedded service's whole state as of one commit: the file state.mdb.",
  scope: 'manage',
  gives: { 'application/octet-stream': { type: 'string', contentEncoding: 'binary' } },
  errors: ['busy', 'not_supported', 'storage_failed'],
  async handle({ service, request, signal }) {
    // A service that is still starting answers 503 here.
    await service.projects();
    if (!service.snapshot) {
      throw new HttpError(
        'not_supported',
        'On Kafka the state is in the state topic, which the brokers replicate. To copy a project, export it.',
      );
    }
    const headers = attachment('state.mdb', 'application/octet-stream');
    // Nothing would read the copy, or let go of it.
    if (request.method === 'HEAD') return new Response(null, { headers });
    const snapshot = await service.snapshot();
    if (!snapshot) throw new HttpError('busy', 'Another backup is under way.');
    const body = Readable.toWeb(addAbortSignal(signal, snapshot.stream)) as ReadableStream;
    return new Response(body, { headers: { ...headers, 'Content-Length': String(snapshot.bytes) } });
  },
});
