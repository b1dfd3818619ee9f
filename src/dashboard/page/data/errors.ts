/** The thing asked for is not there, and asking again will not help for now. */
export class MissingError extends Error {
  override readonly name = 'MissingError';
}

/** The service wants a token, or another one. */
export class TokenError extends Error {
  override readonly name = 'TokenError';
}
