// What the stored results of a test file say about its present text.
import type { CaseResult, CaseResults, CodeSnapshot } from '../../model/case-results.js';
import { HISTORY_PATH } from '../../model/file-report.js';
import type { Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import { nameOf } from '../../model/keys.js';
import { entryOf, groupBy } from '../../model/lists.js';
import { perGraph } from '../../model/per-graph.js';
import type { Run } from '../../model/run.js';
import { hashOf, liesWithin, symbolsOf, unitName, type CodeSymbol, type Unit } from '../../model/symbols.js';

const renamesByTarget = perGraph((graph) =>
  groupBy(graph.fileReports.get(HISTORY_PATH)?.renames ?? [], ({ to }) => to),
);

/** A file that was renamed keeps its last result, so that moving it does not clear a failure. */
export function lastRunOf(graph: Graph, { key, kind }: Item): Run | undefined {
  const runs = graph.runs(key);
  // A run that was recorded has taken in those of trk.results, so it comes first among runs of one time.
  let last = runs.findLast(({ at, path }) => path === null && at === runs.at(-1)?.at) ?? runs.at(-1);
  const renames = renamesByTarget(graph);
  for (const { from } of (renames.size > 0 && renames.get(nameOf(key))) || []) {
    const former = graph.item(`${kind}:${from}`) ? undefined : graph.runs(`${kind}:${from}`).at(-1);
    if (former && (!last || former.at > last.at)) last = former;
  }
  return last;
}

/** A run of a release that kept no cases is one verdict on its whole file. */
export function caseResultsOf({ cases, passed, at, subject }: Run): CaseResults {
  const outcome = passed ? 'PASSED' : 'FAILED';
  return (
    cases ?? { results: [{ symbol: null, variant: null, name: nameOf(subject), outcome, at }], snapshots: [] }
  );
}

const symbolIndexes = new WeakMap<readonly CodeSymbol[], Map<string, CodeSymbol>>();

/** What a result is about. Undefined when its symbol is gone. In a file that no longer parses, nothing is gone. */
export function unitOfResult(file: Item, { symbol: name }: CaseResult): Unit | undefined {
  if (name === null || !file.semantics.symbols) return { file };
  const symbols = symbolsOf(file);
  const symbol = entryOf(symbolIndexes, symbols, () => new Map(symbols.map((each) => [each.name, each]))).get(
    name,
  );
  return symbol && { file, symbol };
}

export interface Finished extends Unit {
  readonly result: CaseResult;
  readonly snapshot: CodeSnapshot | undefined;
}

/** The results that bear on a symbol or a file: its own, those of the cases in it, and verdicts on all around it. */
export function resultsFor(graph: Graph, { file, symbol }: Unit): Finished[] {
  const run = lastRunOf(graph, file);
  if (!run) return [];
  const { results, snapshots } = caseResultsOf(run);
  const found = results.flatMap((result) => {
    const unit = unitOfResult(file, result);
    if (!unit) return [];
    const isInside = !symbol || (unit.symbol !== undefined && liesWithin(unit.symbol, symbol));
    const isAround = result.variant === null && symbol !== undefined && liesWithin(symbol, unit.symbol);
    return isInside || isAround ? { ...unit, result, snapshot: snapshots[result.snapshot ?? -1] } : [];
  });
  // A subtest's pass does not speak for the test around it, which has a result of its own.
  const hasOwn = symbol?.kind === 'CASE' && found.some((each) => each.symbol === symbol);
  return hasOwn ? found.filter((each) => each.symbol === symbol || each.result.outcome !== 'PASSED') : found;
}

export function hasFailed(graph: Graph, unit: Unit): boolean {
  return resultsFor(graph, unit).some(({ result }) => result.outcome === 'FAILED');
}

export function lastFailed(graph: Graph, file: Item): boolean {
  return hasFailed(graph, { file });
}

export function isEdited(finished: Finished): boolean {
  return finished.result.hash !== undefined && finished.result.hash !== hashOf(finished);
}

/** Why a pass no longer proves a requirement that has this code behind it, or undefined while it does. */
export function stalenessOf(pass: Finished, requirement: Item, code: readonly Unit[]): string | undefined {
  if (isEdited(pass)) return `${unitName(pass)} has changed since it passed`;
  const { snapshot } = pass;
  if (!snapshot) return undefined;
  const since = `since ${unitName(pass)} passed`;
  const recorded = entryOf(snapshotHashes, snapshot, () => new Set(snapshot.units.map(([, hash]) => hash)));
  // Code that was linked later is not in the snapshot, but its file tells when its text last changed.
  const changed = code.find(
    (unit) => !recorded.has(hashOf(unit)) && hashOf(unit) !== null && unit.file.updatedAt > snapshot.at,
  );
  if (changed) return `${unitName(changed)} has changed ${since}`;
  const present = new Set(
    code.flatMap((unit) => [hashOf(unit), unitName(unit), hashOf({ file: unit.file })]),
  );
  const gone = snapshot.requirements[requirement.key]
    ?.map((at) => snapshot.units[at])
    .find((unit) => unit?.[1] && !present.has(unit[1]));
  return gone && `${gone[0]} has ${present.has(gone[0]) ? 'changed' : 'gone'} ${since}`;
}

const snapshotHashes = new WeakMap<CodeSnapshot, Set<string | null>>();
