import { posix } from 'node:path';
import type { LinkType } from '../../model/link.js';
import { plainReference } from '../../model/references.js';
import { plainText } from '../text/inline.js';
import type { Markdown } from '../text/markdown.js';
import type { Located } from '../text/properties.js';
import { bodyOf, sectionsTitled } from '../text/spans.js';
import { RECORD, type Names } from './names.js';

/** `Label: value` lines above the first section, bulleted as in MADR 2 or bare as in Nygard's style. */
export function labelledLines({ prose, sections, body }: Markdown): Map<string, Located> {
  const end = sections.find(({ level }) => level > 1)?.line ?? body.end + 1;
  const labels = new Map<string, Located>();
  prose.slice(0, end - 1).forEach((text, at) => {
    const [, label, value] =
      /^(?:[-*+] {1,4})?[*_]{0,2}([A-Za-z][A-Za-z -]{2,20})[*_]{0,2}:[*_]{0,2}(.*)$/.exec(text) ?? [];
    if (label && value?.trim()) labels.set(label.toLowerCase(), { text: value.trim(), line: at + 1 });
  });
  return labels;
}

/** The lines of the named sections that say anything, without their bullets. */
export function linesUnder(markdown: Markdown, ...titles: string[]): Located[] {
  return sectionsTitled(markdown, ...titles)
    .map(bodyOf)
    .flatMap(({ line, end }) =>
      markdown.prose.slice(line - 1, end).map((text, at) => ({ text, line: line + at })),
    )
    .map(({ text, line }) => ({ text: text.trim().replace(/^[-*+] /, ''), line }))
    .filter(({ text }) => text !== '');
}

const SUPERSESSION = /\b(super[sc]eded|replaced)[*_]{0,2}:? by\b|\b(?:super[sc]edes|replaces)\b/gi;

/** The status that some lines give. Being superseded outranks an "Accepted" that was left above it. */
export function statusFrom(lines: readonly Located[]): string | undefined {
  const texts = lines.map(({ text }) => plainText(text));
  const superseded = texts.map((text) => /^(super[sc]eded|replaced)\b/i.exec(text)?.[1]).find(Boolean);
  const first = texts.find((text) => !/^(super[sc]edes|replaces|amends|amended by)\b/i.test(text));
  // What follows the status is a date or a remark: "Accepted (2024-03-01)", "Accepted — for now".
  return superseded ?? (first?.split(/[(,.;:—–]| - | on \d| by | \d/)[0]?.trim() || first);
}

export interface Relation {
  readonly type: LinkType;
  readonly other: string;
  /** True when the other ADR is the `from` end, as with "superseded by". */
  readonly reversed: boolean;
}

/** The links in one line. "Amends" in one record and "Amended by" in the other come out as the same link. */
export function relationsIn(text: string, names: Names): Relation[] {
  const verbs = [...text.matchAll(SUPERSESSION)];
  const lead = text.slice(0, verbs[0]?.index);
  const passive = /^\S+ by\b/i.test(lead);
  return [
    ...adrsIn(lead, names).map((other): Relation => ({ type: 'mentions', other, reversed: passive })),
    ...verbs.flatMap((verb, at) => {
      const clause = text.slice(verb.index + verb[0].length, verbs[at + 1]?.index);
      const others = adrsIn(clause, names, true);
      return others.map((other): Relation => ({
        type: 'supersedes',
        other,
        reversed: verb[1] !== undefined,
      }));
    }),
  ];
}

const NAMED =
  /\[\[(adr:[^\]]{1,100})\]\]|\[[^[\]]{0,300}\]\(<?([^()\s>#]{1,300})[^()]{0,300}\)|\badr[-_ ]?(\d+)|(?:^ ?|, | and )#?(\d+)(?![\d/-])/gi;

/** The keys of the ADRs that a text names, by reference, by a link to the file or by number. */
export function adrsIn(text: string, names: Names, bareNumbers = false): string[] {
  return [...text.matchAll(NAMED)].flatMap(([, reference, href, number, bare]) => {
    if (reference) return plainReference(reference);
    if (href) return RECORD.test(href) && !href.includes('://') ? adrAt(href, names) : [];
    const name = number ?? (bareNumbers ? bare : undefined);
    return name ? names.keyOfNumber(name) : [];
  });
}

function adrAt(href: string, names: Names): string[] {
  const path = posix.join(posix.dirname(names.inner), href.replaceAll('%20', ' '));
  return path.startsWith('..') ? [] : [names.keyAt(path)];
}
