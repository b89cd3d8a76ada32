// How a report's results for one file combine with those that are stored.
import type { CaseResult } from '../../../model/case-results.js';
import type { Item } from '../../../model/item.js';
import { groupBy } from '../../../model/lists.js';
import { casesOf, hashOf, liesWithin } from '../../../model/symbols.js';
import { unitOfResult } from '../../analysis/test-results.js';

const WORST_FIRST = ['FAILED', 'SKIPPED', 'PASSED'];

const identityOf = ({ symbol, variant }: CaseResult): string => JSON.stringify([symbol, variant]);

export interface Merged {
  readonly results: readonly CaseResult[];
  /** The reported results that were taken, as the same objects. */
  readonly taken: ReadonlySet<CaseResult>;
  /** How many were left out, since a later result is stored. */
  readonly outdated: number;
}

/** With `isComplete`, the report is known to have every case of the file, so one that it lacks is gone. */
export function mergeResults(
  file: Item,
  stored: readonly CaseResult[],
  given: readonly CaseResult[],
  isComplete: boolean,
): Merged {
  // The same case on several platforms passes only if it does on all.
  const reported = [...groupBy(given, identityOf).values()].map(
    (same) =>
      same.toSorted(
        (a, b) => WORST_FIRST.indexOf(a.outcome) - WORST_FIRST.indexOf(b.outcome),
      )[0] as CaseResult,
  );
  const earlier = stored.flatMap((result) => byCase(file, result));
  const latest = new Map<string | null, number>();
  for (const { symbol, variant, at } of [...earlier, ...stored.filter(({ variant }) => variant === null)])
    for (const key of [identityOf({ symbol, variant } as CaseResult), null])
      latest.set(key, Math.max(at, latest.get(key) ?? 0));
  const lastWhole = latest.get(identityOf({ symbol: null, variant: null } as CaseResult)) ?? 0;
  const fresh = reported.filter(
    (result) =>
      result.at >= Math.max(latest.get(result.variant === null ? null : identityOf(result)) ?? 0, lastWhole),
  );
  if (fresh.length === 0) return { results: stored, taken: new Set(), outdated: reported.length };

  const hasAll = fresh.length === reported.length && (isComplete || ranWholeFile(file, earlier, fresh));
  const bySymbol = groupBy(fresh, ({ symbol }) => symbol);
  const notPassed = fresh.filter(({ outcome, variant }) => outcome !== 'PASSED' && !variant);
  const isReplaced = (old: CaseResult): boolean => {
    const others = bySymbol.get(old.symbol) ?? [];
    const successor = others.find(({ variant }) => variant === old.variant || old.variant === '');
    // A failure stands until the case passes or is gone.
    if (old.outcome === 'FAILED') return successor ? successor.outcome !== 'SKIPPED' : hasAll;
    // The same report, given again, says nothing about text that was changed after it was made.
    if (successor?.at === old.at && successor.outcome === old.outcome) return false;
    return successor !== undefined || hasAll || notPassed.some((outer) => isInside(file, old, outer));
  };
  const kept = earlier.filter((old) => !isReplaced(old));
  const held = new Set(kept.map(identityOf));
  const taken = new Set(fresh.filter((result) => !held.has(identityOf(result))));
  return { results: [...kept, ...taken], taken, outdated: reported.length - fresh.length };
}

function isInside(file: Item, inner: CaseResult, outer: CaseResult): boolean {
  const symbol = unitOfResult(file, inner)?.symbol;
  return symbol ? liesWithin(symbol, unitOfResult(file, outer)?.symbol) : outer.symbol === null;
}

/** A verdict on a whole file or suite becomes one for each case in it, so that each can be replaced alone. */
function byCase(file: Item, result: CaseResult): CaseResult[] {
  const unit = unitOfResult(file, result);
  if (!unit) return [];
  if (result.variant !== null) return [result];
  if (result.outcome !== 'FAILED' && result.hash !== hashOf(unit)) return [];
  return casesOf(file)
    .filter((symbol) => liesWithin(symbol, unit.symbol))
    .map((symbol) => ({ ...result, symbol: symbol.name, variant: '', name: symbol.name, hash: symbol.hash }));
}

/** No report says that it is whole. It is taken to be when it has every case, and could not be a rerun of a few. */
function ranWholeFile(file: Item, earlier: readonly CaseResult[], fresh: readonly CaseResult[]): boolean {
  if (fresh.some(({ variant }) => variant === null)) return false;
  const [cases, reported] = [casesOf(file), new Set(fresh.map(({ symbol }) => symbol))];
  if (!cases.every(({ name }) => reported.has(name))) return false;
  const isEdited = earlier.some((result) => result.hash !== hashOf(unitOfResult(file, result) ?? { file }));
  return cases.length > 1 || (isEdited && fresh.length >= earlier.length);
}
