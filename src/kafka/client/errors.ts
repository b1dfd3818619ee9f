import { StopError } from '../../messages/errors.js';
import { BrokerError } from '../transport.js';

const UNTRUSTED =
  /CERT_ALTNAME_INVALID|SELF_SIGNED_CERT|UNABLE_TO_(VERIFY|GET_ISSUER)|CERT_(HAS_EXPIRED|NOT_YET_VALID|SIGNATURE_FAILURE)/;
/** OpenSSL wraps its reason in addresses and the names of source files. */
const OPENSSL_TRACE = /\w+:error:\w+:SSL routines:\w*:([^:]+):.*/s;
/** A listener hangs up, with no reason, on a client that speaks another protocol. */
const HUNG_UP = /Closed connection|ECONNRESET|EPIPE|socket disconnected|wrong version number/;

/** Failures that no retry mends, by the message or code of any error in the chain of causes. */
const REFUSALS: [pattern: RegExp, advice: string][] = [
  [
    /SASL.*(Authentication failed|invalid credentials|Invalid username)/,
    'The brokers refused the login. Check --sasl-username, BILA_SASL_PASSWORD and --sasl-mechanism.',
  ],
  [
    /UNSUPPORTED_SASL_MECHANISM|mechanism is not supported/,
    'The brokers do not offer this SASL mechanism. Check --sasl-mechanism.',
  ],
  [/ILLEGAL_SASL_STATE/, "This listener does not use SASL. Check the brokers' port, or leave SASL out."],
  [/ERR_TLS_CERT_ALTNAME_INVALID/, "The broker's certificate is for another name. Check --brokers."],
  [
    UNTRUSTED,
    "The broker's certificate is not trusted. Give the certificate of its authority with --kafka-ca-file.",
  ],
  [
    /ALERT_(BAD_CERTIFICATE|CERTIFICATE_|UNKNOWN_CA)/,
    'The brokers demand a client certificate that they trust. Check --kafka-cert-file and --kafka-key-file.',
  ],
  [
    /TOPIC_AUTHORIZATION_FAILED/,
    'This user may not use one of the topics. The service needs Read, Write and DescribeConfigs on each.',
  ],
  [
    /GROUP_AUTHORIZATION_FAILED/,
    'This user may not use the consumer group (--group, or else the topic prefix). Grant Read on it.',
  ],
  [
    /TRANSACTIONAL_ID_AUTHORIZATION_FAILED/,
    "This user may not use the transactional ids. Grant Write on those that start with the state topic's name.",
  ],
  [
    /CLUSTER_AUTHORIZATION_FAILED/,
    'This user lacks a right on the cluster. Before Kafka 2.8, a producer needs IdempotentWrite.',
  ],
  [
    /INVALID_SESSION_TIMEOUT/,
    "Set --session-timeout-ms between the brokers' group.min.session.timeout.ms and group.max.session.timeout.ms.",
  ],
  [
    /INVALID_TRANSACTION_TIMEOUT/,
    "Lower --transaction-timeout-ms to the brokers' transaction.max.timeout.ms.",
  ],
  [/INCONSISTENT_GROUP_PROTOCOL/, 'Another application uses this consumer group. Choose another --group.'],
];

/** The error to stop with when the brokers and this client will never accept each other; else undefined. */
export function refusal(error: unknown): StopError | undefined {
  for (let link = error; link instanceof Error; link = link.cause) {
    if (link instanceof StopError) return link;
    const { code, type } = link as { code?: string; type?: string };
    const found = REFUSALS.find(([pattern]) => pattern.test(`${link.message} ${code} ${type}`));
    if (found) return new StopError(`${found[1]} (${reasonIn(link.message)})`);
  }
  return undefined;
}

/** Sorts whatever kafkajs threw by the response that it needs. Its own TypeErrors come of outages too. */
export function translate(error: unknown): StopError | BrokerError {
  if (error instanceof BrokerError) return error;
  const message = error instanceof Error ? error.message : String(error);
  const hint = HUNG_UP.test(message) ? ' (if this lasts, check whether the listener uses TLS or SASL)' : '';
  return refusal(error) ?? new BrokerError(reasonIn(message) + hint, { cause: error });
}

/** Whether Kafka's error code, anywhere in the chain of causes, is one of `types`. */
export function hasType(error: unknown, ...types: string[]): boolean {
  for (let link = error; link instanceof Error; link = link.cause) {
    if (types.includes((link as { type?: string }).type ?? '')) return true;
  }
  return false;
}

/** Whether a TLS connection failed on the server's certificate. */
export function isUntrusted(error: NodeJS.ErrnoException): boolean {
  return UNTRUSTED.test(error.code ?? '');
}

function reasonIn(message: string): string {
  return message.replace(OPENSSL_TRACE, '$1').trim();
}
