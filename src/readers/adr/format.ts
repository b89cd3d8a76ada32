import { plainReference } from '../../model/references.js';
import { Document } from '../document.js';
import type { Format } from '../format.js';
import { itemsIn, stateItems } from '../openfasttrace/items.js';
import type { SourceFile } from '../source-file.js';
import { firstPlaceholder } from '../text/placeholders.js';
import type { Located } from '../text/properties.js';
import { parseDay } from '../text/scalars.js';
import { logsIn } from './folders.js';
import { labelsOf, sentencesUnder } from './labels.js';
import { namesIn, RECORD, type Names } from './names.js';
import { adrsIn, relationsIn, statusFrom } from './status.js';

/** Decision records in trk's own style, Nygard's (adr-tools) and MADR 2 to 4. One reader takes them all. */
export const adrs: Format = {
  name: 'ADRs',
  lookedFor: ({ paths }) => paths.decisions,
  jobs: (listing) =>
    logsIn(listing).flatMap(({ root, records }) => {
      const names = namesIn(
        root,
        records.map(({ inner }) => inner),
      );
      return records.map(({ path, inner }) => ({
        path,
        context: names.context,
        read: (file) => readAdr(file, root, names.from(inner)),
      }));
    }),
};

function readAdr(file: SourceFile, root: string, names: Names): void {
  const document = new Document(file);
  const { markdown, properties } = document;
  const local = (written: string): string =>
    plainReference(written, 'adr').replace(/^adr:/, (kind) => kind + root);
  const id = properties.text('id');
  const key = id === undefined ? names.keyAt(names.inner) : local(id);
  const labels = labelsOf(markdown);
  const stated = (name: string): Located | undefined => {
    const text = properties.text(name);
    return text === undefined ? labels.get(name) : { text, line: properties.lineOf(name) ?? 1 };
  };

  const statusLine = stated('status');
  const statusLines = [...(statusLine ? [statusLine] : []), ...sentencesUnder(markdown, 'Status')];
  const labelled = [...labels].filter(([label]) => /^super[sc]ede/.test(label));
  const linkLines = [
    ...statusLines,
    ...labelled.map(([label, { text, line }]) => ({ text: `${label.replace('-', ' ')} ${text}`, line })),
    ...sentencesUnder(markdown, 'Links', 'More Information').filter(({ text }) => /^\w+( by)? \[/.test(text)),
  ];
  for (const { text, line } of linkLines) {
    for (const { type, other, reversed } of relationsIn(text, names)) {
      if (other !== key) file.link(reversed ? other : key, type, reversed ? key : other, line);
    }
  }
  const others = (property: string): Located[] =>
    properties.list(property).map(({ text, line }) => {
      const linked = RECORD.test(text) ? `[](${text})` : text;
      return { text: adrsIn(linked, names)[0] ?? local(text), line };
    });
  for (const { text, line } of others('supersedes')) file.link(key, 'supersedes', text, line);
  for (const { text, line } of others('superseded_by')) file.link(text, 'supersedes', key, line);
  document.linkTo(key, 'decides', 'decides');

  document.state(key, {
    title: (properties.text('title') ?? document.heading?.title ?? '').replace(
      /^(adr[-_ ]?\d+[.:]?|\d+[.:]) +([-—–] )?/i,
      '',
    ),
    status: statusFrom(statusLine ? [statusLine] : statusLines),
    semantics: { placeholders: firstPlaceholder(file.path, markdown) },
    lineOf: (name) => (name === 'status' ? statusLines[0]?.line : properties.lineOf(name)),
    fields: {
      date: dayFrom(file, stated('date')),
      deciders: labels.get('deciders')?.text ?? properties.rest().deciders,
    },
  });
  stateItems(document, itemsIn(document));
}

function dayFrom(file: SourceFile, date: Located | undefined): string | undefined {
  const parsed = date && parseDay(date.text);
  if (parsed && 'problem' in parsed) file.complain(date.line, `date "${date.text}" ${parsed.problem}`);
  return parsed && 'value' in parsed ? parsed.value : undefined;
}
