import { createHash } from 'node:crypto';
import { compareText } from '../../model/lists.js';
import type { Value } from '../text/yaml.js';

/** Doorstop hashes Python's renderings of values, so these have to match it to the character. */
export function fingerprintOf(parts: readonly string[], isLegacy: boolean): string {
  const text = parts.join('');
  return isLegacy
    ? createHash('md5').update(text).digest('hex')
    : `${createHash('sha256').update(text).digest('base64url')}=`;
}

/** Versions before 2.0 used MD5. */
export function isLegacyFingerprint(stamp: string | undefined): boolean {
  return /^[0-9a-f]{32}$/.test(stamp ?? '');
}

export function tidied(text: string): string {
  const lines = text.split('\n');
  const [first, last] = [lines.findIndex(Boolean), lines.findLastIndex(Boolean)];
  return lines
    .slice(first, last + 1)
    .map((line) => line.trimEnd())
    .join('\n');
}

export function renderedReferences(references: readonly Readonly<Record<string, string>>[]): string {
  const rendered = references.map(
    (reference) =>
      `{${Object.entries(reference)
        .map((pair) => pair.map(quoted).join(': '))
        .join(', ')}}`,
  );
  return references.length === 0 ? '' : `[${rendered.join(', ')}]`;
}

function quoted(text: string): string {
  const quote = text.includes("'") && !text.includes('"') ? '"' : "'";
  return (
    quote +
    text
      .replaceAll('\\', '\\\\')
      .replaceAll(quote, `\\${quote}`)
      .replaceAll('\n', '\\n')
      .replaceAll('\t', '\\t') +
    quote
  );
}

/** An attribute of the team's own, where the document counts it as reviewed. */
export function renderedAttribute(value: Value | undefined): string {
  if (value?.type === 'list') return `\\L${value.items.map(renderedAttribute).join('')}`;
  if (value?.type === 'map') {
    return `\\D${value.entries
      .toSorted((a, b) => compareText(a.name, b.name))
      .map((entry) => renderedAttribute(entry.value))
      .join('')}`;
  }
  const [type, text] =
    value?.type !== 'text' ? ['NoneType', 'None'] : value.quoted ? ['str', value.text] : typed(value.text);
  return `\\T<class '${type}'>\\V${text.replaceAll('\\', '\\\\')}`;
}

function typed(text: string): [string, string] {
  if (/^(true|yes|on)$/i.test(text)) return ['bool', 'True'];
  if (/^(false|no|off)$/i.test(text)) return ['bool', 'False'];
  if (/^-?(0|[1-9]\d*)$/.test(text)) return ['int', text];
  if (/^-?\d+\.\d*$/.test(text))
    return ['float', Number.isInteger(Number(text)) ? Number(text).toFixed(1) : String(Number(text))];
  return [/^\d{4}-\d\d-\d\d$/.test(text) ? 'datetime.date' : 'str', text];
}
