import { posix } from 'node:path';
import type { FileWrite } from '../../../model/file-write.js';
import type { Source } from '../../../model/item.js';
import { groupBy } from '../../../model/lists.js';
import { lacksMarkers } from '../../../readers/keel/facts.js';
import { DAY_ONLY, DEPRECATED_KEYS } from '../../../readers/keel/front-matter.js';
import { titleCase } from '../../../readers/keel/titles.js';
import type { Entry } from '../../../readers/text/yaml.js';
import { DocumentEdit } from './document-edit.js';
import { type RepositoryFiles } from './repository.js';
import { VOYAGE_DOCUMENTS } from './scaffolds.js';

type Repair = (edit: DocumentEdit, entry: Entry | undefined) => void;

/** Gives a key its present name and a day its time. A key with no successor is commented out, so nothing is lost. */
const modernise: Repair = (edit, entry) => {
  const span = entry && edit.property(entry.name);
  if (!entry || !span) return;
  const { name, value } = entry;
  const known = DEPRECATED_KEYS.get(name);
  const renamed =
    known !== undefined ? known : name.endsWith('_at') ? name : name === 'date' ? 'created_at' : `${name}_at`;
  if (renamed === null || (renamed !== name && edit.property(renamed))) {
    edit.replace(
      span,
      edit.markdown.lines
        .slice(span.line - 1, span.end)
        .map((line) => `# ${line}`)
        .join('\n'),
    );
    return;
  }
  if (renamed !== name) edit.changeLine(span.line, (line) => line.replace(name, renamed));
  if (value.type === 'text' && DAY_ONLY.test(value.text)) edit.set(renamed, `${value.text}T00:00:00`);
};

const REPAIRS = new Map<string, Repair>(
  Object.entries({
    TITLE_CASE: (edit, entry) =>
      entry?.value.type === 'text' && edit.set('title', titleCase(entry.value.text.trim())),
    DEPRECATED_FIELD: modernise,
    DATE_NAMING: modernise,
    INVALID_DATE: (edit, entry) => entry?.name.endsWith('_at') && modernise(edit, entry),
    // Where a PRD's or an SRS's markers belong is for its author to say.
    MISSING_MARKERS(edit) {
      if (posix.basename(edit.path).toLowerCase() !== 'readme.md') return;
      const markers = {
        ...(/\/voyages\//i.test(edit.path) && { DOCUMENTS: VOYAGE_DOCUMENTS }),
        GENERATED: '',
      };
      for (const [marker, text] of Object.entries(markers)) {
        const hasHalf = edit.markdown.comments.some((comment) =>
          comment.text.toUpperCase().endsWith(` ${marker}`),
        );
        if (lacksMarkers(edit.markdown, marker) && !hasHalf) edit.fill(marker, text);
      }
    },
  } satisfies Record<string, Repair>),
);

/** The writes that put right those of some findings which have one mechanical answer. */
export function repairsFor(
  files: RepositoryFiles,
  findings: readonly { check: string; source: Source | null }[],
): FileWrite[] {
  const fixable = findings.flatMap(({ check, source }) =>
    source && REPAIRS.has(check) ? { check, ...source } : [],
  );
  return [...groupBy(fixable, ({ path }) => path)].flatMap(([path, own]) => {
    const edit = new DocumentEdit(files, path);
    const { frontMatter } = edit.markdown;
    const entries = frontMatter.type === 'map' ? frontMatter.entries : [];
    for (const { check, line } of own)
      REPAIRS.get(check)?.(
        edit,
        entries.find((entry) => entry.line === line),
      );
    const write = edit.write();
    return files.bytesOf(path)?.equals(write.content) ? [] : write;
  });
}
