// Polarion has all of an item's links in one cell, each with its role: "verifies: PM-1, has parent: PM-4".
import type { LinkList } from '../../core/editing/import.js';
import { prefixOf } from '../../model/keys.js';
import type { Kind } from '../../model/kinds.js';
import type { LinkType } from '../../model/link.js';
import { groupBy, unique } from '../../model/lists.js';
import { roleNamed, typeFrom, type Role } from './roles.js';

export interface WrittenRole {
  readonly name: string;
  readonly role: Role | undefined;
  readonly id: string;
}

/** An id may have its project before it, and its title after it. Without a role, it has the one before it. */
const ENTRY = /^(?:([\p{L}_ -]{1,60}): ?)?(?:[\w.-]{1,60}\/)?([\p{L}\w.-]{0,60}\d)(?: - .*)?$/u;

export function rolesIn(cell: string): WrittenRole[] {
  let name = 'relates to';
  return cell.split(/[,;\n]/).flatMap((part) => {
    const [, written, id] = ENTRY.exec(part.trim()) ?? [];
    // What has no id is the rest of a title with a comma in it.
    if (id === undefined) return [];
    name = written?.trim() ?? name;
    return { name, role: roleNamed(name), id };
  });
}

/** A row has a list for each of these even when it is empty, so that a link which it no longer has is taken back. */
const TYPES: readonly LinkType[] = ['verifies', 'implements', 'refines', 'depends_on', 'mentions'];

/** The kind at the start of a link, where the sheet has no row to say. */
const USUAL_START: Partial<Record<LinkType, Kind>> = { verifies: 'test', refines: 'requirement' };

export function linkListsOfRoles(
  kind: Kind,
  written: readonly WrittenRole[],
  peerKey: (id: string) => string | undefined,
): LinkList[] {
  const links = written.map(({ role: { type, reversed } = { type: 'mentions', reversed: false }, id }) => {
    const peer = peerKey(id);
    const start = reversed ? (peer ? prefixOf(peer) : USUAL_START[type]) : kind;
    return {
      type: typeFrom(start ?? '', type),
      incoming: reversed,
      kind: reversed ? start : undefined,
      reference: peer ?? id,
    };
  });
  const outgoing = links.filter(({ incoming }) => !incoming);
  const incoming = groupBy(
    links.filter((link) => link.incoming),
    (link) => `${link.type} ${link.kind}`,
  );
  return [
    ...unique([...TYPES.map((type) => typeFrom(kind, type)), ...outgoing.map(({ type }) => type)]).map(
      (type) => ({
        type,
        references: outgoing.filter((link) => link.type === type).map(({ reference }) => reference),
      }),
    ),
    ...[...incoming.values()].flatMap((group) =>
      group.slice(0, 1).map((first) => ({
        type: first.type,
        incoming: true,
        kind: first.kind,
        references: group.map(({ reference }) => reference),
      })),
    ),
  ];
}
