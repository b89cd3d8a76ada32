import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { Unreadable } from '../text/unreadable.js';

export interface Element {
  readonly $?: Readonly<Record<string, string | undefined>>;
  readonly [child: string]: unknown;
}

// Entities are expanded below, so that a document's own definitions never are.
const parser = new XMLParser({
  ignoreAttributes: false,
  attributesGroupName: '$',
  attributeNamePrefix: '',
  removeNSPrefix: true,
  processEntities: false,
  parseTagValue: false,
  isArray: (_name, _path, _isLeaf, isAttribute) => !isAttribute,
});

export function parseXml(text: string): Element {
  const validity = XMLValidator.validate(text.trimStart());
  if (validity !== true)
    throw new Unreadable(`it is not valid XML: ${validity.err.msg.replace(/\.$/, '')}`, validity.err.line);
  return parser.parse(text) as Element;
}

const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

export function attribute({ $ }: Element, name: string): string | undefined {
  const text = $?.[name]?.replace(
    /&(?:(amp|lt|gt|quot|apos)|#(x[\da-f]{1,5}|\d{1,6}));/gi,
    (whole, named?: string, code?: string) =>
      named ? (ENTITIES[named] ?? whole) : String.fromCodePoint(Number(`0${code}`) || 0xfffd),
  );
  return text?.toWellFormed().trim() || undefined;
}

/** The elements that a path of names leads to. */
export function childrenOf(element: Element, ...names: string[]): Element[] {
  return names.reduce(
    (parents, name) =>
      parents
        .flatMap((parent) => (parent[name] ?? []) as unknown[])
        .map((child) => (typeof child === 'object' ? (child as Element) : {})),
    [element],
  );
}

/** A time with no zone is taken as UTC. Only the order of a runner's own reports depends on it. */
export function timeIn(element: Element, name: string): Date | undefined {
  const written = attribute(element, name) ?? '';
  const time = Date.parse(/^[\d-]+T[\d:.]+$/.test(written) ? `${written}Z` : written);
  return /^\d{4}-/.test(written) && time > 0 ? new Date(time) : undefined;
}
