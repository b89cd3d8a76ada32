import type { NewItem, SourceFile } from '../source-file.js';
import type { Markdown, Span } from '../text/markdown.js';
import { firstPlaceholder } from '../text/placeholders.js';
import { bodyOf, markedSpans, sectionsTitled } from '../text/spans.js';
import { rowsIn } from '../text/tables.js';
import { Unreadable } from '../text/unreadable.js';

/** What gates need to know of an item's files, since they see no bodies. It is kept in the field `keel`. */
export type Facts = {
  /** The files that it has beside its README, under their usual names. */
  readonly documents: readonly string[];
  /** The first placeholder of each file that has one. */
  readonly placeholders?: readonly { readonly path: string; readonly line: number }[];
  /** The required sections of its PRD or brief that are missing or empty. */
  readonly empty?: readonly string[];
  /** The ids that a voyage's SRS lists as in and out of scope, and how many bullets there have none. */
  readonly scope?: { readonly in: string[]; readonly out: string[]; readonly untagged: number };
  /** Whether a bearing's assessment has a recommendation ticked. */
  readonly recommended?: boolean;
  /** The knowledge that is written out in a story's reflection. */
  readonly units?: readonly ReflectedUnit[];
};

export type ReflectedUnit = {
  readonly title: string;
  readonly insight: string;
  readonly linked: boolean;
  readonly lacks: readonly string[];
};

/** The paths of the files beside a README, by their usual names. */
export type Siblings = ReadonlyMap<string, string>;

/** The Markdown of each sibling. One that cannot be read is left out: its own job reports it. */
export function consultAll(file: SourceFile, siblings: Siblings): Map<string, Markdown> {
  const documents = new Map<string, Markdown>();
  for (const [name, path] of siblings) {
    try {
      if (name.endsWith('.md')) documents.set(name, file.consult(path).markdown());
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
    }
  }
  return documents;
}

/** The details of an item that is on a Keel board. */
export function onBoard(facts: Facts, fields: NewItem['fields'] = {}): Pick<NewItem, 'fields' | 'semantics'> {
  return {
    fields: { ...fields, keel: facts },
    semantics: { method: 'keel', placeholders: facts.placeholders },
  };
}

/** The parts of a README that `trk generate` writes. They say nothing of their own. */
export function generatedSpans(markdown: Markdown): Span[] {
  return markedSpans(markdown, 'BEGIN GENERATED', 'END GENERATED');
}

/** The starts of sentences that Keel's templates have, or once had, and that its doctor takes for unfinished text. */
const SCAFFOLD_WORDING =
  /Define acceptance criteria for this slice|Deliver the primary user workflow for this epic|Maintain reliability and observability for all new workflow paths|Users can complete the primary workflow described in this PRD/;

/** A check box or a table row that still has such wording. In prose it is only being talked about. */
function scaffoldWordingIn(path: string, { prose }: Markdown): { path: string; line: number }[] {
  const at = prose.findIndex((text) => /^\s*([-*] |\|)/.test(text) && SCAFFOLD_WORDING.test(text));
  return at < 0 ? [] : [{ path, line: at + 1 }];
}

export function commonFacts(
  file: SourceFile,
  readme: Markdown,
  siblings: Siblings,
  documents: ReadonlyMap<string, Markdown>,
): Facts {
  const others = [...documents].map(([name, markdown]) => [siblings.get(name) as string, markdown] as const);
  const placeholders = [[file.path, readme] as const, ...others].flatMap(
    ([path, markdown]) =>
      firstPlaceholder(path, markdown, generatedSpans(markdown)) ?? scaffoldWordingIn(path, markdown),
  );
  return { documents: [...siblings.keys()], ...(placeholders.length > 0 && { placeholders }) };
}

/** Those of the sections that are missing or say nothing. Each is given by its titles, the usual one first. */
export function emptySections(markdown: Markdown, sections: readonly (readonly string[])[]): string[] {
  const headings = new Set(markdown.sections.map(({ line }) => line));
  const saysSomething = (span: Span): boolean =>
    rowsIn(markdown, span).length > 0 ||
    markdown.prose
      .slice(span.line - 1, span.end)
      .some(
        (text, at) => /[\p{L}\p{N}]/u.test(text) && !/^\s*\|/.test(text) && !headings.has(span.line + at),
      );
  return sections
    .filter(
      (titles) =>
        !sectionsTitled(markdown, ...titles)
          .map(bodyOf)
          .some(saysSomething),
    )
    .map(([title]) => title as string);
}

export function lacksMarkers({ comments }: Markdown, name: string): boolean {
  return ['BEGIN', 'END'].some(
    (end) => !comments.some(({ text }) => text.toUpperCase() === `${end} ${name}`),
  );
}

export function checkMarkers(file: SourceFile, markdown: Markdown, key: string, ...names: string[]): void {
  for (const name of names.filter((each) => lacksMarkers(markdown, each))) {
    const message = `${file.path} lacks <!-- BEGIN ${name} --> or its END.`;
    file.report('MISSING_MARKERS', 1, message, 'Add the pair. In a README, `trk doctor --fix` does.', key);
  }
}
