import type { LinkType } from '../../model/link.js';
import { entryOf } from '../../model/lists.js';
import type { SourceFile } from '../source-file.js';
import { createSwitch, ID, inProject, keyOf, NAME, parseId, TYPE, typesIn } from './ids.js';

const GAP = '[ \\t]{0,20}';
const TAG = new RegExp(
  String.raw`\[${GAP}(${TYPE})(?:~(${NAME})?~(\d{1,9}))?${GAP}->${GAP}(${ID}(?:${GAP},${GAP}${ID}){0,50})${GAP}(?:>>([A-Za-z, \t]{1,300}))?\]`,
  'gu',
);

export function holdsTags(text: string): boolean {
  return text.includes('~') && text.search(TAG) >= 0;
}

/** Links a source file to the items that its tags cover. Gives the tags' types, by the item and revision cited. */
export function readTags(
  source: SourceFile,
  key: string,
  linkType: LinkType,
): Record<string, string[]> | undefined {
  const file = inProject(source);
  if (!file?.bytes().includes('~') || !holdsTags(file.peek())) return undefined;
  const covers = new Map<string, Set<string>>();
  const declared = new Set<string>();
  const isOn = createSwitch();
  file
    .text()
    .split('\n')
    .forEach((text, at) => {
      const line = at + 1;
      for (const [, written = '', name, revision = '0', ids = '', needs] of isOn(text)
        ? text.matchAll(TAG)
        : []) {
        for (const covered of ids.split(',').map((id) => parseId(id.trim()))) {
          const own = parseId(`${written}~${name ?? covered.name}~${revision}`);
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
      }
    });
  return covers.size + declared.size === 0
    ? undefined
    : Object.fromEntries([...covers].map(([id, types]) => [id, [...types]]));
}
