// A cursor names an order and holds a position in it.
import { TrkError } from '../model/errors.js';
import { checkStorable, type Json } from '../model/json.js';

export function encodeCursor(order: string, position: readonly Json[]): string {
  return Buffer.from(JSON.stringify([order, ...position])).toString('base64url');
}

/** Refuses a cursor of another order, or one whose position does not fit. */
export function decodeCursor(
  cursor: string,
  order: string,
  fits: (position: readonly Json[]) => boolean,
): Json[] {
  try {
    const [name, ...position] = JSON.parse(Buffer.from(cursor, 'base64url').toString()) as Json[];
    checkStorable('The cursor', position);
    if (name === order && fits(position)) return position;
  } catch {
    // Refused below, like any other cursor that is not ours.
  }
  throw new TrkError('BAD_CURSOR', `${JSON.stringify(cursor)} is not a cursor of this list in this order.`);
}
