import { liesIn } from '../../model/file-patterns.js';
import type { SourceFile } from '../source-file.js';
import type { Span } from '../text/markdown.js';
import type { Located } from '../text/properties.js';

export const TYPE = '[A-Za-z]{1,40}';
export const NAME = String.raw`\p{L}(?:\.?[\p{L}\p{M}\p{N}_-]){0,300}`;
/** `req~dock.lock~2` */
export const ID = String.raw`${TYPE}~${NAME}~\d{1,9}(?!\d)`;

export interface Id {
  readonly type: string;
  readonly name: string;
  readonly revision: string;
}

/** An item as it stands in a document. */
export interface WrittenItem {
  readonly id: Id;
  readonly title: string;
  readonly line: number;
  end: number;
  /** What stands under each keyword that takes a list. */
  readonly lists: Record<string, Located[]>;
  /** The lines that are not its id or those lists. */
  readonly text: Span[];
  /** The line of a `Needs:` that has a blank line below it. */
  emptyNeeds?: number;
}

export function newItem(id: Id, line: number, title = id.name): WrittenItem {
  return { id, title, line, end: line, lists: {}, text: [] };
}

/** The item of a type that has nothing to add to the one it covers, and passes the need on to other types. */
export function forwardingItem(type: string, needs: string, covered: string, line: number): WrittenItem {
  const lists = { covers: [{ text: covered, line }], needs: [{ text: needs, line }] };
  return { ...newItem({ ...parseId(covered), type: type.toLowerCase() }, line), lists };
}

const WHOLE_ID = new RegExp(`^${ID}$`, 'u');

export function isId(text: string): boolean {
  return WHOLE_ID.test(text);
}

export function parseId(written: string): Id {
  const [type = '', name = '', revision] = written.split('~');
  return { type: type.toLowerCase(), name, revision: String(Number(revision)) };
}

/** The revision is no part of the key, so an item keeps its history when it is revised. */
export function keyOf({ type, name }: Id): string {
  return `requirement:${type}~${name}`;
}

export function typesIn(list: string): string[] {
  return list
    .toLowerCase()
    .split(/[\s,;`]+/)
    .filter(Boolean);
}

/** Maven and Gradle keep a test's input here. OpenFastTrace's plugins for them trace sources, and not this. */
const TEST_RESOURCE = /(^|\/)src\/(\w*test\w*|it)\/resources\/(?!.*\.feature$)/i;
/** A coding agent's instructions, which show how items are written. */
const SKILL = /(^|\/)\.[^/]+\/skills\//;

export function isSample(path: string): boolean {
  return TEST_RESOURCE.test(path) || SKILL.test(path);
}

/** The file as part of the innermost OpenFastTrace project around it, if there is one. */
export function inProject(file: SourceFile): SourceFile | undefined {
  const [root] = file.config.paths.openfasttrace
    .filter((place) => place === '' || liesIn(file.path, place))
    .sort((a, b) => b.length - a.length);
  // A root that trk.yaml names among samples is meant.
  return root === undefined || isSample(file.path.slice(root.length))
    ? undefined
    : file.as({ root: root && `${root}/` });
}
