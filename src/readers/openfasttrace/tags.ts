import { matcherOfAny } from '../../model/file-patterns.js';
import { entryOf } from '../../model/lists.js';
import type { ShortTagRule } from '../config.js';
import type { Listing, MarkerReader } from '../format.js';
import type { SourceFile } from '../source-file.js';
import { ID, inProject, keyOf, NAME, parseId, TYPE, typesIn, type Id } from './ids.js';

const GAP = '[ \\t]{0,20}';
const listOf = (member: string): string => `${member}(?:${GAP},${GAP}${member}){0,50}`;
const TAG = new RegExp(
  String.raw`^\[${GAP}(${TYPE})(?:~(${NAME})?~(\d{1,9}))?${GAP}->${GAP}(${listOf(ID)})${GAP}(?:>>${GAP}(${listOf(TYPE)})${GAP})?\]$`,
  'u',
);
/** Whatever was meant for a tag. A quotation mark shows a program that puts one together. */
const ATTEMPT = new RegExp(
  String.raw`\[${GAP}${TYPE}(?:~[^\s[\]"']{0,320}?)?${GAP}->${GAP}${TYPE}~[^[\]"']{1,5000}\]`,
  'gu',
);
const SHORT_TAG = new RegExp(String.raw`\[\[(${NAME}):(\d{1,9})\]\]`, 'gu');

interface Tag {
  /** The item that the tag itself is. */
  readonly own: Id;
  readonly covered: Id;
  readonly needs?: string;
  readonly line: number;
}

/** Links a source file to the items that its tags cover. Gives the tags' types, by the item and revision cited. */
export function tagMarkers({ config }: Listing): MarkerReader {
  const rules = (config.short_tags ?? []).map((rule) => ({ ...rule, fits: matcherOfAny([rule.files]) }));
  return {
    read(source, key, linkType) {
      const file = inProject(source);
      if (!file) return undefined;
      const tags = tagsIn(
        file,
        rules.find(({ files, fits }) => files === '' || fits(file.path)),
      );
      const covers = new Map<string, Set<string>>();
      const declared = new Set<string>();
      for (const { own, covered, needs, line } of tags) {
        const stamp = covered.revision;
        if (needs === undefined) {
          file.link(key, linkType, keyOf(covered), line, { stamp });
          entryOf(covers, `${file.whole(keyOf(covered))}~${stamp}`, () => new Set<string>()).add(own.type);
          continue;
        }
        // A tag with needs of its own is a step in the chain, not its end.
        const fields = { artifact_type: own.type, stamp: own.revision, needs: typesIn(needs) };
        const semantics = { artifactType: own.type, needs: fields.needs };
        if (!declared.has(keyOf(own)))
          declared.add(file.item({ key: keyOf(own), title: own.name, line, fields, semantics }));
        file.link(keyOf(own), 'refines', keyOf(covered), line, { stamp });
      }
      return tags.length === 0
        ? undefined
        : Object.fromEntries([...covers].map(([id, types]) => [id, [...types]]));
    },
  };
}

function tagsIn(file: SourceFile, short: ShortTagRule | undefined): Tag[] {
  if (!short && !(file.bytes().includes('~') && file.peek().search(ATTEMPT) >= 0)) return [];
  return (short ? file.peek() : file.text())
    .split('\n')
    .flatMap((text, at) => [
      ...(text.match(ATTEMPT) ?? []).flatMap((written) => longTags(file, written, at + 1)),
      ...(short ? shortTags(short, text, at + 1) : []),
    ]);
}

function longTags(file: SourceFile, written: string, line: number): Tag[] {
  const [, type, name, revision = '0', ids, needs] = TAG.exec(written) ?? [];
  if (ids === undefined) {
    const fix = 'Write it as [impl->dsn~name~1], or with needs as [dsn->req~name~1>>impl,utest].';
    file.report(
      'INVALID_REFERENCE',
      line,
      `${written.slice(0, 120).toWellFormed()} is no tag, so it makes no link.`,
      fix,
    );
    return [];
  }
  return ids.split(',').map((id) => {
    const covered = parseId(id.trim());
    return { own: parseId(`${type}~${name ?? covered.name}~${revision}`), covered, needs, line };
  });
}

function shortTags({ type, covers, prefix }: ShortTagRule, text: string, line: number): Tag[] {
  return [...text.matchAll(SHORT_TAG)].map(([, name, revision]) => ({
    own: parseId(`${type}~${name}~0`),
    covered: parseId(`${covers}~${prefix}${name}~${revision}`),
    line,
  }));
}
