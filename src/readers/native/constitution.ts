import { createRequire } from 'node:module';
import type { RE2JS } from 're2js';
import { messageOf } from '../../model/errors.js';
import type { JsonObject } from '../../model/json.js';
import { repositoryPath } from '../config.js';
import { Document } from '../document.js';
import type { SourceFile } from '../source-file.js';
import { plainText } from '../text/inline.js';
import type { Markdown, Span } from '../text/markdown.js';
import type { Located } from '../text/properties.js';
import { parseDay } from '../text/scalars.js';
import { bodyOf, textOf, within, without } from '../text/spans.js';
import { anchoredSections, createSlugger } from './sections.js';

/** Each `##` heading is a principle. A constitution that has none has one for each top-level bullet. */
export function readConstitution(file: SourceFile): void {
  const document = new Document(file);
  const { markdown } = document;
  const state = (slug: string, title: string, whole: Span, text: Span): void => {
    const amendments = amendmentsIn(file, markdown, text);
    const rules = statementsIn(markdown, text).flatMap((statement) => ruleIn(file, statement));
    const fields = {
      rules: rules.length > 0 ? rules : undefined,
      amendments: amendments.length > 0 ? amendments.map(({ amendment }) => amendment) : undefined,
    };
    // Recording a reason must not itself count as a change of wording.
    document.statePart(
      { key: `principle:${slug}`, title, body: textOf(markdown, without(text, amendments)), fields },
      whole,
    );
  };

  for (const section of anchoredSections(markdown))
    state(section.slug, section.title, section, bodyOf(section));
  if (markdown.sections.some(({ level }) => level === 2)) return;
  const slugOf = createSlugger();
  for (const bullet of markdown.listItems.filter(({ depth, text }) => depth === 0 && text !== '')) {
    const pinned = /\{#([^\s{}]+)\}$/.exec(bullet.text);
    const title = plainText(bullet.text.slice(0, pinned?.index));
    state(pinned?.[1] ?? slugOf(title), title, bullet, { line: bullet.textEnd + 1, end: bullet.end });
  }
}

const AMENDED = /^[-*+>_ ]{0,12}amended\b(?: on)?([^:]{0,40}):[*_]{0,2}/i;

/** `Amended 2026-03-31: why`, up to the end of its paragraph. */
function amendmentsIn(
  file: SourceFile,
  { lines, prose }: Markdown,
  span: Span,
): (Span & { amendment: JsonObject })[] {
  const found = [];
  for (let line = span.line; line <= span.end; line++) {
    const [lead, when = ''] = AMENDED.exec(prose[line - 1] ?? '') ?? [];
    if (lead === undefined) continue;
    let end = line;
    while (end < span.end && /^\s*[^\s*+-]/.test(prose[end] ?? '') && !AMENDED.test(prose[end] ?? '')) end++;
    const reason = lines
      .slice(line - 1, end)
      .join(' ')
      .slice(lead.length)
      .replace(/\s+/g, ' ')
      .trim();
    const dated = when.replace(/[*_]/g, '').trim();
    const day = dated === '' ? undefined : parseDay(dated);
    if (day && 'problem' in day) file.complain(line, `The date "${dated}" ${day.problem}`);
    if (reason !== '')
      found.push({ line, end, amendment: { reason, ...(day && 'value' in day && { date: day.value }) } });
    line = end;
  }
  return found;
}

const RULE = /^[-*+_ ]*(forbid|require)[*_:]* (`+)(.*)/i;
const PATHS = '`[^`!][^`]*`(?:,? (?:and |or )?`[^`!][^`]*`)*';
const SCOPE = new RegExp(`^ in (${PATHS})(?:[,;.]? except(?: in| for)? (${PATHS}))?\\.?$`, 'i');

/** ``Forbid `pattern` in `src/**`, `lib` except `src/net` ``, or the same with "Require". Nothing may follow. */
function ruleIn(file: SourceFile, { text, line }: Located): JsonObject[] {
  const [, verb, ticks = '', rest = ''] = RULE.exec(text) ?? [];
  if (!verb) return [];
  const close = Math.max(rest.indexOf(`${ticks} in \``), 0);
  const [, included, excepted = ''] = SCOPE.exec(rest.slice(close + ticks.length).trimEnd()) ?? [];
  const pathsIn = (part: string): string[] =>
    [...part.matchAll(/`([^`]+)`/g)].map(([, path = '']) => repositoryPath(path) || '**');
  const pattern = rest.slice(0, close).replace(/^ (.*) $/, '$1');
  try {
    if (pattern === '' || included === undefined)
      throw new Error(`write just: ${verb} \`pattern\` in \`paths\` except \`paths\``);
    compilePattern(pattern);
    return [{ mode: verb.toUpperCase(), pattern, paths: pathsIn(included), except: pathsIn(excepted) }];
  } catch (error) {
    file.complain(line, `This rule cannot be checked: ${messageOf(error)}`);
    return [];
  }
}

/** Each list item, and each other line of prose. */
function statementsIn({ lines, prose, listItems }: Markdown, span: Span): Located[] {
  const items = within(listItems, span);
  const outside = without(
    span,
    items.map(({ line, textEnd }) => ({ line, end: textEnd })),
  ).flatMap(({ line, end }) => lines.slice(line - 1, end).map((text, at) => ({ text, line: line + at })));
  return [...items, ...outside.filter(({ line }) => prose[line - 1]?.trim())].sort((a, b) => a.line - b.line);
}

/** A repository's patterns run on RE2, whose time is linear. Few projects have any, so it is loaded on demand. */
export function compilePattern(pattern: string): RE2JS {
  const { RE2JS: engine } = createRequire(import.meta.url)('re2js') as { RE2JS: typeof RE2JS };
  return engine.compile(pattern, engine.MULTILINE);
}
