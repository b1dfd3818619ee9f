/** Every error that the API answers with: its stable code, its status, and what it means. */
export const ERRORS = {
  bad_request: [400, 'The message or a parameter is not valid.'],
  unauthorized: [401, 'The bearer token is missing or wrong.'],
  forbidden: [
    403,
    'The token may not do this, or the request came from another origin or under an unknown host name.',
  ],
  not_found: [404, 'There is no such route, project, task or worker.'],
  method_not_allowed: [405, 'The route takes another method.'],
  too_large: [413, 'The message is past a limit.'],
  unsupported_encoding: [415, 'The Content-Encoding is not gzip, deflate or br.'],
  busy: [429, 'The queue is full. Try again after Retry-After seconds.'],
  internal: [500, 'A fault of the service. Its log has the cause.'],
  not_supported: [501, 'Only the embedded service does this.'],
  unavailable: [503, 'The state is being restored or moved, or the service is stopping. Try again.'],
  storage_failed: [507, 'The state could not be written, and the message did not count.'],
} as const;

export type ErrorCode = keyof typeof ERRORS;

export class HttpError extends Error {
  override readonly name = 'HttpError';

  constructor(
    readonly code: ErrorCode,
    message: string,
    /** Further fields of the answer. */
    readonly details: object = {},
  ) {
    super(message);
  }

  response(): Response {
    const [status] = ERRORS[this.code];
    const headers = new Headers();
    if (status === 401) headers.set('WWW-Authenticate', 'Bearer');
    if (status === 429 || status === 503) headers.set('Retry-After', '1');
    return Response.json(
      { error: { code: this.code, message: this.message }, ...this.details },
      { status, headers },
    );
  }
}
