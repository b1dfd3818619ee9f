import type { Mechanism } from 'kafkajs';
import { StopError } from '../../../messages/errors.js';
import type { ClientSettings } from '../settings.js';
import { tokenSource } from './token.js';

const LENGTH_BYTES = 4;

/**
 * SASL OAUTHBEARER, by RFC 7628. A broker refuses a token with a challenge and no error code. kafkajs's own
 * mechanism takes that for success, and the refusal would look like an outage.
 */
export function oauthBearer(settings: ClientSettings): Mechanism {
  const nextToken = tokenSource(settings);
  return {
    mechanism: 'oauthbearer',
    authenticationProvider: ({ saslAuthenticate }) => ({
      async authenticate() {
        const pairs = [`auth=Bearer ${await nextToken()}`, ...(settings.oauthExtensions ?? [])];
        const challenge = await saslAuthenticate<string>({
          request: { encode: () => withLength(`n,,\x01${pairs.join('\x01')}\x01\x01`) },
          response: { decode: (bytes) => bytes.subarray(LENGTH_BYTES), parse: (bytes) => bytes.toString() },
        });
        if (!challenge) return;
        throw new StopError(
          `The brokers refused the OAuth token (${challenge.slice(0, 200)}). Check its expiry, audience and scope.`,
        );
      },
    }),
  };
}

function withLength(text: string): Buffer {
  const bytes = Buffer.concat([Buffer.alloc(LENGTH_BYTES), Buffer.from(text)]);
  bytes.writeInt32BE(bytes.length - LENGTH_BYTES);
  return bytes;
}
