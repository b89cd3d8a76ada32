import type { Changes } from '../../model/delta.js';
import type { Item } from '../../model/item.js';
import { displacedKey } from '../../model/keys.js';
import { compareText, groupBy } from '../../model/lists.js';
import { forEachSteps, runSync, type Steps } from '../../model/scheduler.js';
import type { Draft, Proposal } from './draft.js';

/**
 * Gives out keys after some items left and others arrived. Where several want one key, an item of the API
 * keeps it, else the one whose path sorts first; the others stay in the graph under displaced keys.
 */
export function assignKeys(
  draft: Draft,
  leaving: readonly Item[],
  arriving: readonly Proposal[],
): Changes<Item> {
  return runSync(assignKeysSteps(draft, leaving, arriving));
}

/** `awardKeys`, in steps. An item that returns with its file keeps its id. */
export function* assignKeysSteps(
  draft: Draft,
  leaving: readonly Item[],
  arriving: readonly Proposal[],
): Steps<Changes<Item>> {
  const { graph, departed } = draft;
  const left = new Set(leaving);
  const removed = [...leaving];
  const added: Item[] = [];
  const arrivals = groupBy(arriving, (proposal) => proposal.key);

  yield* forEachSteps(
    new Set([...leaving.map((item) => item.wantedKey ?? item.key), ...arrivals.keys()]),
    (key) => {
      const holders = graph
        .itemsAt([key, ...graph.catalog.byWantedKey.get(key)])
        .filter((item) => !left.has(item) && !item.implied && (item.wantedKey ?? item.key) === key);
      const implied = graph.item(key)?.implied && arrivals.has(key) ? graph.itemsAt([key]) : [];
      removed.push(...holders, ...implied);

      const contenders: Proposal[] = [...holders, ...(arrivals.get(key) ?? [])];
      contenders.sort((a, b) => compareText(a.source?.path ?? '', b.source?.path ?? ''));
      contenders.forEach((contender, rank) => {
        const given = rank === 0 ? key : displacedKey(key, contender.source?.path ?? '');
        const wantedKey = rank === 0 ? null : key;
        const proposal =
          contender.key === given && contender.wantedKey === wantedKey
            ? contender
            : { ...contender, key: given, wantedKey };
        // An id passes from file to file with its key, but never from an item of the API to a file's.
        const incumbent = graph.item(given);
        const replacesApiItem = incumbent?.source === null && left.has(incumbent);
        added.push(draft.stamp(proposal, replacesApiItem ? undefined : (incumbent ?? departed.get(given))));
      });
    },
  );
  return { removed, added };
}
