import { posix } from 'node:path';
import { PROVES, type SourceKind } from '../code/source-kinds.js';
import { MARKDOWN } from '../format.js';
import { kindOfNode, LINK_TO_PARENT, type NodeKind } from '../node-types.js';
import type { SourceFile } from '../source-file.js';
import { phaseOfFreeText } from '../statuses.js';
import { nodesInMarkdown, nodesInSdoc, type Entry, type Node } from './nodes.js';

export interface Project {
  /** What stands before the names of the document's items. */
  readonly root: string;
  /** The file that a relation names. It has no kind if it is there but is not a source file. */
  fileAt(written: string): { readonly path: string; readonly kind: SourceKind | undefined };
}

const STRUCTURE = new Set(['DOCUMENT', 'DOCUMENT_FROM_FILE', 'SECTION', 'TEXT']);
const TAKEN = new Set(['UID', 'TITLE', 'STATEMENT', 'STATUS']);

const oneLine = (text: string): string => text.replace(/[\s\p{Cc}]+/gu, ' ').trim();

export function readDocument(file: SourceFile, project: Project): void {
  const nodes = MARKDOWN.test(file.path)
    ? nodesInMarkdown(file.markdown())
    : nodesInSdoc(file.text(), file.complain);
  const name = file.path.slice(project.root.length).replace(/\.\w+$/, '');
  const head = nodes.find(({ tag }) => tag === 'DOCUMENT');
  const stated = nodes.filter(({ tag }) => !STRUCTURE.has(tag));
  // A manual, which is all prose, is no spec.
  const document = file.item({
    key: `${stated.length > 0 ? 'spec' : 'note'}:${name}`,
    title: oneLine(head?.fields.get('TITLE') ?? posix.basename(name)),
    line: 1,
    fields: { uid: head?.fields.get('UID') },
  });
  // A section is an item only if a relation names it.
  const cited = new Set(stated.flatMap(({ relations }) => relations.map(targetOf)));
  const sections = nodes.filter(
    ({ tag, fields }) => STRUCTURE.has(tag) && cited.has(fields.get('UID') ?? '/'),
  );
  // Nodes without an id may share a title, which is no fault.
  const counts = new Map<string, number>();
  const nameFor = (title: string): string => {
    const slug =
      title
        .toLowerCase()
        .slice(0, 80)
        .match(/[\p{L}\d]+/gu)
        ?.join('-') ?? 'untitled';
    const count = (counts.get(slug) ?? 0) + 1;
    counts.set(slug, count);
    return `${name}#${slug}${count > 1 ? `~${count}` : ''}`;
  };
  for (const node of [...stated, ...sections]) {
    const kind = STRUCTURE.has(node.tag) ? 'note' : kindOfNode(node.tag);
    const key = stateNode(file, node, kind, nameFor);
    file.link(key, 'part_of', document, node.line);
    for (const relation of node.relations) linkRelation(file, key, kind, relation, project);
  }
}

function stateNode(
  file: SourceFile,
  { tag, line, fields }: Node,
  kind: NodeKind,
  nameFor: (title: string) => string,
): string {
  const [uid, statement, status] = ['UID', 'STATEMENT', 'STATUS'].map((name) => fields.get(name));
  const title = oneLine(fields.get('TITLE') ?? statement ?? '');
  const rest = [...fields]
    .filter(([name]) => !TAKEN.has(name))
    .map(([name, value]) => [name.toLowerCase(), value] as const);
  return file.item({
    key: `${kind}:${oneLine(uid ?? fields.get('MID') ?? nameFor(title))}`,
    title,
    line,
    status: status && oneLine(status),
    phase: phaseOfFreeText(file.config, status),
    body: statement ?? fields.get('DESCRIPTION') ?? fields.get('CONTENT'),
    fields: { ...Object.fromEntries(rest), node_type: tag },
  });
}

function targetOf({ fields }: Entry): string {
  return oneLine(fields.get('PATH') ?? fields.get('VALUE') ?? fields.get('ID') ?? '');
}

function linkRelation(
  file: SourceFile,
  key: string,
  kind: NodeKind,
  relation: Entry,
  project: Project,
): void {
  const { line, fields } = relation;
  const [type, label, target] = [fields.get('TYPE'), fields.get('ROLE'), targetOf(relation)];
  if (target === '') return file.complain(line, 'The relation names nothing');
  if (type === 'Parent') return file.link(key, LINK_TO_PARENT[kind], target, line, { label });
  if (type === 'Child')
    return file.link(target, kind === 'requirement' ? 'refines' : 'references', key, line, { label });
  if (type !== 'File')
    return file.complain(line, `A relation is a Parent, a Child or a File, but this is "${type}"`);

  const { path, kind: source } = project.fileAt(target);
  if (!source) {
    const message = `${path} is not a source file, so the relation to it makes no link.`;
    const fix = 'If it is code or a test, list it under `code`, `tests` or `include` in trk.yaml.';
    return file.report('UNFOLLOWED_REFERENCE', line, message, fix, key);
  }
  const symbol =
    fields.get('FUNCTION') ?? fields.get('CLASS') ?? (fields.has('ELEMENT') ? fields.get('ID') : undefined);
  file.link(`${source}:${path}`, PROVES[source].type, key, line, { label, symbol });
}
