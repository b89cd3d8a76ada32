import { invalid, messageOf, TrkError } from '../../model/errors.js';
import { isJsonList, isJsonObject, type Json } from '../../model/json.js';
import { EVENT, type BoardEvent } from './events.js';

/** The longest line that other readers of the format take. */
const MAX_LINE_BYTES = 10 * 2 ** 20;

/** An event with the very text that states it, which is what is stored: an export gives back what came in. */
export interface Entry {
  readonly event: BoardEvent;
  readonly text: string;
}

export interface Log {
  readonly board: string;
  /** Never empty, and in rising order of id. */
  readonly entries: readonly (Entry & { readonly line: number })[];
  /** The last line, if it was cut short and so left out. */
  readonly tornLine: number | null;
}

/** By way of its text, so that a new event is just what a later replay will read. */
export function entryOf(event: BoardEvent): Entry {
  const text = JSON.stringify(event);
  return entryFrom(text, JSON.parse(text) as Json, (problem) =>
    invalid(`The event cannot be kept: ${problem}.`),
  );
}

export function storedEvent(text: string): BoardEvent {
  return EVENT.parse(JSON.parse(text));
}

/** Reads events.jsonl. Ids may have gaps, which a writer that drops damaged lines leaves behind. */
export function parseLog(content: string): Log {
  const lines = content.replace(/^\uFEFF/, '').split(/\r{0,2}\n|\r/);
  const last = lines.findLastIndex((line) => line.trim() !== '');
  const entries: Log['entries'][number][] = [];
  let tornLine: number | null = null;

  for (const [index, written] of lines.entries()) {
    const [line, text] = [index + 1, written.trim()];
    if (text === '') continue;
    const refuse = (problem: string): TrkError => badLine(line, problem);
    let json: Json;
    try {
      json = JSON.parse(text) as Json;
    } catch (error) {
      const isTorn = index === last && (index === lines.length - 1 || endsEarly(text, messageOf(error)));
      if (!isTorn || entries.length === 0)
        throw refuse(`it is not a whole JSON object (${messageOf(error)})`);
      tornLine = line;
      continue;
    }
    const { event } = entryFrom(text, json, refuse);
    const before = entries.at(-1)?.event;
    if (before && event.spec_id !== before.spec_id)
      throw refuse(`its spec_id is ${event.spec_id}, but that of the lines above is ${before.spec_id}`);
    if (before && event.event_id <= before.event_id)
      throw refuse(`its event_id is ${event.event_id}, which does not come after ${before.event_id}`);
    entries.push({ event, text, line });
  }
  if (!entries[0]) throw invalid('The log holds no events, so nothing was imported.');
  return { board: entries[0].event.spec_id, entries, tornLine };
}

export function badLine(line: number, problem: string): TrkError {
  const message = `Nothing was imported, since line ${line} cannot be read: ${problem}.`;
  return new TrkError('VALIDATION_FAILED', message, { line });
}

/** Whether the text was good JSON as far as it went: an editor may have ended a torn line since. */
function endsEarly(text: string, complaint: string): boolean {
  const position = /at position (\d+)/.exec(complaint)?.[1];
  return position === undefined ? complaint.startsWith('Unexpected end') : Number(position) >= text.length;
}

function entryFrom(text: string, json: Json, refuse: (problem: string) => TrkError): Entry {
  if (Buffer.byteLength(text) > MAX_LINE_BYTES) throw refuse('it is longer than 10 MiB');
  if (!text.isWellFormed()) throw refuse('it holds half of a Unicode surrogate pair');
  const parsed = EVENT.safeParse(json);
  if (parsed.success) return { event: parsed.data, text };

  const { path = [], message } = parsed.error.issues[0] ?? {};
  const value = path.reduce<Json | undefined>(
    (outer, key) =>
      isJsonList(outer) ? outer[Number(key)] : isJsonObject(outer) ? outer[String(key)] : undefined,
    json,
  );
  throw refuse(`${path.join('.') || 'it'} must be ${message}, but is ${shown(value)}`);
}

function shown(value: Json | undefined): string {
  if (value === undefined) return 'missing';
  if (typeof value === 'string') return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
  return isJsonList(value) ? 'a list' : isJsonObject(value) ? 'an object' : String(value);
}
