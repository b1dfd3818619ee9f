import { z } from 'zod';

const SASL_MECHANISMS = ['plain', 'scram-sha-256', 'scram-sha-512', 'oauthbearer'] as const;

const text = z.string().min(1);
const secret = (description: string): z.ZodOptional<z.ZodString> =>
  text.optional().meta({ secret: true, description });

const address = z.string().refine((value) => {
  const port = Number(/^[\w.-]+:(\d+)$/.exec(value)?.[1]);
  return port >= 1 && port <= 65535;
}, 'Expected HOST:PORT, such as localhost:9092');

/** How to reach the brokers and the schema registry. Loading this file does not load kafkajs. */
export const clientSettingsSchema = z.strictObject({
  brokers: z.array(address).min(1).optional().describe('Kafka brokers, each as HOST:PORT.'),
  kafkaClientId: text.default('bila').describe('The name that brokers know this client by, for quotas.'),
  kafkaTls: z.boolean().optional().describe('Reach the brokers over TLS. Any TLS file below turns it on.'),
  kafkaCaFile: text.optional().describe("PEM certificates that vouch for the brokers, in place of Node's."),
  kafkaCertFile: text.optional().describe("This client's PEM certificate, for mutual TLS."),
  kafkaKeyFile: text.optional().describe("This client's PEM private key, for mutual TLS."),
  kafkaKeyPassword: secret('The password of that key, if it is encrypted.'),
  saslMechanism: z.enum(SASL_MECHANISMS).optional().describe('How to log in to the brokers.'),
  saslUsername: text.optional().describe('The SASL user.'),
  saslPassword: secret("The SASL user's password."),
  oauthTokenFile: text
    .optional()
    .describe('For oauthbearer: a file that holds the token. It is read at each login.'),
  oauthTokenCommand: text.optional().describe('For oauthbearer: a shell command that prints a token.'),
  oauthTokenUrl: z
    .url({ protocol: /^https?$/, error: 'Expected an http:// or https:// URL' })
    .optional()
    .describe(
      'For oauthbearer: an OAuth token endpoint, which is asked with the SASL user and password as client credentials.',
    ),
  oauthScope: text.optional().describe('The scope to ask that endpoint for.'),
  oauthExtensions: z
    .array(z.string().regex(/^[A-Za-z]+=[\x21-\x7e]+$/, 'Expected NAME=VALUE'))
    .optional()
    .describe('SASL extensions to send with the token, each as NAME=VALUE.'),
  registryUrl: z
    .url({ protocol: /^https?$/, error: 'Expected an http:// or https:// URL' })
    .optional()
    .describe("A schema registry that speaks Confluent's API. Avro output is then framed for it."),
  registryUsername: text.optional().describe("The registry's user or API key."),
  registryPassword: secret("The registry's password or API secret."),
  registryCaFile: text
    .optional()
    .describe("PEM certificates that vouch for the registry, in place of Node's."),
});

export type ClientSettings = z.infer<typeof clientSettingsSchema>;
