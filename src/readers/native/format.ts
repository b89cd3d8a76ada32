import { posix } from 'node:path';
import { nameOf } from '../../model/keys.js';
import type { Kind } from '../../model/kinds.js';
import { plainReference } from '../../model/references.js';
import type { Place } from '../config.js';
import { Document } from '../document.js';
import { filesIn, isIndexPage, isTemplate, MARKDOWN, stemOf, YAML } from '../format.js';
import type { Format, Found, Job } from '../format.js';
import { itemsIn, readTraced, stateItems } from '../openfasttrace/items.js';
import type { SourceFile } from '../source-file.js';
import { readBenchmark, readResults } from './benchmarks.js';
import { readCapabilities } from './capabilities.js';
import { readConstitution } from './constitution.js';
import {
  readMarket,
  readMilestone,
  readSpec,
  readTicket,
  readUseCase,
  type DocumentReader,
} from './documents.js';

type Reader = (file: SourceFile, found: Found) => void;

/** A folder's own index page is not one of its documents, unless it has an id. One in a subfolder is named for it. */
function documents(kind: Kind, read: DocumentReader): Reader {
  return (file, { inner }) => {
    if (isTemplate(inner)) return;
    const document = new Document(file);
    const folder = posix.basename(posix.dirname(inner));
    const name = document.properties.text('id') ?? (isIndexPage(inner) ? folder : stemOf(inner));
    if (name === '.') return readTraced(document);
    read(document, name.toLowerCase().startsWith(`${kind}:`) ? nameOf(plainReference(name)) : name.trim());
    if (kind !== 'spec') stateItems(document, itemsIn(document));
  };
}

/** Where places overlap the first that fits a file reads it, so single files come before folders. */
const READERS: readonly (readonly [Place, RegExp, Reader])[] = [
  ['constitution', MARKDOWN, readConstitution],
  ['capabilities', YAML, readCapabilities],
  ['strategy', MARKDOWN, documents('market', readMarket)],
  ['roadmap', MARKDOWN, documents('milestone', readMilestone)],
  ['use_cases', MARKDOWN, documents('use_case', readUseCase)],
  ['tickets', MARKDOWN, documents('ticket', readTicket)],
  ['specs', MARKDOWN, documents('spec', readSpec)],
  ['results', /\.json$/i, readResults],
  ['benchmarks', YAML, readBenchmark],
];

export const native: Format = {
  name: "trk's layout",
  lookedFor: ({ paths }) => READERS.flatMap(([place]) => paths[place]),
  jobs: (listing) =>
    READERS.flatMap(([place, extension, read]) =>
      filesIn(listing, listing.config.paths[place], extension).map((found): Job => ({
        path: found.path,
        read: (file) => read(file, found),
      })),
    ),
};
