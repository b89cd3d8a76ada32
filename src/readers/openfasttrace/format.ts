import { Document } from '../document.js';
import { filesIn, isTemplate, MARKDOWN, type Format } from '../format.js';
import type { SourceFile } from '../source-file.js';
import { ASCIIDOC, RST } from '../text/as-markdown.js';
import { Unreadable } from '../text/unreadable.js';
import { mayHoldBlocks } from './asciidoc.js';
import { mayHoldItems } from './grammar.js';
import { inProject, isSample } from './ids.js';
import { readTraced } from './items.js';
import { isReqM2, readReqM2 } from './reqm2.js';
import { tagMarkers } from './tags.js';

interface Markup {
  readonly extension: RegExp;
  holdsItems(text: string): boolean;
  read(file: SourceFile): void;
}

const readDocument = (file: SourceFile): void => readTraced(new Document(file));

const MARKUPS: readonly Markup[] = [
  { extension: MARKDOWN, holdsItems: mayHoldItems, read: readDocument },
  { extension: RST, holdsItems: mayHoldItems, read: readDocument },
  { extension: ASCIIDOC, holdsItems: mayHoldBlocks, read: readDocument },
  { extension: /\.(oreqm|xml)$/i, holdsItems: isReqM2, read: readReqM2 },
];

function markupOf(path: string): Markup | undefined {
  const markup = MARKUPS.find(({ extension }) => extension.test(path));
  return markup && !isTemplate(path) ? markup : undefined;
}

/** Whether a file has items. `text` is asked only for a file that could. */
export function holdsItems(path: string, text: () => string | undefined): boolean {
  return !isSample(path) && (markupOf(path)?.holdsItems(text() ?? '') ?? false);
}

/** Items may stand in any document and tags in any source file, so the readers of those look for them. */
export const openFastTrace: Format = {
  name: 'OpenFastTrace',
  lookedFor: () => ['*.md, *.rst or *.adoc with ids such as req~name~1'],
  jobs: () => [],
  markers: tagMarkers,
  isPresent: (listing) =>
    filesIn(listing, listing.config.paths.openfasttrace, /./).some(({ path }) =>
      holdsItems(path, () => listing.setting(path)),
    ),
};

/** Has a format give up those of its files that turn out to hold items, which only their text shows. */
export function unlessTraced(format: Format): Format {
  return {
    ...format,
    jobs: (listing) =>
      format.jobs(listing).map((job) => {
        const markup = markupOf(job.path);
        if (!markup) return job;
        return {
          ...job,
          read: (file) => (inProject(file) && markup.holdsItems(glance(file)) ? markup : job).read(file),
        };
      }),
  };
}

/** A file that is too large to read is the other format's to judge. */
function glance(file: SourceFile): string {
  try {
    return file.peek();
  } catch (error) {
    if (error instanceof Unreadable) return '';
    throw error;
  }
}
