/** The refusals that come of sharing a server: who may ask, how much, and how far back. */
export type AccessErrorCode =
  | 'HISTORY_PRUNED'
  | 'IDEMPOTENCY_KEY_REUSED'
  | 'LIMIT_EXCEEDED'
  | 'MESSAGE_TOO_LARGE'
  | 'RATE_LIMIT_EXCEEDED'
  | 'SLOW_SUBSCRIBER'
  | 'UNAUTHENTICATED';
