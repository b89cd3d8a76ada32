import { checkStructure, refuseStructure } from '../../model/type-definitions.js';
import { TrkError } from '../../model/errors.js';
import type { Json, JsonObject } from '../../model/json.js';
import { isKind } from '../../model/kinds.js';
import { Properties, type Complain } from '../text/properties.js';
import { Unreadable } from '../text/unreadable.js';
import { jsonOf, type Entry, type Value } from '../text/yaml.js';

/** An item type as `trk.yaml` states it. */
export interface DeclaredType {
  readonly name: string;
  readonly title: string;
  readonly line: number;
  /** Where its items' Markdown files are. */
  readonly paths: readonly string[];
  readonly definition: JsonObject;
}

/** Settings whose values are words of an enum, which YAML may write in lower case. */
const ENUMS = ['type', 'unique', 'severity', 'operator', 'on'];
/** Settings that hold text, even where it looks like a number. */
const TEXTS = ['allowedValues', 'pattern', 'description', 'template'];
/** Lists that may be written as a mapping, and the setting that a key of it gives. */
const NAMED_BY = new Map([
  ['fields', 'name'],
  ['inlets', 'name'],
  ['rules', 'id'],
]);

export function declaredType({ name, value, line }: Entry, refuse: Complain): DeclaredType {
  const properties = new Properties(value, refuse);
  const paths = properties.list('paths').map(({ text }) => text);
  const title = properties.text('title') ?? name;
  if (isKind(name) && paths.length > 0)
    throw new Unreadable(`${name} is built in, so its files are named under the top-level "paths"`, line);
  const rest = properties.rest();
  const definition = settingsIn(
    value.type === 'map' ? value.entries.filter((entry) => Object.hasOwn(rest, entry.name)) : [],
  );
  try {
    checkStructure('item_type', `item_type:${name}`, definition);
    refuseStructure('item_type', `item_type:${name}`, definition);
  } catch (error) {
    throw error instanceof TrkError ? new Unreadable(error.message.replace(/\.$/, ''), line) : error;
  }
  return { name, title, line, paths, definition };
}

function settingsIn(entries: readonly Entry[]): JsonObject {
  return Object.fromEntries(
    entries
      .filter(({ value }) => value.type !== 'empty')
      .map(({ name, value }) => {
        const setting = name.replace(/[_-](.)/g, (_, letter: string) => letter.toUpperCase());
        return [setting, settingFrom(setting, value)];
      }),
  );
}

function settingFrom(setting: string, value: Value): Json {
  if (setting === 'default' || setting === 'value' || value.type === 'empty') return jsonOf(value);
  if (value.type === 'list')
    return value.items.map((each) =>
      each.type === 'map' ? settingsIn(each.entries) : settingFrom(setting, each),
    );
  if (value.type === 'text') {
    // A field may be just its type.
    if (setting === 'of') return { type: value.text.toUpperCase() };
    return ENUMS.includes(setting)
      ? value.text.toUpperCase()
      : TEXTS.includes(setting)
        ? value.text
        : jsonOf(value);
  }
  const naming = NAMED_BY.get(setting);
  if (naming === undefined) return settingsIn(value.entries);
  return value.entries.map((entry) => ({
    [naming]: entry.name,
    ...(settingFrom('of', entry.value) as JsonObject),
  }));
}

/** What a mark such as `[[risk:R-1]]` names, if its kind is one of these. */
export function declaredReference(
  types: readonly DeclaredType[],
  { prefix, written }: { prefix: string; written: string },
): string | undefined {
  const name = written
    .slice(written.indexOf(':') + 1, -2)
    .replace(/\\?\|.*/, '')
    .trim();
  const isDeclared = !isKind(prefix) && types.some((type) => type.name === prefix);
  return isDeclared && name !== '' ? `${prefix}:${name}` : undefined;
}
