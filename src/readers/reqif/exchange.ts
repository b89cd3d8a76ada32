// What ReqIF documents say, with their references resolved, and nothing of trk's in it yet.
import type { Source } from '../../model/item.js';
import { Unreadable } from '../text/unreadable.js';
import { elementsAt, textAt, type XmlElement } from '../text/xml.js';
import { textOfXhtml } from './xhtml.js';

export interface Attribute {
  readonly name: string;
  /** Several only for an enumeration. None where the object leaves the attribute empty. */
  readonly values: readonly string[];
  readonly isRichText: boolean;
}

/** An object or a specification. */
export interface Entity {
  readonly identifier: string;
  readonly source: Source;
  readonly longName: string | undefined;
  readonly description: string | undefined;
  /** The name of its type. */
  readonly type: string;
  readonly attributes: readonly Attribute[];
}

export interface Specification extends Entity {
  readonly entries: readonly Entry[];
}

/** One place in a specification's outline. */
export interface Entry {
  readonly object: string;
  readonly parent: string | undefined;
  /** Such as `2.1`. */
  readonly number: string;
  readonly source: Source;
}

export interface Relation {
  readonly type: string;
  readonly from: string;
  readonly to: string;
  readonly source: Source;
}

export interface Exchange {
  readonly objects: readonly Entity[];
  readonly specifications: readonly Specification[];
  readonly relations: readonly Relation[];
  /** The names of the types of relation, used or not. */
  readonly relationTypes: readonly string[];
}

export interface ReqifDocument {
  readonly path: string;
  readonly content: XmlElement | undefined;
}

export function contentOf(root: XmlElement): XmlElement | undefined {
  if (root.name !== 'REQ-IF') throw new Unreadable(`it starts with <${root.name}>, not <REQ-IF>`, root.line);
  return elementsAt(root, 'CORE-CONTENT', 'REQ-IF-CONTENT')[0];
}

/** The documents of one archive may cite each other. */
export function exchangeOf(documents: readonly ReqifDocument[]): Exchange {
  const all = (...path: string[]): { element: XmlElement; source: Source }[] =>
    documents.flatMap((document) =>
      elementsAt(document.content, ...path).map((element) => ({
        element,
        source: { path: document.path, line: element.line },
      })),
    );
  const declared = new Map(
    [
      ...all('SPEC-TYPES', '*'),
      ...all('SPEC-TYPES', '*', 'SPEC-ATTRIBUTES', '*'),
      ...all('DATATYPES', '*', 'SPECIFIED-VALUES', '*'),
    ].map(({ element }) => [element.attributes.IDENTIFIER, element]),
  );
  const nameOf = (identifier = ''): string =>
    declared.get(identifier)?.attributes['LONG-NAME']?.trim() || identifier;

  function valuesOf(value: XmlElement | undefined): string[] {
    const [rich] = elementsAt(value, 'THE-VALUE');
    const chosen = elementsAt(value, 'VALUES', '*').map((reference) => nameOf(textAt(reference)));
    return [value?.attributes['THE-VALUE']?.trim() ?? '', rich ? textOfXhtml(rich) : '', ...chosen].filter(
      Boolean,
    );
  }

  function entityOf({ element, source }: { element: XmlElement; source: Source }): Entity {
    const type = textAt(element, 'TYPE', '*');
    const given = new Map(
      elementsAt(element, 'VALUES', '*').map((value) => [textAt(value, 'DEFINITION', '*'), value]),
    );
    const defined = elementsAt(declared.get(type), 'SPEC-ATTRIBUTES', '*').map(
      ({ attributes }) => attributes.IDENTIFIER,
    );
    const attributes = [...new Set([...defined, ...given.keys()])].map((identifier) => {
      const value = given.get(identifier) ?? elementsAt(declared.get(identifier), 'DEFAULT-VALUE', '*')[0];
      const isRichText = (value ?? declared.get(identifier))?.name.endsWith('-XHTML') ?? false;
      return { name: nameOf(identifier), values: valuesOf(value), isRichText };
    });
    const { IDENTIFIER: identifier = '', 'LONG-NAME': longName, DESC: description } = element.attributes;
    return {
      identifier,
      source,
      longName: longName?.trim() || undefined,
      description: description?.trim() || undefined,
      type: declared.get(type)?.attributes['LONG-NAME'] ?? '',
      attributes,
    };
  }

  return {
    objects: all('SPEC-OBJECTS', 'SPEC-OBJECT').map(entityOf),
    specifications: all('SPECIFICATIONS', 'SPECIFICATION').map((found) => ({
      ...entityOf(found),
      entries: entriesBelow(found.element, found.source.path),
    })),
    relations: all('SPEC-RELATIONS', 'SPEC-RELATION').map(({ element, source }) => ({
      type: nameOf(textAt(element, 'TYPE', '*')),
      from: textAt(element, 'SOURCE', '*') ?? '',
      to: textAt(element, 'TARGET', '*') ?? '',
      source,
    })),
    relationTypes: all('SPEC-TYPES', 'SPEC-RELATION-TYPE').map(({ element }) =>
      nameOf(element.attributes.IDENTIFIER),
    ),
  };
}

function entriesBelow(element: XmlElement, path: string, above?: Entry): Entry[] {
  return elementsAt(element, 'CHILDREN', 'SPEC-HIERARCHY').flatMap((child, at) => {
    const entry = {
      object: textAt(child, 'OBJECT', '*') ?? '',
      parent: above?.object,
      number: above ? `${above.number}.${at + 1}` : `${at + 1}`,
      source: { path, line: child.line },
    };
    return [entry, ...entriesBelow(child, path, entry)];
  });
}
