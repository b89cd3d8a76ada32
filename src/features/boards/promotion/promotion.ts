import { posix } from 'node:path';
import { invalid, TrkError } from '../../../model/errors.js';
import type { Graph } from '../../../model/graph.js';
import { kindOf, nameOf } from '../../../model/keys.js';
import { groupBy, unique } from '../../../model/lists.js';
import { candidatesFor } from '../../../model/references.js';
import { isTemplate } from '../../../readers/format.js';
import { findCard } from '../commands.js';
import type { Card } from '../events.js';
import type { Board } from '../ownership.js';
import { keyOfRef } from '../refs.js';
import { cardsOf, coreOf, DETAILS, IDEAS, SPEC, type BoardState } from '../state.js';
import { documentOf, inline, nested } from './markup.js';
import { PROSE_HEADINGS, rolesOf, stemFor, type Role } from './roles.js';

export interface PromotionOptions {
  readonly name?: string | null;
  readonly specsFolder: string;
  readonly ticketsFolder: string;
  readonly decisionsFolder: string;
  readonly lastAdr: number;
}

export interface PromotedFile {
  readonly path: string;
  readonly key: string;
  readonly content: string;
}

export interface Promotion {
  readonly files: readonly PromotedFile[];
  readonly requirementCount: number;
  readonly ideaCount: number;
}

interface PromotedBoard extends Board {
  readonly state: BoardState;
  readonly name: string;
  /** By the id of the card. */
  readonly roles: ReadonlyMap<string, Role>;
}

/** A board as files in trk's own layout. They cite none of its items, so they are whole in any clone. */
export function promotionOf(board: Board, state: BoardState, options: PromotionOptions): Promotion {
  const name = specName(options.name, coreOf(state).title);
  const roles = rolesOf(board.graph, state, name, options.lastAdr);
  const plan = { ...board, state, name, roles: new Map(roles.map((role) => [role.card.card_id, role])) };
  const ofKind = (kind: Role['kind']): Role[] => roles.filter((role) => role.kind === kind);
  const files = [
    {
      key: `spec:${name}`,
      path: posix.join(options.specsFolder, `${name}.md`),
      content: specText(plan, ofKind('requirement'), ofKind('prose')),
    },
    ...ofKind('ticket').map((role) => ({
      key: role.key,
      path: posix.join(options.ticketsFolder, `${nameOf(role.key)}.md`),
      content: cardText(plan, role, 'todo', 'implements'),
    })),
    ...ofKind('adr').map((role) => ({
      key: role.key,
      path: posix.join(options.decisionsFolder, `${nameOf(role.key)}-${stemFor(role.card.title)}.md`),
      content: cardText(plan, role, role.card.lane === SPEC ? 'accepted' : 'proposed', 'decides'),
    })),
  ];
  for (const { key } of files) refuseTaken(board.graph, key);
  const ideaCount = cardsOf(state).filter(({ lane }) => lane === IDEAS).length;
  return { files, requirementCount: ofKind('requirement').length, ideaCount };
}

function specName(given: string | null | undefined, title: string): string {
  const stem = stemFor(title);
  // A sync passes over a file that is named like a template.
  const name = given?.normalize('NFC') ?? (isTemplate(`${stem}.md`) ? `${stem}-spec` : stem);
  if (/^[\p{L}\p{M}\p{N}][\p{L}\p{M}\p{N}._-]{0,59}$/u.test(name) && !isTemplate(`${name}.md`)) return name;
  throw invalid(
    `${JSON.stringify(name)} cannot name the spec. Give a name of up to 60 letters, digits, dots, hyphens and ` +
      "underscores that is not a template's.",
  );
}

function refuseTaken(graph: Graph, key: string): void {
  const [holder] = candidatesFor(graph, key).filter((item) => item.kind === kindOf(key));
  if (!holder) return;
  const where = holder.source ? `, in ${holder.source.path}` : '';
  const message = `There is already an item ${holder.key}${where}. Promote the board under another name.`;
  throw new TrkError('ALREADY_EXISTS', message, { key: holder.key });
}

function specText(plan: PromotedBoard, requirements: readonly Role[], prose: readonly Role[]): string {
  const { graph, spec, id, name } = plan;
  const core = coreOf(plan.state);
  const cardBlocks = (heading: string, { card }: Role, top: number): string[] => [
    heading,
    nested(card.body, top),
    seeAlso(plan, card),
  ];
  const texts = new Map([
    ['Goal', core.goal],
    ...DETAILS.map(([part, heading]) => [heading, core[part]] as const),
  ]);
  const remarks = groupBy(prose, ({ card }) => PROSE_HEADINGS.get(card.card_type) as string);
  const background = unique([...texts.keys(), ...remarks.keys()]).flatMap((heading) => {
    const cards = (remarks.get(heading) ?? []).flatMap((role) =>
      cardBlocks(`### ${inline(role.card.title)}`, role, 4),
    );
    const blocks = [nested(texts.get(heading), 3), ...cards];
    return blocks.some(Boolean) ? [`## ${heading} <!-- trk:ignore -->`, ...blocks] : [];
  });
  const keysOf = (items: readonly { key: string }[]): string[] | undefined =>
    items.length > 0 ? items.map(({ key }) => key).sort() : undefined;
  const frontMatter = {
    id: name,
    status: 'draft',
    serves: keysOf(graph.targets(spec.key, 'serves')),
    principles: keysOf(graph.referrers(spec.key, 'constrains')),
    board: id,
  };
  return documentOf(frontMatter, [
    `# ${inline(core.title)}`,
    nested(core.one_liner, 3),
    ...background,
    ...requirements.flatMap((role) =>
      cardBlocks(`## ${inline(role.card.title)} {#${role.key.slice(role.key.indexOf('#') + 1)}}`, role, 3),
    ),
  ]);
}

/** A ticket or ADR cites the requirements that its refs name, and the whole spec if none of those is in it. */
function cardText(
  plan: PromotedBoard,
  { card, key }: Role,
  status: string,
  citation: 'implements' | 'decides',
): string {
  const cited = unique(card.refs.flatMap((ref) => promotedKey(plan, ref) ?? [])).filter(
    (each) => kindOf(each) === 'requirement',
  );
  const citesOwn = cited.some((each) => each.startsWith(`requirement:${plan.name}#`));
  const frontMatter = {
    id: nameOf(key),
    status,
    [citation]: citesOwn ? cited : [`spec:${plan.name}`, ...cited],
  };
  return documentOf(frontMatter, [
    `# ${inline(card.title)}`,
    nested(card.body, 2),
    seeAlso(plan, card, cited),
  ]);
}

function promotedKey({ graph, state, roles, spec, name }: PromotedBoard, ref: string): string | undefined {
  const key = keyOfRef(graph, ref) ?? '';
  if (kindOf(key) === 'card') return roles.get(findCard(state, key)?.card_id ?? '')?.key;
  return key === spec.key ? `spec:${name}` : key || undefined;
}

/** The card's other refs: as references where they name items, and as text where they do not. */
function seeAlso(plan: PromotedBoard, card: Card, cited: readonly string[] = []): string {
  const refs = card.refs.flatMap((ref) => {
    const key = promotedKey(plan, ref);
    if (key !== undefined) return cited.includes(key) ? [] : `[[${key}]]`;
    if (/^https?:\/\/[^\s<>]+$/.test(ref)) return `<${ref}>`;
    return ref.trim() === '' ? [] : inline(findCard(plan.state, ref)?.title ?? ref);
  });
  return refs.length > 0 ? `See also: ${unique(refs).join(', ')}` : '';
}
