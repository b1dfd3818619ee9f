import { readFileSync } from 'node:fs';
import { type ConnectionOptions, createSecureContext } from 'node:tls';
import type { Mechanism, SASLOptions } from 'kafkajs';
import { InputError } from '../../messages/errors.js';
import { oauthBearer } from './oauth/mechanism.js';
import type { ClientSettings } from './settings.js';

type PemSetting = 'kafkaCaFile' | 'kafkaCertFile' | 'kafkaKeyFile' | 'registryCaFile';

/** Node ignores a CA file that is not PEM, and the mistake would surface as an untrusted server. */
export function readPem(settings: ClientSettings, key: PemSetting): string | undefined {
  const path = settings[key];
  if (path === undefined) return undefined;
  if (path.includes('-----BEGIN')) throw new InputError(`${key} takes the path of a file, not its contents.`);
  let pem: string;
  try {
    pem = readFileSync(path, 'utf8');
  } catch (error) {
    throw new InputError(`${key}: cannot read ${path} (${(error as NodeJS.ErrnoException).code}).`);
  }
  if (pem.includes('-----BEGIN')) return pem;
  throw new InputError(`${key}: ${path} is not a PEM file. Convert a JKS or PKCS #12 store to PEM first.`);
}

export function tlsOptions(settings: ClientSettings): ConnectionOptions | undefined {
  const ca = readPem(settings, 'kafkaCaFile');
  const cert = readPem(settings, 'kafkaCertFile');
  const key = readPem(settings, 'kafkaKeyFile');
  if (!(settings.kafkaTls ?? ca ?? cert ?? key)) return undefined;
  if ((cert === undefined) !== (key === undefined)) {
    throw new InputError('Mutual TLS needs both kafkaCertFile and kafkaKeyFile.');
  }
  try {
    return { secureContext: createSecureContext({ ca, cert, key, passphrase: settings.kafkaKeyPassword }) };
  } catch (error) {
    throw new InputError(
      `kafkaCertFile and kafkaKeyFile cannot be used (${(error as Error).message}). ` +
        'They must be a pair, and an encrypted key needs BILA_KAFKA_KEY_PASSWORD.',
    );
  }
}

export function saslOptions(settings: ClientSettings): SASLOptions | Mechanism | undefined {
  const { saslMechanism: mechanism, saslUsername: username, saslPassword: password } = settings;
  if (mechanism === 'oauthbearer') return oauthBearer(settings);
  if (settings.oauthTokenFile ?? settings.oauthTokenCommand ?? settings.oauthTokenUrl) {
    throw new InputError('An OAuth token needs --sasl-mechanism oauthbearer.');
  }
  if (mechanism && username && password) return { mechanism, username, password } as SASLOptions;
  if (!mechanism && !username && !password) return undefined;
  const missing = [
    !mechanism && '--sasl-mechanism',
    !username && '--sasl-username',
    !password && 'BILA_SASL_PASSWORD (or --sasl-password-file)',
  ];
  throw new InputError(`SASL also needs ${missing.filter(Boolean).join(' and ')}.`);
}
