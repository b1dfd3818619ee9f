// Where a bearer token comes from. No error here may quote one.
import { exec } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import { promisify } from 'node:util';
import { InputError, StopError } from '../../../messages/errors.js';
import type { ClientSettings } from '../settings.js';

/** Under the ten seconds that a connection may take. */
const TIMEOUT_MS = 8000;
/** For a token that does not say when it expires. */
const UNKNOWN_LIFE_MS = 60_000;

interface Token {
  value: string;
  lifeMs?: number;
}

type TokenSource = () => Promise<string>;

/** An instance has many connections, and they all log in at once. */
const sources = new WeakMap<ClientSettings, TokenSource>();

/** Throws `InputError` unless the settings name exactly one source. */
export function tokenSource(settings: ClientSettings): TokenSource {
  if (!sources.has(settings)) sources.set(settings, openSource(settings));
  return sources.get(settings)!;
}

function openSource(settings: ClientSettings): TokenSource {
  const { oauthTokenFile: file, oauthTokenCommand: command, oauthTokenUrl: url } = settings;
  if ([file, command, url].filter(Boolean).length !== 1) {
    throw new InputError(
      'oauthbearer needs one of --oauth-token-file, --oauth-token-command and --oauth-token-url.',
    );
  }
  if (file) return async () => checked(await readFile(file, 'utf8'), file);
  if (command) return cached(() => fromCommand(command));
  if (!settings.saslUsername || !settings.saslPassword) {
    throw new InputError(
      "--oauth-token-url needs the client's id in --sasl-username, and its secret in BILA_SASL_PASSWORD.",
    );
  }
  return cached(() => fromEndpoint(url!, settings));
}

/** A token serves for half its life, so that a login always gets one with time to spare. */
function cached(obtain: () => Promise<Token>): TokenSource {
  let current: Promise<string> | undefined;
  let renewAt = 0;
  const renew = async (): Promise<string> => {
    renewAt = Infinity;
    try {
      const { value, lifeMs } = await obtain();
      renewAt = Date.now() + (lifeMs ?? lifeOfJwt(value) ?? UNKNOWN_LIFE_MS) / 2;
      return value;
    } catch (error) {
      renewAt = 0;
      throw error;
    }
  };
  return () => (current && Date.now() < renewAt ? current : (current = renew()));
}

async function fromCommand(command: string): Promise<Token> {
  const { stdout } = await promisify(exec)(command, { timeout: TIMEOUT_MS }).catch(
    ({ code, signal, stderr }: { code?: number; signal?: string; stderr?: string }) => {
      throw new Error(`--oauth-token-command failed (${code ?? signal}): ${stderr?.trim().slice(-300)}`);
    },
  );
  return { value: checked(stdout, 'The output of --oauth-token-command') };
}

/** The client credentials grant of RFC 6749, section 4.4. */
async function fromEndpoint(
  url: string,
  { saslUsername, saslPassword, oauthScope: scope }: ClientSettings,
): Promise<Token> {
  const credentials = [saslUsername!, saslPassword!].map(encodeURIComponent).join(':');
  const response = await fetch(url, {
    method: 'POST',
    headers: { authorization: `Basic ${btoa(credentials)}`, accept: 'application/json' },
    body: new URLSearchParams({ grant_type: 'client_credentials', ...(scope && { scope }) }),
    redirect: 'error',
    signal: AbortSignal.timeout(TIMEOUT_MS),
  }).catch(({ cause, name }: Error) => {
    throw new Error(`The OAuth endpoint does not answer (${cause instanceof Error ? cause.message : name}).`);
  });
  const body = Object(await response.json().catch(() => undefined)) as Record<string, unknown>;
  if (response.status === 400 || response.status === 401) {
    throw new StopError(
      `The OAuth endpoint refused this client (${typeof body.error === 'string' ? body.error : response.status}). ` +
        'Check --sasl-username, BILA_SASL_PASSWORD and --oauth-scope.',
    );
  }
  if (typeof body.access_token !== 'string')
    throw new Error(`The OAuth endpoint gave no token (HTTP ${response.status}).`);
  return {
    value: checked(body.access_token, "The OAuth endpoint's answer"),
    lifeMs: 1000 * Number(body.expires_in) || undefined,
  };
}

function checked(text: string, place: string): string {
  const token = text.trim();
  if (/^[\x21-\x7e]+$/.test(token)) return token;
  throw new Error(`${place} is not one token, with no spaces.`);
}

function lifeOfJwt(token: string): number | undefined {
  try {
    const { exp } = JSON.parse(Buffer.from(token.split('.')[1], 'base64url').toString()) as { exp: number };
    return 1000 * exp - Date.now() || undefined;
  } catch {
    return undefined;
  }
}
