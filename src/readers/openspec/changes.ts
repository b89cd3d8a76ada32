import type { SourceFiles } from '../code/named-files.js';
import { Document } from '../document.js';
import type { SourceFile } from '../source-file.js';
import { plainText } from '../text/inline.js';
import type { Markdown } from '../text/markdown.js';
import type { Located } from '../text/properties.js';
import { sectionsTitled, within } from '../text/spans.js';
import { consulting } from '../text/unreadable.js';
import { foldTitle, LABEL, requirementsIn } from './spec.js';

export interface Change {
  readonly name: string;
  readonly archived: boolean;
  readonly archivedOn: string | undefined;
}

/** A change is a ticket, which is done only once it is archived: until then the specs do not hold it. */
export function readChange(
  file: SourceFile,
  { name, archived, archivedOn }: Change,
  isProposal: boolean,
  tasks: string | undefined,
): void {
  const isStarted = (path: string): boolean =>
    consulting(path, () =>
      file
        .consult(path)
        .markdown()
        .listItems.some(({ checked }) => checked),
    );
  const details = archived
    ? {
        status: 'archived',
        phase: 'DONE' as const,
        fields: { archived, archived_on: archivedOn },
        semantics: { archived },
      }
    : { status: tasks !== undefined && isStarted(tasks) ? 'in progress' : 'proposed' };
  if (!isProposal) return void file.item({ key: `ticket:${name}`, title: name, line: 1, ...details });
  const document = new Document(file);
  const title =
    document.heading?.level === 1 ? document.heading.title.replace(/^(Change|Proposal): */i, '') : name;
  document.state(`ticket:${name}`, { title, ...details });
}

export function readTasks(file: SourceFile, { name }: Change, sources: SourceFiles): void {
  const document = new Document(file);
  const used = new Set<string>();
  document.markdown.listItems
    .filter(({ checked }) => checked !== undefined)
    .forEach(({ text, checked, line, textEnd }, at) => {
      const [label, number] = /^(\d{1,4}(?:\.\d{1,4}){0,6}[a-z]?)\.? /.exec(text) ?? [];
      const id = number === undefined || used.has(number) ? `task-${at + 1}` : number;
      used.add(id);
      const criterion = {
        key: `criterion:${name}#${id}`,
        title: plainText(text.slice(label?.length)),
        fields: { checked },
      };
      const key = document.statePart(criterion, { line, end: textEnd });
      file.link(key, 'part_of', `ticket:${name}`, line);
      // Nothing says which requirement a task is for, so its files prove none.
      for (const source of sources.namedIn(text).filter(({ exists }) => exists))
        file.link(key, 'mentions', `${source.kind}:${source.path}`, line, { inferred: true });
    });
}

/** A delta is a proposal or history, and so a note. Its change cites those of its requirements that are current. */
export function readDelta(
  file: SourceFile,
  { name }: Change,
  capability: string,
  spec: string | undefined,
): void {
  const document = new Document(file);
  const current =
    spec === undefined ? [] : consulting(spec, () => requirementsIn(file.consult(spec).markdown()));
  const slugs = new Map(current.map(({ title, slug }) => [foldTitle(title), slug]));
  const operations = ['added', 'modified', 'removed', 'renamed'].map(
    (operation) => [operation, namesUnder(document.markdown, operation)] as const,
  );
  const fields = Object.fromEntries(
    operations.map(([operation, names]) => [
      operation,
      names.length > 0 ? names.map(({ text }) => text) : undefined,
    ]),
  );
  const key = document.state(`note:${name}/${capability}`, { title: `${name}: ${capability}`, fields });
  file.link(key, 'part_of', `ticket:${name}`, 1);
  for (const { text, line } of operations.flatMap(([operation, names]) =>
    operation === 'removed' ? [] : names,
  )) {
    const slug = slugs.get(foldTitle(text));
    if (slug !== undefined)
      file.link(`ticket:${name}`, 'addresses', `requirement:${capability}#${slug}`, line);
  }
}

/** The requirements that a section of a delta names, in headings or in bullets. Of a renaming, both names. */
function namesUnder(markdown: Markdown, operation: string): Located[] {
  return sectionsTitled(markdown, `${operation} Requirements`)
    .flatMap((span) => [
      ...within(markdown.sections, span).map(({ title, line }) => ({ text: title, line })),
      ...within(markdown.listItems, span).map(({ text, line }) => ({
        text: plainText(text.replace(/^(FROM|TO): */i, '')).replace(/^#+ */, ''),
        line,
      })),
    ])
    .filter(({ text }) => LABEL.test(text))
    .map(({ text, line }) => ({ text: text.replace(LABEL, ''), line }));
}
