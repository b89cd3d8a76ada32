import { Document } from '../document.js';
import { isTemplate, MARKDOWN, type Format } from '../format.js';
import { itemsIn, mayHoldItems, readTraced } from '../openfasttrace/items.js';
import type { SourceFile } from '../source-file.js';
import { marksIn } from '../text/marks.js';

/** References and claims work in any document. One that no other format reads becomes a note if it has some. */
export const notes: Format = {
  name: 'notes',
  lookedFor: () => [],
  jobs: ({ paths }) =>
    paths
      .filter((path) => MARKDOWN.test(path) && !isTemplate(path))
      .map((path) => ({ path, read: readNote })),
};

function readNote(file: SourceFile): void {
  const text = file.peek();
  // Most such files are none of trk's business, and their faults are not reported either.
  const speaks = (lines: readonly string[]): boolean =>
    lines.some((line) => marksIn(line, 1).some(({ type }) => type !== 'foreign'));
  if (!/^claims:/im.test(text) && !speaks(text.split('\n')) && !mayHoldItems(text)) return;

  const document = new Document(file);
  if (itemsIn(document).length > 0) {
    readTraced(document);
  } else if (document.properties.lineOf('claims') !== undefined || speaks(document.markdown.prose)) {
    document.state(`note:${file.path}`);
  }
}
