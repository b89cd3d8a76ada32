import { applyEdit } from '../../core/editing/apply-edit.js';
import type { Draft, Proposal } from '../../core/editing/draft.js';
import { assignKeys } from '../../core/editing/key-conflicts.js';
import type { Statement } from '../../core/editing/linker.js';
import { TrkError } from '../../model/errors.js';
import type { Item } from '../../model/item.js';
import { phaseOf } from '../../model/phases.js';
import { PLAIN } from '../../model/semantics.js';
import type { Card } from './events.js';
import { coreBlocks } from './exports/markdown.js';
import { boardOf, cardKey, specKey } from './ownership.js';
import { keyOfRef } from './refs.js';
import { titleLine, type BoardState } from './state.js';

/** Brings a board's items and links from one of its states to a later one. */
export function project(draft: Draft, board: string, before: BoardState, after: BoardState): void {
  const cards = Object.values(after.cards);
  const changed = cards.filter((card) => card !== before.cards[card.card_id]);
  const deleted = Object.keys(before.cards).filter((id) => !after.cards[id]);
  const proposals = [
    specProposal(draft, board, after),
    ...changed.map((card) => cardProposal(draft, board, card)),
  ];
  replaceItems(draft, board, proposals, draft.graph.itemsAt(deleted.map(cardKey)));

  // Every card's refs are looked up anew, since what a bare name means changes with the items around it.
  const { graph } = draft;
  const mentions = cards.flatMap(({ card_id, refs }) =>
    refs.flatMap((ref): Statement[] => {
      const [from, to] = [cardKey(card_id), keyOfRef(graph, ref)];
      return to === undefined || to === from ? [] : [{ type: 'mentions', from, to }];
    }),
  );
  const parts = changed.map(({ card_id }): Statement => ({
    type: 'part_of',
    from: cardKey(card_id),
    to: specKey(board),
  }));
  const links = [
    ...cards.flatMap(({ card_id }) => graph.linksFrom(cardKey(card_id), 'mentions')),
    ...deleted.flatMap((id) => graph.linksFrom(cardKey(id))),
  ];
  applyEdit(draft, {
    withdrawn: { links, test: (origin) => origin.path === undefined },
    stated: [...parts, ...mentions],
  });
}

function replaceItems(
  draft: Draft,
  board: string,
  proposals: readonly Proposal[],
  leaving: readonly Item[],
): void {
  const arriving: Proposal[] = [];
  const [removed, added]: [Item[], Item[]] = [[], []];
  for (const proposal of proposals) {
    const holder = draft.graph.item(proposal.key);
    if (!holder || holder.source) {
      arriving.push(proposal);
    } else if (boardOf(holder) === board) {
      removed.push(holder);
      added.push(draft.stamp(proposal, holder));
    } else {
      const message = `There is already an item ${holder.key}, which is not this board's.`;
      throw new TrkError('ALREADY_EXISTS', message, { key: holder.key });
    }
  }
  const awarded = assignKeys(draft, leaving, arriving);
  applyEdit(draft, {
    items: { removed: [...removed, ...awarded.removed], added: [...added, ...awarded.added] },
  });
}

const OWNED_BY_NO_FILE = { source: null, wantedKey: null, implied: false };

function specProposal(draft: Draft, board: string, { core, lastEventId }: BoardState): Proposal {
  return {
    key: specKey(board),
    kind: 'spec',
    title: titleLine(core?.title),
    status: 'draft',
    phase: phaseOf('spec', 'draft'),
    fields: { board, last_event_id: lastEventId },
    semantics: { board },
    ...draft.keepBody(core && storable(coreBlocks(core).join('\n\n'))),
    ...OWNED_BY_NO_FILE,
  };
}

function cardProposal(draft: Draft, board: string, card: Card): Proposal {
  return {
    key: cardKey(card.card_id),
    kind: 'card',
    title: titleLine(card.title),
    status: null,
    phase: null,
    semantics: PLAIN,
    fields: {
      board,
      card_type: storable(card.card_type),
      lane: storable(card.lane),
      order: card.order,
      refs: card.refs.map(storable),
      created_by: storable(card.created_by),
      updated_by: storable(card.updated_by),
    },
    ...draft.keepBody(card.body && storable(card.body)),
    ...OWNED_BY_NO_FILE,
  };
}

/** JSON can spell characters that Postgres cannot hold. An imported log keeps them, and its items do without. */
function storable(text: string): string {
  return text.toWellFormed().replaceAll('\0', '\uFFFD');
}
