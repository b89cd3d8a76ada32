// A need, as a document or `needs.json` gives it.
import { hash } from 'node:crypto';
import { isJsonObject, type Json, type JsonObject } from '../../model/json.js';
import { listIn, parseJson, textIn } from '../text/json.js';
import { Unreadable } from '../text/unreadable.js';
import type { Directive } from './directives.js';
import type { Settings } from './settings.js';

export interface Need {
  readonly id: string;
  readonly type: string;
  readonly title: string;
  readonly line: number;
  readonly status: string | undefined;
  readonly body: string | undefined;
  readonly isExternal: boolean;
  readonly links: readonly { readonly option: string; readonly target: string }[];
  readonly fields: JsonObject;
  /** Whether some of its links or its status are worked out by Python. */
  readonly isComputed: boolean;
}

/** The options whose target is what the need derives from. Plain `links` states no direction. */
export const LINEAGE =
  /^(satisfies|implements|refines|derives?(_from)?|derived_from|fulfill?s|reali[sz]es|specifies|details|reqs?|specs?|parent|(fully_|partially_)?verifies|tests|validates|covers)$/;
const OTHER_LINKS = /^(links|depends_on|complies|mitigates|belongs_to|includes|uses)$/;
/** The extension's own directives, which show or change needs. */
const TOOL = /^(need(?!$)[a-z_]+|list2need|test-(file|suite|case|report|results|env)|src-trace)$/;
const COMPUTED = /\[\[.*?\]\]|<<.*?>>|<\{.*?\}>/g;

const isLink = (option: string, { links }: Settings): boolean =>
  LINEAGE.test(option) || OTHER_LINKS.test(option) || links.includes(option);
const oneLine = (text: string): string => text.replace(/[\s\p{Cc}]+/gu, ' ').trim();

/** Without a condition, as in `A[version==1]`, or the part that `A.part` names. */
export function targetsIn(text: string): string[] {
  const plain = text.replace(COMPUTED, '').replace(/\[[^[\]]*\]/g, '');
  return plain
    .split(/[,;|]/)
    .flatMap((each) => /^[\p{L}\d_][\p{L}\d_:/-]*(?=$|\.\S+$)/u.exec(each.trim())?.[0] ?? []);
}

/** A directive is a need if its type is declared, or if it has an id: an extension may declare the types. */
export function needsAmong(directives: readonly Directive[], settings: Settings): Need[] {
  return directives.flatMap(({ name, argument, line, options, body }) => {
    const prefix = Object.hasOwn(settings.types, name) ? settings.types[name] : undefined;
    const given = oneLine(options.get('id') ?? '');
    if (TOOL.test(name) || (prefix === undefined && given === '') || given.includes('{{')) return [];
    const hashed = hash('sha1', argument || body).toUpperCase();
    const made = settings.idFromTitle
      ? `${oneLine(argument).toUpperCase().replaceAll(' ', '_')}_${hashed}`
      : hashed;
    const rest = [...options].filter(([option]) => option !== 'id' && option !== 'status');
    const linking = rest.filter(([option]) => isLink(option, settings));
    const status = options.get('status') ?? '';
    return {
      id: given || `${prefix}${made.slice(0, settings.idLength)}`,
      type: name,
      title: oneLine(argument),
      line,
      status: status.replace(COMPUTED, '').trim() || undefined,
      body: body || undefined,
      isExternal: false,
      links: linking.flatMap(([option, value]) => targetsIn(value).map((target) => ({ option, target }))),
      fields: Object.fromEntries(rest.filter(([option]) => !isLink(option, settings))),
      isComputed: [status, ...linking.map(([, value]) => value)].some((value) => value.search(COMPUTED) >= 0),
    };
  });
}

/** Only the current version counts. */
export function needsInJson(text: string, settings: Settings): Need[] {
  const { value, lineOf } = parseJson(text);
  const inner = (holder: Json | undefined, name: string): JsonObject | undefined =>
    isJsonObject(holder) && isJsonObject(holder[name]) ? holder[name] : undefined;
  const versions = inner(value, 'versions') ?? {};
  const [only = '', another] = Object.keys(versions);
  const current =
    (isJsonObject(value) && textIn(value.current_version)) || (another === undefined ? only : '');
  const needs = inner(inner(versions, current), 'needs');
  if (!needs) throw new Unreadable(`it has no needs for its current version, "${current}"`);
  const schema = inner(inner(inner(versions, current), 'needs_schema'), 'properties');

  return Object.entries(needs).flatMap(([id, need]) => {
    if (!isJsonObject(need) || oneLine(id) === '') return [];
    const options = Object.keys(need).filter(
      (name) =>
        name !== 'parent_needs' &&
        (isLink(name, settings) || `${name}_back` in need || inner(schema, name)?.field_type === 'links'),
    );
    const tags = listIn(need.tags).flatMap((tag) => textIn(tag) ?? []);
    return {
      id: oneLine(id),
      type: textIn(need.type) ?? 'need',
      title: oneLine(textIn(need.title) ?? ''),
      line: lineOf(need),
      status: textIn(need.status),
      body: textIn(need.content) ?? textIn(need.description),
      isExternal: need.is_external === true,
      links: options.flatMap((option) =>
        listIn(need[option]).flatMap((each) =>
          targetsIn(textIn(each) ?? '').map((target) => ({ option, target })),
        ),
      ),
      fields: Object.fromEntries(tags.length > 0 ? [['tags', tags.join(', ')]] : []),
      isComputed: false,
    };
  });
}
