import { createHash, randomBytes } from 'node:crypto';

const DIGITS = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz';

const spelled = (bytes: Buffer): string => [...bytes].map((byte) => DIGITS.charAt(byte % 62)).join('');

/** Six digits of the time in seconds, in base 62, then three random ones. So ids sort by age. */
export function newKeelId(now: number): string {
  const seconds = Math.floor(now / 1000);
  const time = [5, 4, 3, 2, 1, 0].map((place) => DIGITS.charAt(Math.floor(seconds / 62 ** place) % 62));
  return time.join('') + spelled(randomBytes(3));
}

/** An id that is the same whenever it is made from the same text. */
export function keelIdFrom(text: string): string {
  return spelled(createHash('sha256').update(text).digest().subarray(0, 9));
}

/** The number after the highest that ends one of some names, with that name's prefix and width: `T-019`. */
export function nextInSeries(names: readonly string[], first: string): string {
  const numbered = names.flatMap((name) => {
    const [, prefix = '', digits] = /^([A-Za-z]+[-_]?)?(\d{1,9})$/.exec(name) ?? [];
    return digits ? { prefix, digits } : [];
  });
  const [last] = numbered.sort(
    (a, b) => Number(b.digits) - Number(a.digits) || (a.prefix < b.prefix ? -1 : 1),
  );
  return last ? last.prefix + String(Number(last.digits) + 1).padStart(last.digits.length, '0') : first;
}
