import { z } from 'zod';
import { grantsSchema, tokenSchema } from './access/tokens.js';

/** It goes into a Content-Security-Policy, where any other character could mean more than one origin. */
const ORIGIN = /^https?:\/\/[a-z\d-]+(\.[a-z\d-]+)*(:\d+)?\/?$/i;

export const serverSettingsSchema = z.strictObject({
  host: z
    .string()
    .min(1)
    .default('127.0.0.1')
    .describe('The address to listen on. Beyond loopback, it needs a token.'),
  port: z.number().int().min(0).max(65_535).default(8080).describe('The HTTP port. 0 picks a free one.'),
  state: z
    .string()
    .min(1)
    .optional()
    .describe('The folder of the embedded state, by default ./bila-state. On Kafka, where local copies go.'),
  token: tokenSchema
    .optional()
    .meta({ secret: true, description: 'The bearer token that guards votes, labels and worker data.' }),
  tokens: grantsSchema.optional().meta({
    secret: true,
    description: 'A list of tokens, each with a scope (read, vote or manage) and perhaps its only projects.',
  }),
  guardMetrics: z
    .boolean()
    .optional()
    .describe('Whether /metrics needs a token that reads all projects. By default it does if tokens is set.'),
  allowedHosts: z
    .array(z.string().min(1))
    .default([])
    .describe('Host names, besides localhost, that a request without the token may use.'),
  contentOrigins: z
    .array(
      z
        .string()
        .refine(
          (text) => ORIGIN.test(text) && URL.canParse(text),
          'expected an origin with no path, such as https://images.example.com',
        ),
    )
    .default([])
    .describe("Origins from which the dashboard may load a task's picture or sound. By default, none."),
  advertisedUrl: z
    .url({ protocol: /^https?$/ })
    .optional()
    .describe('The URL at which other instances reach this one, by default its own address and port.'),
  requireProject: z
    .boolean()
    .default(false)
    .describe('Refuse a chunk or a vote that names no project, where it would go to the project "default".'),
  queueBytes: z
    .number()
    .int()
    .min(1)
    .default(64 * 1024 * 1024)
    .describe('Bytes of posted messages that may wait for a commit. Past that, the answer is 429.'),
});

export type ServerSettings = z.infer<typeof serverSettingsSchema>;
