import { listed } from '../../model/lists.js';
import { digestOf } from '../../model/meaning.js';
import type { MarkerReader } from '../format.js';
import { rootAround } from '../roots.js';
import { citationsIn, citedIds } from './citations.js';

/** For each root, the ids that can be cited in each of its specs. */
export type CitableIds = ReadonlyMap<string, ReadonlyMap<string, readonly string[]>>;

const COMMENT = /^\s*(\*|--|Validates|Requirements?\b)|\/\/|\/\*|#|"""/;

/** Comments such as `Validates: Requirements 1.2` name no spec. The file has to, unless there is only one. */
export function citationMarkers(citable: CitableIds): MarkerReader {
  const digests = new Map(
    [...citable].map(([root, specs]) => [root, digestOf(JSON.stringify([root, ...specs]))]),
  );
  return {
    contextOf: (path) => digests.get(rootAround(citable, path) ?? '/') ?? '',
    read(file, key, type) {
      const root = rootAround(citable, file.path) ?? '/';
      const specs = citable.get(root);
      if (!specs) return;
      const lines = file.peek().split('\n');
      const cited = lines.flatMap((text, at) => {
        const ranges = text.length < 1000 && COMMENT.test(text) ? citationsIn(text) : [];
        return ranges.length > 0 ? { ranges, line: at + 1 } : [];
      });
      if (cited.length === 0) return;
      const named = lines.flatMap((text, at) => {
        const name = /(?:\b(?:Feature|Spec)[*:： ]{1,5}|\.kiro\/specs\/)([\p{L}\d_-]+)/iu.exec(text)?.[1];
        return name === undefined ? [] : { name, line: at + 1 };
      });
      const own = named.filter(({ name }) => specs.has(name));
      // A file that names some other feature may come from a spec that has since been removed.
      const only =
        specs.size === 1 && !named.some(({ name }) => name.includes('-')) ? [...specs.keys()][0] : undefined;
      const unplaced: number[] = [];
      for (const { ranges, line } of cited) {
        const spec = (own.findLast((each) => each.line <= line) ?? own[0])?.name ?? only;
        const known = specs.get(spec ?? '') ?? [];
        const ids = citedIds(ranges, known);
        if (ids.some((id) => !known.includes(id))) unplaced.push(line);
        else
          for (const id of ids)
            file.link(key, type, `requirement:${root}${spec}#${id}`, line, { inferred: true });
      }
      const [first] = unplaced;
      if (first === undefined) return;
      file.report(
        'UNFOLLOWED_REFERENCE',
        first,
        `${file.path} cites requirements by number (line ${listed(unplaced.map(String))}), but names no spec that has them.`,
        'Add a comment such as "Feature: name-of-the-spec".',
        key,
      );
    },
  };
}
