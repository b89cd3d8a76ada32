import { invalid, TrkError } from '../../model/errors.js';
import type { Graph } from '../../model/graph.js';
import { checkStorable, type JsonObject } from '../../model/json.js';
import { checkKey, itemNameOf, kindOf } from '../../model/keys.js';
import {
  linkTypeNamed,
  restsOnUpstream,
  sentenceOf,
  sourcesOf,
  upstreamKeyOf,
  wiringOf,
  type Link,
  type Wiring,
} from '../../model/link.js';
import { meaningOf } from '../../model/meaning.js';
import { missing } from '../../model/protocol.js';
import { collectionNamed, findItem, kindOfKey, plainReference } from '../../model/references.js';
import { applyEdit } from './apply-edit.js';
import type { Draft } from './draft.js';

export interface LinkEdit {
  readonly type: string;
  readonly from: string;
  readonly to: string;
}

/** Absent keeps what the link has, and null clears it. */
export interface NewLink extends LinkEdit {
  readonly outlet?: string | null;
  readonly inlet?: string | null;
  readonly collection?: string | null;
  readonly bidirectional?: boolean | null;
  readonly metadata?: JsonObject | null;
}

/** An end may name an item that has not arrived yet, if it gives the kind. Stating a link twice is harmless. */
export function createLink(draft: Draft, input: NewLink): Link {
  const type = linkTypeNamed(input.type);
  const [from, to] = [endOf(draft.graph, input.from), endOf(draft.graph, input.to)];
  if (from === to) throw invalid(`${from} cannot link to itself.`);
  if (!draft.graph.item(from) && !draft.graph.item(to)) {
    throw new TrkError(
      'NOT_FOUND',
      `Neither ${from} nor ${to} exists. A link needs at least one of its ends.`,
      missing(kindOf(from)),
    );
  }
  for (const guard of draft.guards) guard.beforeLinkChange?.(draft.graph, { type, from, to });
  const existing = draft.graph.link(type, from, to);
  const wiring = wiringAfter(draft.graph, existing, input);
  const links = existing && wiring ? [existing] : [];
  applyEdit(draft, {
    withdrawn: { links, test: (origin) => origin.path === undefined },
    stated: [{ type, from, to, wiring }],
  });
  return draft.graph.link(type, from, to) as Link;
}

function wiringAfter(graph: Graph, link: Link | undefined, input: NewLink): Wiring | undefined {
  const { outlet, inlet, bidirectional, metadata } = input;
  const collection =
    typeof input.collection === 'string' ? collectionNamed(graph, input.collection).key : input.collection;
  const given = Object.entries({ outlet, inlet, collection, bidirectional, metadata }).filter(
    ([, value]) => value !== undefined,
  );
  if (given.length === 0) return undefined;
  const before = wiringOf(link);
  for (const [name, value] of [
    ['inlet', inlet],
    ['collection', collection],
  ] as const) {
    if (!link || !value || (before?.[name] ?? value) === value) continue;
    const message = `The link "${sentenceOf(link)}" already has the ${name} ${before?.[name]}. Delete it first, or use another type.`;
    throw new TrkError('ALREADY_EXISTS', message);
  }
  const entries = Object.entries({ ...before, ...Object.fromEntries(given) });
  const wiring: Wiring = Object.fromEntries(
    entries.filter(([, value]: [string, unknown]) => value !== null && value !== false),
  );
  checkStorable('The link', wiring);
  return wiring;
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
  for (const guard of draft.guards) guard.beforeLinkChange?.(draft.graph, link);
  const sources = sourcesOf(link);
  if (sources[0] && sources.length === link.origins.length) {
    const message = `The link "${sentenceOf(link)}" is stated in ${sources[0].path}. Edit that file instead.`;
    throw new TrkError('SOURCE_OWNED', message, { ...sources[0] });
  }
  applyEdit(draft, { withdrawn: { links: [link], test: (origin) => origin.path === undefined } });
  return link;
}

function endOf(graph: Graph, written: string): string {
  const key = findItem(graph, written)?.key ?? plainReference(written);
  if (!kindOfKey(graph, key)) {
    const message = `There is no item "${written}". For one that is still to come, give its kind too, as in "ticket:${key}".`;
    throw new TrkError('NOT_FOUND', message, missing());
  }
  checkKey(key, itemNameOf(key));
  return key;
}
