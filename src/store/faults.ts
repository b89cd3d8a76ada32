import { messageOf, systemCodeOf } from '../model/errors.js';

/** Sockets, then Postgres's classes for connections, shutdown and lack of resources, then Prisma's. */
const UNAVAILABLE_CODE =
  /^(ECONN|EPIPE|ETIMEDOUT|EHOST|ENOTFOUND|EAI_AGAIN|08...$|57P0.$|53300$|P100[128]$|P1017$)/;
const UNAVAILABLE_MESSAGE =
  /connection terminated|connection error|timeout expired|terminating connection|database system is|reach database|closed the connection|ECONNRE(FUSED|SET)|EPIPE|\b57P0\d\b/i;

/** Whether an error means that the database is out of reach, as opposed to a statement being wrong. */
export function isUnavailable(error: unknown): boolean {
  return UNAVAILABLE_CODE.test(systemCodeOf(error) ?? '') || UNAVAILABLE_MESSAGE.test(messageOf(error));
}

export function isTimedOut(error: unknown): boolean {
  return systemCodeOf(error) === '57014' || /due to statement timeout/.test(messageOf(error));
}
