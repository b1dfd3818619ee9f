import { expect, it } from 'vitest';
import { InputError } from '../../../src/messages/errors.js';
import { createKafka } from '../../../src/kafka/client/create-kafka.js';
import { SILENT_LOG } from '../../../src/service/log.js';
import { file } from '../../remote/support.js';
import { settingsOf } from './support.js';

const PEM = '-----BEGIN PRIVATE KEY-----\nc2VjcmV0\n-----END PRIVATE KEY-----\n';
const pem = file('some.pem', PEM);

it.each([
  [{ kafkaCaFile: `${pem}.missing` }, 'cannot read'],
  [{ kafkaCaFile: file('store.jks', Buffer.from('feedfeed', 'hex')) }, 'not a PEM file'],
  [{ kafkaCertFile: pem, kafkaKeyFile: PEM }, 'not its contents'],
  [{ kafkaCertFile: pem }, 'needs both'],
  [{ kafkaCertFile: pem, kafkaKeyFile: pem }, 'must be a pair'],
  [{ saslPassword: 'c2VjcmV0' }, 'needs --sasl-mechanism and --sasl-username'],
  [{ saslMechanism: 'plain' as const, saslUsername: 'me' }, 'needs BILA_SASL_PASSWORD'],
])('refuses settings that cannot work, and shows no secret (%#)', (settings, message) => {
  const create = () => createKafka(settingsOf({ brokers: ['unused.invalid:9092'], ...settings }), SILENT_LOG);
  expect(create).toThrow(InputError);
  expect(create).toThrow(message);
  expect(create).not.toThrow('c2VjcmV0');
});
