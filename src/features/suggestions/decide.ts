import { needsOf } from '../../core/analysis/needs.js';
import { invalid, TrkError } from '../../model/errors.js';
import type { Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import { checkStorable } from '../../model/json.js';
import { nameOf } from '../../model/keys.js';
import type { LinkDecision, WorkingTree } from '../../model/link-decisions.js';
import { listed } from '../../model/lists.js';
import { itemNamed } from '../../model/references.js';
import { symbolsNamed, type CodeSymbol } from '../../model/symbols.js';
import { outlineOf } from '../../readers/symbols/parse.js';
import { withUniqueNames } from '../../readers/symbols/scope.js';

export interface Verdict extends Pick<LinkDecision, 'verdict' | 'key' | 'path'> {
  readonly symbol?: string | null;
  readonly reason?: string | null;
}

export function sourceFileAt(graph: Graph, path: string): Item {
  const file = graph.item(`code:${path}`) ?? graph.item(`test:${path}`);
  if (file) return file;
  throw new TrkError('NOT_FOUND', `Project "${graph.project.slug}" has no source file ${path}.`);
}

/** Checks every verdict, and then records all of them. With `asMarkers`, those that accept become comments. */
export async function decide(
  graph: Graph,
  tree: WorkingTree,
  verdicts: readonly Verdict[],
  { by, asMarkers }: { readonly by: string; readonly asMarkers: boolean },
): Promise<LinkDecision[]> {
  if (asMarkers && !tree.mark)
    throw invalid('A server does not edit source files. Run `trk link --markers` without --url.');
  const checked: (LinkDecision & { readonly line?: number })[] = [];
  const parsed = new Map<Item, Item>();
  for (const { verdict, key, path, symbol: name, reason } of verdicts) {
    checkStorable('A reason', reason);
    const requirement = itemNamed(graph, key, 'requirement');
    if (asMarkers && needsOf(requirement))
      throw invalid(
        `${requirement.key} is traced by OpenFastTrace tags, which trk does not write. Leave out --markers.`,
      );
    const file = sourceFileAt(graph, path);
    if (name && !parsed.has(file)) parsed.set(file, await withSymbols(file, tree));
    const symbol = name ? symbolIn(parsed.get(file) as Item, name) : undefined;
    checked.push({
      verdict,
      key: requirement.key,
      path,
      symbol: symbol?.name,
      line: symbol?.line,
      by,
      reason: reason ?? undefined,
    });
  }
  const isMarked = ({ verdict }: LinkDecision): boolean => asMarkers && verdict !== 'rejected';
  const [marked, filed] = [checked.filter(isMarked), checked.filter((each) => !isMarked(each))];
  // A file of decisions that cannot be read is refused before any source is edited.
  tree.decisions();
  tree.mark?.(
    marked.map(({ path, line, key, verdict }) => ({
      path,
      line,
      text: `[[${key}]]${verdict === 'accepted' ? '' : ` ${verdict}`}`,
    })),
  );
  if (filed.length > 0) tree.record(filed);
  return checked;
}

/** The file with the symbols that it declares now. */
async function withSymbols(file: Item, tree: WorkingTree): Promise<Item> {
  const path = nameOf(file.key);
  const outline = await outlineOf(path, tree.textOf(path) ?? '', file.kind === 'test', true);
  if (!outline) throw invalid(`The symbols of ${path} are not known, so name the file alone.`);
  return { ...file, semantics: { symbols: withUniqueNames(outline) } };
}

function symbolIn(file: Item, name: string): CodeSymbol {
  const found = symbolsNamed(file, name);
  if (found.length > 1)
    throw new TrkError(
      'AMBIGUOUS_REFERENCE',
      `"${name}" could mean ${listed(found.map((each) => each.name))}.`,
    );
  if (found[0]) return found[0];
  throw new TrkError('NOT_FOUND', `${nameOf(file.key)} has no function, class or test case named "${name}".`);
}
