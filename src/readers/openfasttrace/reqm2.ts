// ReqM2, the XML that OpenFastTrace exports and imports as "specobject".
import { posix } from 'node:path';
import type { SourceFile } from '../source-file.js';
import { refuseConflict } from '../text/decode.js';
import type { Located } from '../text/properties.js';
import { elementsAt, parseXml, textAt, textIn, type XmlElement } from '../text/xml.js';
import { inProject, isId, newItem, parseId } from './ids.js';
import { stateItem } from './items.js';

/** An "aspec" report has the same root, but only repeats the items that were traced. */
export function isReqM2(text: string): boolean {
  return /<specdocument(?![^>]*aspec)/.test(text.slice(0, 4096));
}

export function readReqM2(source: SourceFile): void {
  const text = source.text();
  refuseConflict(text.split('\n'));
  const groups = elementsAt(parseXml(text), 'specobjects');
  const { dir, name } = posix.parse(source.path);
  const spec = source.item({ key: `spec:${posix.join(dir, name)}`, title: name, line: 1 });
  for (const group of groups) {
    for (const object of elementsAt(group, 'specobject')) {
      const { line } = object;
      const id = idFrom(textAt(object, 'id'), textAt(object, 'version'), group.attributes.doctype);
      if (!isId(id)) {
        const fix = 'Give it an id and a version, and its group a doctype.';
        source.report('INVALID_VALUE', line, `This specobject is no item: "${id}" is not an id.`, fix);
        continue;
      }
      const listAt = (path: string[], read = (element: XmlElement) => textIn(element).trim()): Located[] =>
        elementsAt(object, ...path).map((element) => ({ text: read(element), line: element.line }));
      const item = newItem(parseId(id), line, textAt(object, 'shortdesc'));
      Object.assign(item.lists, {
        status: listAt(['status']),
        needs: listAt(['needscoverage', 'needsobj']),
        tags: listAt(['tags', 'tag']),
        covers: listAt(['providescoverage', 'provcov'], (link) =>
          idFrom(textAt(link, 'linksto'), textAt(link, 'dstversion')),
        ),
        depends: listAt(['dependencies', 'dependson'], (link) =>
          idFrom(...(textIn(link).trim().split(/, *v/) as [string, string?])),
        ),
      });
      const body = ['description', 'rationale', 'comment']
        .flatMap((part) => textAt(object, part) ?? [])
        .join('\n\n');
      stateItem(inProject(source) ?? source, source, item, spec, (stated) =>
        source.item({ ...stated, line, body: body || null }),
      );
    }
  }
}

/** ReqM2 writes `req:name`, or the name alone where the type is known, with the revision apart. */
function idFrom(written = '', revision = '', type?: string): string {
  if (isId(written)) return written;
  const [, prefix, name = written] = /^([A-Za-z]+)(?:~[A-Za-z]+)?:(.*)$/.exec(written) ?? [];
  return `${type ?? prefix ?? ''}~${name}~${revision}`;
}
