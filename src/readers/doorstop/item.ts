import { FILE_PREFIX } from '../../model/file-patterns.js';
import type { SoughtKeyword } from '../../model/semantics.js';
import { PROVES, type SourceKind } from '../code/source-kinds.js';
import { repositoryPath } from '../config.js';
import { stemOf, YAML } from '../format.js';
import type { SourceFile } from '../source-file.js';
import { plainText } from '../text/inline.js';
import { describe, listOf, type Properties } from '../text/properties.js';
import { parseFlag } from '../text/scalars.js';
import { textOf } from '../text/spans.js';
import { Unreadable } from '../text/unreadable.js';
import type { Value } from '../text/yaml.js';
import {
  fingerprintOf,
  isLegacyFingerprint,
  renderedAttribute,
  renderedReferences,
  tidied,
} from './fingerprint.js';

export interface Surroundings {
  readonly root: string;
  readonly prefix: string;
  /** The team's own attributes that count toward a fingerprint. */
  readonly reviewed: readonly string[];
  /** The UID of the item that a link means: `SYS4` is `SYS004`. */
  meantBy(uid: string): string;
  readonly kindAt: (path: string) => SourceKind | undefined;
  /** Whether its `ref` is the name of a file. If not, it is a keyword. */
  readonly refIsFile: boolean;
}

const MAX_TITLE_LENGTH = 120;

export function readItem(file: SourceFile, around: Surroundings): void {
  const uid = stemOf(file.path).trim();
  const { properties, header, text } = partsOf(file);
  const { key, isActive, ref, references } = referringPartOf(file, properties);
  const parents = membersOf(properties.take('links')).flatMap((value) => parentsIn(file, value));
  const sought = keywordsOf({ ref, references }, around);
  const attributes = around.reviewed.filter((name) => properties.lineOf(name) !== undefined).toSorted();
  const rest = properties.rest();
  const isLegacy = isLegacyFingerprint(properties.text('reviewed') ?? parents[0]?.stamp);
  const hashed = [
    uid,
    text,
    ref,
    renderedReferences(references),
    ...attributes.map((name) => renderedAttribute(properties.take(name))),
  ];

  file.item({
    key,
    line: 1,
    title: header || titleFrom(text),
    status: isActive ? undefined : 'inactive',
    body: text || null,
    semantics: { sought: isActive && sought.length > 0 ? sought : undefined },
    fields: {
      ...rest,
      level: properties.text('level'),
      derived: properties.flag('derived'),
      ref: ref || undefined,
      references: references.length > 0 ? references : undefined,
      stamp: fingerprintOf(hashed, isLegacy),
    },
  });
  file.link(key, 'part_of', `spec:${around.prefix}`, 1);
  if (!isActive) return;
  // The kind is left out, since only the parent's own file says whether it is normative.
  for (const { uid: parent, stamp, line } of parents)
    file.link(key, 'refines', around.meantBy(parent), line, { stamp });

  const link = (written: string, folders: string, line: number): boolean => {
    const path = repositoryPath(written);
    const source = around.kindAt(path);
    const local = path.startsWith(around.root) ? path.slice(around.root.length) : path;
    if (source) file.link(FILE_PREFIX + folders + local, PROVES[source].type, key, line);
    return source !== undefined;
  };
  const named = [
    ...references
      .filter(({ path = '', keyword }) => !keyword || !around.kindAt(repositoryPath(path)))
      .map(({ path = '' }) => ['references', path, '']),
    ...(ref && around.refIsFile ? [['ref', ref, '**/']] : []),
  ];
  for (const [property = '', written = '', folders = ''] of named) {
    const line = properties.lineOf(property) ?? 1;
    if (link(written, folders, line)) continue;
    const fix = 'To count it in coverage, give the path of a source file under `references`.';
    file.report(
      'UNFOLLOWED_REFERENCE',
      line,
      `"${written}" is not a source file's name, so it makes no link.`,
      fix,
      key,
    );
  }
}

export interface ReferringPart {
  readonly key: string;
  readonly isActive: boolean;
  readonly ref: string;
  readonly references: readonly Record<string, string>[];
}

/** What an item says of the source files behind it. */
export function referringPartOf(file: SourceFile, properties = partsOf(file).properties): ReferringPart {
  const kind = (properties.flag('normative') ?? true) ? 'requirement' : 'note';
  return {
    key: `${kind}:${stemOf(file.path).trim()}`,
    isActive: properties.flag('active') ?? true,
    ref: properties.text('ref') ?? '',
    references: membersOf(properties.take('references')).map((value) => referenceIn(file, value)),
  };
}

/** The keywords that have to be found in source files. Those files state the links, where they have them. */
export function keywordsOf(
  { ref, references }: Pick<ReferringPart, 'ref' | 'references'>,
  { root, kindAt, refIsFile }: Pick<Surroundings, 'root' | 'kindAt' | 'refIsFile'>,
): SoughtKeyword[] {
  const inFiles = references.flatMap(({ path: written = '', keyword }) => {
    const path = repositoryPath(written);
    return keyword && kindAt(path) ? { keyword, path: path.startsWith(root) ? path : root + path } : [];
  });
  return ref && !refIsFile ? [...inFiles, { keyword: ref }] : inFiles;
}

function partsOf(file: SourceFile): { properties: Properties; header: string | undefined; text: string } {
  if (YAML.test(file.path)) {
    const properties = file.properties(file.yaml());
    const text = properties.take('text');
    if (text && text.type !== 'text')
      throw new Unreadable(`text should be text, but is ${describe(text)}`, text.line);
    return { properties, header: properties.text('header'), text: tidied(text?.text ?? '') };
  }
  const markdown = file.markdown();
  const { sections, body } = markdown;
  const heading = sections.find(({ level }) => level === 1);
  const top =
    heading && textOf(markdown, [{ line: body.line, end: heading.line - 1 }]) === null ? heading : undefined;
  const text = tidied(textOf(markdown, [{ line: top?.bodyLine ?? body.line, end: body.end }]) ?? '');
  return { properties: file.properties(markdown.frontMatter), header: top?.title, text };
}

function titleFrom(text: string): string {
  const letters = [...plainText(text.split('\n\n', 1)[0]?.slice(0, 1000) ?? '')];
  return letters.slice(0, MAX_TITLE_LENGTH).join('') + (letters.length > MAX_TITLE_LENGTH ? '…' : '');
}

function membersOf(value: Value | undefined): readonly Value[] {
  return value?.type === 'list' ? value.items : value ? [value] : [];
}

/** `SYS004`, `SYS004: null` or `SYS004: <fingerprint>`. Doorstop fills in a missing fingerprint, or a `true`, unasked. */
function parentsIn(
  file: SourceFile,
  value: Value,
): { uid: string; stamp: string | undefined; line: number }[] {
  const pairs =
    value.type === 'map'
      ? value.entries.map(
          ({ name, value: cited, line }) => [name, cited.type === 'text' ? cited.text : '', line] as const,
        )
      : listOf('links', value, file.complain).map(
          ({ text, line }) => [text.split(':')[0] ?? '', text.split(':')[1] ?? '', line] as const,
        );
  return pairs.map(([uid, stamp, line]) => ({
    uid: uid.trim(),
    stamp: stamp === '' || 'value' in parseFlag(stamp) ? undefined : stamp,
    line,
  }));
}

function referenceIn(file: SourceFile, value: Value): Record<string, string> {
  const properties = file.properties(value);
  if (properties.text('path') === undefined) throw new Unreadable('a reference needs a path', value.line);
  // This is the order in which Doorstop hashes them.
  const entries = ['type', 'path', 'keyword', 'sha'].map((name) => [name, properties.text(name)] as const);
  return Object.fromEntries(entries.filter((entry): entry is [string, string] => entry[1] !== undefined));
}
