import { plainReference } from '../../model/references.js';
import { repositoryPath } from '../config.js';
import { Document } from '../document.js';
import { filesIn, isIndexPage, isTemplate, MARKDOWN, type Format } from '../format.js';
import { itemsIn, stateItems } from '../openfasttrace/items.js';
import type { SourceFile } from '../source-file.js';
import { firstPlaceholder } from '../text/placeholders.js';
import type { Located } from '../text/properties.js';
import { parseDay } from '../text/scalars.js';
import { adrNameOf } from './names.js';
import { adrsIn, labelledLines, linesUnder, relationsIn, statusFrom } from './status.js';

/** Decision records in trk's own style, Nygard's (adr-tools) and MADR 2 to 4. One reader takes them all. */
export const adrs: Format = {
  name: 'ADRs',
  lookedFor: ({ paths }) => paths.decisions,
  jobs(listing) {
    const named = listing.setting('.adr-dir')?.trim();
    const folders = [...listing.config.paths.decisions, ...(named ? [repositoryPath(named)] : [])];
    return filesIn(listing, folders, MARKDOWN)
      .filter(({ inner }) => !isIndexPage(inner) && !isTemplate(inner) && !/^templates?\//i.test(inner))
      .map(({ path, inner }) => ({ path, read: (file) => readAdr(file, inner) }));
  },
};

function readAdr(file: SourceFile, inner: string): void {
  const document = new Document(file);
  const { markdown, properties } = document;
  const key = plainReference(properties.text('id') ?? adrNameOf(inner), 'adr');
  const labels = labelledLines(markdown);
  const stated = (name: string): Located | undefined => {
    const text = properties.text(name);
    return text === undefined ? labels.get(name) : { text, line: properties.lineOf(name) ?? 1 };
  };

  const statusLine = stated('status');
  const statusLines = [...(statusLine ? [statusLine] : []), ...linesUnder(markdown, 'Status')];
  const labelled = [...labels].filter(([label]) => /^super[sc]ede/.test(label));
  const linkLines = [
    ...statusLines,
    ...labelled.map(([label, { text, line }]) => ({ text: `${label} ${text}`, line })),
    ...linesUnder(markdown, 'Links', 'More Information').filter(({ text }) => /^\w+( by)? \[/.test(text)),
  ];
  for (const { text, line } of linkLines) {
    for (const { type, other, reversed } of relationsIn(text, inner)) {
      if (other !== key) file.link(reversed ? other : key, type, reversed ? key : other, line);
    }
  }
  const others = (property: string): Located[] =>
    properties.list(property).map(({ text, line }) => {
      const linked = MARKDOWN.test(text) ? `[](${text})` : text;
      return { text: adrsIn(linked, inner)[0] ?? plainReference(text, 'adr'), line };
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
