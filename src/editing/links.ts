import { invalid, TrkError } from '../model/errors.js';
import type { Graph } from '../model/graph.js';
import { checkKey, kindOf } from '../model/keys.js';
import {
  linkTypeNamed,
  restsOnUpstream,
  sentenceOf,
  sourcesOf,
  upstreamKeyOf,
  type Link,
} from '../model/link.js';
import { meaningOf } from '../model/meaning.js';
import { findItem, plainReference } from '../model/references.js';
import type { Draft } from './draft.js';
import { settle } from './settle.js';

export interface LinkEdit {
  readonly type: string;
  readonly from: string;
  readonly to: string;
}

/** An end may name an item that has not arrived yet, if it gives the kind. Stating a link twice is harmless. */
export function createLink(draft: Draft, input: LinkEdit): Link {
  const type = linkTypeNamed(input.type);
  const [from, to] = [endOf(draft.graph, input.from), endOf(draft.graph, input.to)];
  if (from === to) throw invalid(`${from} cannot link to itself.`);
  if (!draft.graph.item(from) && !draft.graph.item(to)) {
    throw new TrkError(
      'NOT_FOUND',
      `Neither ${from} nor ${to} exists. A link needs at least one of its ends.`,
    );
  }
  settle(draft, { stated: [{ type, from, to }] });
  return draft.graph.link(type, from, to) as Link;
}

/** Says that a link still holds, given what its upstream item says now. No other link is affected. */
export function confirmLink(draft: Draft, input: LinkEdit): Link {
  const link = linkNamed(draft.graph, input);
  const upstream = draft.graph.item(upstreamKeyOf(link) ?? '');
  if (!upstream || !restsOnUpstream(link)) {
    throw invalid(`The link "${sentenceOf(link)}" rests on no item's text, so there is nothing to confirm.`);
  }
  const stamped = link.origins.find(({ stamp }) => stamp !== undefined);
  if (stamped) {
    const message = `${stamped.path} cites a revision of ${upstream.key}. Confirm the link by updating that file.`;
    throw new TrkError('SOURCE_OWNED', message, { path: stamped.path, line: stamped.line });
  }
  const confirmed = { ...link, basis: { meaning: meaningOf(upstream), confirmed: true } };
  draft.apply({ links: { removed: [link], added: [confirmed] } });
  return confirmed;
}

function linkNamed(graph: Graph, input: LinkEdit): Link {
  const wanted = {
    type: linkTypeNamed(input.type),
    from: endOf(graph, input.from),
    to: endOf(graph, input.to),
  };
  const link = graph.link(wanted.type, wanted.from, wanted.to);
  if (!link) throw new TrkError('NOT_FOUND', `There is no link "${sentenceOf(wanted)}".`);
  return link;
}

/** Takes back the API's statement of a link. The link stays if a file states it too. */
export function deleteLink(draft: Draft, input: LinkEdit): Link {
  const link = linkNamed(draft.graph, input);
  const sources = sourcesOf(link);
  if (sources[0] && sources.length === link.origins.length) {
    const message = `The link "${sentenceOf(link)}" is stated in ${sources[0].path}. Edit that file instead.`;
    throw new TrkError('SOURCE_OWNED', message, { ...sources[0] });
  }
  settle(draft, { withdrawn: { links: [link], test: (origin) => origin.path === undefined } });
  return link;
}

function endOf(graph: Graph, written: string): string {
  const key = findItem(graph, written)?.key ?? plainReference(written);
  if (!kindOf(key)) {
    const message = `There is no item "${written}". For one that is still to come, give its kind too, as in "ticket:${key}".`;
    throw new TrkError('NOT_FOUND', message);
  }
  checkKey(key);
  return key;
}
