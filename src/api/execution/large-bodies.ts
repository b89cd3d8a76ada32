import type { Plugin } from 'graphql-yoga';
import { randomUUID } from 'node:crypto';
import { joined } from '../../model/lists.js';
import { runYielding, type Steps } from '../../model/scheduler.js';

const LARGE_BYTES = 500_000;
const PIECE_BYTES = 100_000;
const [QUOTE, BACKSLASH, COMMA, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('"\\,[]{}');

/** Parses a large JSON request in turns with others. */
export const largeBodies: Plugin = {
  onRequestParse({ request: { method, headers }, requestParser: parse, setRequestParser, fetchAPI }) {
    const isLarge = Number(headers.get('content-length') ?? Infinity) > LARGE_BYTES;
    if (
      !parse ||
      method !== 'POST' ||
      !isLarge ||
      !/^application\/json\b/.test(headers.get('content-type') ?? '')
    )
      return;
    setRequestParser(async (request) => {
      const body = Buffer.from(await request.arrayBuffer());
      const parsed = await runYielding(parseJsonSteps(body)).catch(() => undefined);
      // Yoga words the refusal of anything else.
      return typeof parsed === 'object' && parsed !== null
        ? parsed
        : parse(new fetchAPI.Request(request.url, { method, headers, body }));
    });
  },
};

/** `JSON.parse`, which is given long lists piece by piece, and then the rest with a token in place of each. */
export function* parseJsonSteps(bytes: Buffer, pieceBytes = PIECE_BYTES): Steps<unknown> {
  const lists = new Map<unknown, unknown[]>();
  let [rest, restFrom] = ['', 0];
  for (const cuts of yield* cutListsSteps(bytes, pieceBytes)) {
    const pieces: unknown[][] = [];
    for (let at = 1; at < cuts.length; at++) {
      const members = JSON.parse(
        `[${bytes.toString('utf8', (cuts[at - 1] as number) + 1, cuts[at])}]`,
      ) as unknown[];
      if (members.length === 0) throw new SyntaxError('A list has a comma too many.');
      pieces.push(members);
      yield;
    }
    const token = randomUUID();
    lists.set(token, joined(pieces));
    rest += `${bytes.toString('utf8', restFrom, cuts[0])}["${token}"`;
    restFrom = cuts.at(-1) as number;
  }
  const restore = (_: string, value: unknown): unknown =>
    (Array.isArray(value) && lists.get(value[0])) || value;
  return JSON.parse(rest + bytes.toString('utf8', restFrom), lists.size > 0 ? restore : undefined) as unknown;
}

/** For each long list that lies in no other, the places of its brackets and of some commas between its members. */
function* cutListsSteps(bytes: Buffer, pieceBytes: number): Steps<number[][]> {
  const lists: number[][] = [];
  let cuts: number[] = [];
  let depth = 0;

  const scan = (from: number, to: number): number => {
    let at = from;
    for (; at < to; at++) {
      const byte = bytes[at];
      if (byte === QUOTE) {
        for (at++; at < bytes.length && bytes[at] !== QUOTE; at++) if (bytes[at] === BACKSLASH) at++;
      } else if (depth === 0) {
        if (byte === OPEN_LIST) [cuts, depth] = [[at], 1];
      } else if (byte === OPEN_LIST || byte === OPEN_OBJECT) {
        depth++;
      } else if (byte === CLOSE_LIST || byte === CLOSE_OBJECT) {
        if (--depth === 0 && cuts.length > 1) lists.push([...cuts, at]);
      } else if (byte === COMMA && depth === 1 && at - (cuts.at(-1) as number) > pieceBytes) {
        cuts.push(at);
      }
    }
    return at;
  };
  for (let at = 0; at < bytes.length; at = scan(at, Math.min(at + pieceBytes, bytes.length))) yield;
  return lists;
}
