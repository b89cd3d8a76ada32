import type { Command } from 'commander';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { ask, graphql } from '../../../client/client.js';
import type { Report } from '../../../client/report.js';
import { noSuch, UNREADABLE, workspaceOf, type Session } from '../../../client/session.js';
import { placeText, printable, style } from '../../../client/wording.js';
import { write } from '../../../client/write.js';
import { invalid, TrkError } from '../../../model/errors.js';
import { counted } from '../../../model/lists.js';
import { change, editCommand, report, reportCommand } from '../../run.js';
import { table } from '../../terminal.js';

const LINKS = graphql(`
  query WatchedLinks($project: String!, $at: Int, $after: String, $suspect: Boolean) {
    project(slug: $project, at: $at) {
      links(suspect: $suspect, dangling: false, first: 1000, after: $after) {
        pageInfo { hasNextPage endCursor }
        nodes { from: fromKey type to: toKey upstreamKey basis sources { path line } }
      }
    }
  }
`);

const ITEM = graphql(`
  query Meaning($project: String!, $at: Int, $key: String!) {
    project(slug: $project, at: $at) { item(key: $key) { key meaning } }
  }
`);

const CONFIRM = graphql(`
  mutation Confirm($input: BatchInput!) {
    batch(input: $input) { revision }
  }
`);

interface Options {
  readonly all?: boolean;
  readonly record?: boolean;
}

export function suspects(program: Command): void {
  reportCommand(program, 'suspects', 'links whose upstream item has changed its meaning').action(
    (_: object, command: Command) => report(command, suspectsReport),
  );
  editCommand(program, 'confirm [from] [to]', 'say that the link between two items still holds')
    .option('--all', 'confirm every suspect link, or with one item, all of its own')
    .option('--record', 'keep every link in trk.lock, so that a new database suspects the same ones')
    .action((from: string | undefined, to: string | undefined, options: Options, command: Command) =>
      change(command, (session) =>
        confirm(
          session,
          [from, to].filter((key) => key !== undefined),
          options,
        ),
      ),
    );
}

const linksIn = ({ all }: Session, suspect?: boolean) => all(LINKS, { suspect }, (project) => project.links);
type Link = Awaited<ReturnType<typeof linksIn>>[number];
const sentence = ({ from, type, to }: Link): string => printable(`${from} ${type} ${to}`);
const ends = ({ from, type, to }: Link): Pick<Link, 'from' | 'type' | 'to'> => ({ from, type, to });

async function suspectsReport(session: Session): Promise<Report> {
  const links = await linksIn(session, true);
  const rows = links.map((link) => [sentence(link), style.faint(placeText(link.sources[0] ?? null))]);
  return {
    json: {
      suspects: links.map((link) => ({ ...ends(link), changed: link.upstreamKey, sources: link.sources })),
    },
    text: () =>
      links.length > 0
        ? [...table(rows), '', 'Check each, then run `trk confirm FROM TO`.']
        : ['No link is suspect.'],
  };
}

async function confirm(
  session: Session,
  references: readonly string[],
  { all, record }: Options,
): Promise<Report> {
  if (references.length < 2 && !all && !(record && references.length === 0)) {
    throw invalid('Name both ends of a link, or give --all or --record. `trk suspects` lists the links.');
  }
  const itemFor = async (key: string): Promise<{ key: string; meaning: string }> =>
    (await session.query(ITEM, { key })).item ?? Promise.reject(noSuch(session, 'item', key));
  const keys = (await Promise.all(references.map(itemFor))).map(({ key }) => key);
  const suspected = references.length > 0 || all ? await linksIn(session, true) : [];
  const named = suspected.filter(({ from, to }) => keys.every((key) => key === from || key === to));
  // A link whose file cites a revision has no basis. Only editing that file confirms it.
  const chosen = named.filter(({ basis }) => basis !== null);
  if (references.length === 2 && chosen.length === 0) {
    const [stamped] = named;
    if (stamped)
      throw new TrkError(
        'SOURCE_OWNED',
        `${placeText(stamped.sources[0] ?? null)} cites a revision. Confirm the link by updating that.`,
      );
    throw new TrkError('NOT_FOUND', `No link between ${keys.join(' and ')} is suspect.`);
  }

  const { formatLock, LOCK_FILE } = await import('../../../readers/native/confirmations.js');
  const usesLock =
    record || (session.workspace !== undefined && existsSync(join(session.workspace.root, LOCK_FILE)));
  let revision: number;
  if (usesLock) {
    workspaceOf(session, `writes ${LOCK_FILE}`);
    // The lock is written from the graph, so whatever could not be read would drop out of it unnoticed.
    const [unreadable] = (await session.query(UNREADABLE, {})).findings.nodes;
    if (unreadable) throw invalid(`${LOCK_FILE} was not written. ${unreadable.message}`);
    // Only the file is changed, so that this database and a new one cannot come to differ.
    const meanings = new Map<string, string>();
    for (const link of chosen) meanings.set(sentence(link), (await itemFor(link.upstreamKey ?? '')).meaning);
    const lines = (await linksIn(session)).flatMap((link) =>
      link.basis === null ? [] : { ...ends(link), meaning: meanings.get(sentence(link)) ?? link.basis },
    );
    ({ revision } = (await write(session, [{ path: LOCK_FILE, content: formatLock(lines) }])).session);
  } else {
    const steps = chosen.map((link) => ({ confirmLink: ends(link) }));
    const input = { project: session.project, steps, summary: `Confirm ${counted(steps.length, 'link')}` };
    ({ revision } = (await ask(session.client, CONFIRM, { input })).batch);
  }
  const remaining = (await linksIn(session.at(revision), true)).length;
  return {
    json: { revision, confirmed: chosen.map(ends), remaining, file: usesLock ? LOCK_FILE : null },
    text: () => [
      ...chosen.map((link) => `${style.good('✓')} ${sentence(link)}`),
      `Confirmed ${counted(chosen.length, 'link')}. ${counted(remaining, 'link is', 'links are')} still suspect.${usesLock ? ` Commit ${LOCK_FILE}.` : ''}`,
    ],
  };
}
