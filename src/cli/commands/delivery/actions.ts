import type { Command } from 'commander';
import type { Kind } from '../../../model/kinds.js';
import { counted } from '../../../model/lists.js';
import type { FileWrite } from '../../../workspace/write-files.js';
import { ask, graphql } from '../../client.js';
import { actorName } from '../../connect.js';
import type { Report } from '../../outcome.js';
import { workspaceOf, type Session } from '../../session.js';
import { printable, style } from '../../terminal.js';
import { pathLines, regenerate, write, type Written } from './changing.js';
import { findingLines, findingsJson } from './findings.js';
import { guided, referenceTo, unknownItem, type Guidance } from './guidance.js';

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

export async function act(
  command: Command,
  session: Session,
  { kind, id, action, reason, human, by }: Request,
): Promise<Report> {
  const successor = by === undefined ? undefined : await briefOf(session, referenceTo('adr', by));
  if (successor === null) return unknownItem(command, 'adr', by ?? '');
  const input = { action, reason, human, successor: successor?.key };
  const { item } = await session.query(PREVIEW, { key: referenceTo(kind, id), ...input });
  if (!item) return unknownItem(command, kind, id);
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
    return guided(
      command,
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
    const { writesFor } = await import('../../../workspace/moves.js');
    const pending =
      kind === 'ticket' && action === 'accept'
        ? await vouchers(session, key, { name, path: source.path })
        : [];
    const circumstances = {
      reason,
      pending,
      now: Date.now(),
      successor: successor && { ...successor, path: successor.source?.path },
    };
    const writes = moves.flatMap(({ item: moved, to, fields }) =>
      writesFor(
        workspaceOf(session),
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
  return guided(command, made, (await briefOf(written.session, key))?.guidance);
}

/** A person's word is the evidence of a manual criterion that has no other. */
async function vouchers(
  session: Session,
  key: string,
  story: { name: string; path: string },
): Promise<FileWrite[]> {
  const { evidenceWrites } = await import('../../../workspace/evidence.js');
  const criteria = await session.all(
    MANUAL,
    { key },
    ({ item }) => (item as Extract<typeof item, { __typename: 'Ticket' }>).manualCriteria,
  );
  const outcomes = criteria.flatMap(({ verify, proofState, source }) =>
    source && verify && proofState === 'WAITING'
      ? {
          line: source.line,
          method: verify.toLowerCase(),
          passed: true,
          output: `Accepted by ${actorName()}.\n`,
        }
      : [],
  );
  return outcomes.length > 0
    ? evidenceWrites(workspaceOf(session), { story, outcomes, now: Date.now() })
    : [];
}
