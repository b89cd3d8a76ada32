import type { FileWrite } from '../model/file-write.js';
import type { Kind } from '../model/kinds.js';
import { counted } from '../model/lists.js';
import { ask, graphql } from './client.js';
import { actorName } from './connect.js';
import { findingLines, findingsJson } from './findings.js';
import { referenceTo, UnknownItem, withStep, type Guidance } from './guidance.js';
import { type ProjectOptions } from './options.js';
import type { Report } from './report.js';
import { type Session } from './session.js';
import { pathLines, printable, style } from './wording.js';
import { filesOf, regenerate, write, type Written } from './write.js';

const PREVIEW = graphql(`
  query ActionPreview($project: String!, $at: Int, $key: String!, $action: String!, $reason: String, $human: Boolean, $successor: String) {
    project(slug: $project, at: $at) {
      item(key: $key) {
        key
        name
        version
        source { path }
        action(name: $action, reason: $reason, human: $human, successor: $successor) {
          open
          reasons { check severity message fix item { key } source { path line } }
          moves { from to fields item { key kind name title source { path } } }
          guidance { nextStep { command } recoveryStep { command } }
        }
      }
    }
  }
`);

const TRANSITION = graphql(`
  mutation TransitionItem($input: TransitionItemInput!) {
    transitionItem(input: $input) { revision }
  }
`);

const BRIEF = graphql(`
  query ItemBrief($project: String!, $at: Int, $key: String!) {
    project(slug: $project, at: $at) {
      item(key: $key) {
        key
        name
        title
        stage
        source { path }
        guidance { nextStep { command } recoveryStep { command } }
      }
    }
  }
`);

const MANUAL = graphql(`
  query ManualCriteria($project: String!, $at: Int, $after: String, $key: String!) {
    project(slug: $project, at: $at) {
      item(key: $key) {
        __typename
        ... on Ticket {
          manualCriteria(first: 1000, after: $after) {
            pageInfo { hasNextPage endCursor }
            nodes { verify proofState source { line } }
          }
        }
      }
    }
  }
`);

export interface Brief {
  readonly key: string;
  readonly name: string;
  readonly title: string;
  readonly stage: string | null;
  readonly source: { readonly path: string } | null;
  readonly guidance: Guidance | null;
}

export async function briefOf({ query }: Session, key: string): Promise<Brief | null> {
  return (await query(BRIEF, { key })).item;
}

export interface ActionOptions {
  readonly reason?: string;
  readonly human?: boolean;
  readonly by?: string;
}

interface Request extends ActionOptions {
  readonly kind: Kind;
  readonly id: string;
  readonly action: string;
}

/** Asks the API whether an action is open, then has the API or the item's file carry it out. */
export async function performAction(
  options: ProjectOptions,
  session: Session,
  { kind, id, action, reason, human, by }: Request,
): Promise<Report> {
  const successor = by === undefined ? undefined : await briefOf(session, referenceTo('adr', by));
  if (successor === null) throw new UnknownItem('adr', by ?? '');
  const input = { action, reason, human, successor: successor?.key };
  const { item } = await session.query(PREVIEW, { key: referenceTo(kind, id), ...input });
  if (!item) throw new UnknownItem(kind, id);
  const {
    key,
    name,
    source,
    action: { open, reasons, moves, guidance },
  } = item;
  if (!open) {
    const gate = {
      passed: false,
      reason: `"${action}" is closed to ${printable(key)} for ${counted(reasons.length, 'reason')}. Nothing was changed.`,
    };
    return withStep(
      options,
      {
        json: { key, action, reasons: findingsJson(reasons) },
        text: () => findingLines(reasons, true),
        gate,
      },
      guidance,
    );
  }

  let written: Written;
  if (source) {
    const { writesFor } = await import('../features/delivery/files/moves.js');
    const pending =
      kind === 'ticket' && action === 'accept'
        ? await acceptanceEvidence(session, key, { name, path: source.path })
        : [];
    const circumstances = {
      reason,
      pending,
      now: Date.now(),
      successor: successor && { ...successor, path: successor.source?.path },
    };
    const files = await filesOf(session);
    const writes = moves.flatMap(({ item: moved, to, fields }) =>
      writesFor(
        files,
        { ...moved, path: moved.source?.path ?? '', to, fields: fields as Record<string, string> },
        circumstances,
      ),
    );
    written = await regenerate(await write(session, [...pending, ...writes]), key);
  } else {
    const { project, client } = session;
    const { transitionItem } = await ask(client, TRANSITION, {
      input: { project, key, expectedVersion: item.version, ...input },
    });
    written = { session: session.at(transitionItem.revision), paths: [] };
  }
  const changes = moves.map(({ item: moved, from, to }) => ({ key: moved.key, from, to }));
  const made = {
    json: { revision: written.session.revision, key, action, moves: changes, paths: written.paths },
    text: () => [
      ...changes.map(
        (move) => `${style.good('✓')} ${printable(move.key)}: ${move.from} → ${style.strong(move.to)}`,
      ),
      ...pathLines(written.paths),
    ],
  };
  return withStep(options, made, (await briefOf(written.session, key))?.guidance);
}

async function acceptanceEvidence(
  session: Session,
  key: string,
  story: { name: string; path: string },
): Promise<FileWrite[]> {
  const { acceptanceWrites } = await import('../features/delivery/files/evidence.js');
  const criteria = await session.all(
    MANUAL,
    { key },
    ({ item }) => (item as Extract<typeof item, { __typename: 'Ticket' }>).manualCriteria,
  );
  return acceptanceWrites(await filesOf(session), story, criteria, { actor: actorName(), now: Date.now() });
}
