import { foldStatus, knownPhase, type Phase } from '../../model/phases.js';
import { Document } from '../document.js';
import { MARKDOWN, stemOf } from '../format.js';
import type { NewItem, SourceFile } from '../source-file.js';
import { readDecision, type Reached } from './decision.js';
import { noteKeyOf, presumedKeyOf, type Library } from './library.js';
import { linksIn } from './links.js';
import { isDefinition, treeOf } from './trees.js';
import { checkDemands, definitionPaths, typeNameOf } from './types.js';

export function readNote(file: SourceFile, library: Library): void {
  const { path } = file;
  const document = new Document(file);
  const { properties, heading } = document;
  const writtenType = properties.text('type');
  const type = typeNameOf(writtenType);
  const key = noteKeyOf(path, type);
  if (writtenType !== undefined) linkToType(document, key, writtenType, library);
  const links = readLinks(document, key, library);

  const id = properties.text('id');
  const [tags, traits] = ['tags', 'traits'].map((name) => properties.list(name).map(({ text }) => text));
  const title = properties.text('title') ?? (heading?.level === 1 ? heading.title : stemOf(path));
  const own: Partial<NewItem> = key.startsWith('adr:')
    ? readDecision(document, key, title, links)
    : { title, phase: phaseIn(document), fields: {} };
  document.state(key, {
    ...own,
    semantics: { ...own.semantics, framework: treeOf(path) === 'framework' },
    fields: {
      ...own.fields,
      id,
      type,
      kb_tree: treeOf(path),
      tags: tags?.length ? tags : undefined,
      traits: traits?.length ? traits : undefined,
    },
  });
}

/** The framework's notes are there to be read. Their faults and claims are not the project's. */
export function readFrameworkNote(file: SourceFile, library: Library): void {
  const apart = file.consult(file.path);
  readNote(apart, library);
  const { items, links } = apart.reading();
  for (const item of items) file.item({ ...item, fields: { ...item.fields, claims: undefined } });
  for (const { from, to, line, label } of links) {
    if (to.startsWith('note:') && library.has(to.slice('note:'.length)))
      file.link(from, 'mentions', to, line, { label });
  }
}

/** Each type has statuses of its own, so one that trk does not know is no fault. */
function phaseIn({ file: { config }, properties }: Document): Phase | undefined {
  const status = properties.text('status');
  if (status === undefined) return undefined;
  const folded = foldStatus(status);
  return Object.hasOwn(config.statuses, folded) ? config.statuses[folded] : (knownPhase(status) ?? 'OPEN');
}

function linkToType(document: Document, key: string, written: string, library: Library): void {
  const { file, properties } = document;
  const line = properties.lineOf('type') ?? 1;
  const path = definitionPaths(written, file.path).find((each) => isDefinition(each) && library.has(each));
  if (path === undefined) {
    // Older trees use bare names that no file defines.
    if (!MARKDOWN.test(written)) return;
    const fix = 'Give the path of a definition in a `types` folder.';
    return file.report('INVALID_REFERENCE', line, `The type ${written} is not defined.`, fix, key);
  }
  const definition = library.keyAt(file, path);
  if (definition && definition !== key) file.link(key, 'mentions', definition, line, { label: 'type' });
  checkDemands(document, key, path, library.demandsAt(file, path));
}

function readLinks({ file, markdown }: Document, key: string, library: Library): Reached[] {
  return linksIn(markdown, file.path).flatMap(({ path, line, before, label }) => {
    if (/^\.\.?(\/|$)/.test(path)) return [];
    const found = library.fileAt(path);
    const target = found === undefined ? missingKey(path) : library.keyAt(file, found);
    if (target === undefined && library.witnessOf(path) === undefined) {
      const message = `${file.path} links to ${path}, which is missing or ignored.`;
      file.report('INVALID_REFERENCE', line, message, 'Correct the link, or add the file.', key);
    }
    if (target === undefined || target === key) return [];
    file.link(key, 'mentions', target, line, { label });
    return { key: target, line, before };
  });
}

/** A path that could not be a key gets a finding, so that one bad link does not cost the whole note. */
function missingKey(path: string): string | undefined {
  return /^\P{Cc}{1,240}$/u.test(path) ? presumedKeyOf(path) : undefined;
}
