import { TrkError, type ErrorCode } from '../../model/errors.js';
import type { LimitName, Limits } from '../../model/limits.js';

const CODES: Partial<Record<LimitName, ErrorCode>> = {
  requestBytes: 'MESSAGE_TOO_LARGE',
  requestsPerSecond: 'RATE_LIMIT_EXCEEDED',
  stallSeconds: 'SLOW_SUBSCRIBER',
};

export function exceeded(limits: Limits, limit: LimitName, problem: string, details: object = {}): TrkError {
  const message = `${problem} The limit \`${limit}\` is ${limits[limit]}.`;
  return new TrkError(CODES[limit] ?? 'LIMIT_EXCEEDED', message, { limit, max: limits[limit], ...details });
}

export function tooLarge(limits: Limits): TrkError {
  return exceeded(limits, 'requestBytes', 'The request is too large.');
}
