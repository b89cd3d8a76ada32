import { isJsonList, isJsonObject, type Json, type JsonObject } from '../../model/json.js';
import { lineAt, refuseConflict } from './decode.js';
import { Unreadable } from './unreadable.js';

export interface JsonDocument {
  readonly value: Json;
  /** The line at which an object opens. */
  readonly lineOf: (object: JsonObject) => number;
}

const LINE_KEY = '\0line';
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|\{(?!\s*\})|\n/g;

/** For files that programs write, which can be too large to read as YAML. */
export function parseJson(text: string): JsonDocument {
  refuseConflict(text.split('\n'));
  const lines = new WeakMap<object, number>();
  const revive = (_: string, value: unknown): unknown => {
    // An escape can spell what no text file, and no database, can hold.
    if (typeof value === 'string') return value.replaceAll('\0', '').toWellFormed().normalize('NFC');
    if (isJsonObject(value)) {
      const { [LINE_KEY]: line, ...rest } = value;
      lines.set(rest, Number(line) || 1);
      return rest;
    }
    return value;
  };
  try {
    JSON.parse(text);
    // JSON.parse keeps no positions, so each object is given its line as one more key.
    let line = 1;
    const numbered = text.replace(TOKEN, (token) => {
      if (token === '\n') line++;
      return token === '{' ? `{${JSON.stringify(LINE_KEY)}:${line},` : token;
    });
    return { value: JSON.parse(numbered, revive) as Json, lineOf: (object) => lines.get(object) ?? 1 };
  } catch (error) {
    if (error instanceof RangeError) throw new Unreadable('its JSON is nested too deeply');
    if (!(error instanceof SyntaxError)) throw error;
    const offset = Number(/at position (\d+)/.exec(error.message)?.[1] ?? 0);
    throw new Unreadable('it is not valid JSON', lineAt(text, offset));
  }
}

/** A string or a number as text. Undefined for anything else, and for a blank. */
export function textIn(value: Json | undefined): string | undefined {
  return typeof value === 'string' || typeof value === 'number'
    ? String(value).trim() || undefined
    : undefined;
}

export function listIn(value: Json | undefined): readonly Json[] {
  return isJsonList(value) ? value : [];
}
