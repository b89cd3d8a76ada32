import { posix } from 'node:path';
import type { Command } from 'commander';
import { invalid } from '../../../model/errors.js';
import { newKeelId, nextInSeries } from '../../../workflow/ids.js';
import { oneLine } from '../../../workflow/markdown.js';
import type { LifecycleKind } from '../../../workflow/stages.js';
import type { Workspace } from '../../../workspace/workspace.js';
import type { FileWrite } from '../../../workspace/write-files.js';
import { oneOf } from '../../arguments.js';
import { graphql } from '../../client.js';
import type { Report } from '../../outcome.js';
import { change, workspaceOf, type Session } from '../../session.js';
import { printable, style } from '../../terminal.js';
import { briefOf, type Brief } from './actions.js';
import { pathLines, regenerate, repositoryAround, write, type Written } from './changing.js';
import { guided, referenceTo, unknownItem } from './guidance.js';

const NAMES = graphql(`
  query NamesOfKind($project: String!, $at: Int, $after: String, $kind: String!, $path: String) {
    project(slug: $project, at: $at) {
      items(filter: { kinds: [$kind], path: $path }, first: 1000, after: $after) {
        pageInfo { hasNextPage endCursor }
        nodes { name fields }
      }
    }
  }
`);

const ROWS = graphql(`
  query VoyageRows($project: String!, $at: Int, $after: String, $key: String!) {
    project(slug: $project, at: $at) {
      item(key: $key) {
        __typename
        ... on Voyage {
          chains(first: 1000, after: $after) {
            pageInfo { hasNextPage endCursor }
            nodes { requirement { name criteria { totalCount } } }
          }
        }
      }
    }
  }
`);

const STORY_TYPES = ['feat', 'bug', 'chore', 'refactor', 'fix', 'docs'];

interface Options {
  readonly epic?: string;
  readonly voyage?: string;
  readonly type?: string;
  readonly goal?: string;
  readonly problem?: string;
}

interface Draft {
  readonly name: string;
  readonly writes: readonly FileWrite[];
}

export function addNew(parent: Command, kind: LifecycleKind): void {
  const hasParent = kind === 'voyage' || kind === 'ticket';
  const command = parent
    .command(hasParent ? 'new [title]' : 'new <title>')
    .description('write the files of a new one');
  if (kind === 'epic') command.option('--problem <text>', "its PRD's problem statement");
  if (kind === 'voyage')
    command
      .requiredOption('--epic <id>', 'its epic, whose title it takes unless given one')
      .option('--goal <text>', 'what it is to achieve');
  if (kind === 'ticket') {
    command
      .option(
        '--voyage <id>',
        'its voyage: it starts with a criterion for each row that has none, and takes its title unless given one',
      )
      .option('--type <type>', `${STORY_TYPES.join(', ')} (default: feat)`, oneOf(STORY_TYPES));
  }
  command.action((title: string | undefined, options: Options) => create(command, kind, title, options));
}

function titleFrom(written: string | undefined): string {
  const title = oneLine(written ?? '');
  if (title === '' || /\p{Cc}/u.test(title)) throw invalid('Give a title, with no control characters in it.');
  return title;
}

function boardIn({ config, tree }: Workspace): string | undefined {
  const paths = [...tree.files.keys()];
  return config.paths.keel.find((board) => paths.some((path) => path.startsWith(`${board}/`)));
}

const noBoard = (): Error => invalid('This needs a Keel board. Start one with `trk init --keel`.');

async function create(
  command: Command,
  kind: LifecycleKind,
  title: string | undefined,
  options: Options,
): Promise<void> {
  const { root, workspace } = await repositoryAround(command);
  if (!workspace) return createFirst(command, root, kind, title, options);
  return change(command, async (session) => {
    const parentKind = kind === 'voyage' ? 'epic' : 'voyage';
    const named = options[parentKind];
    const parent = named === undefined ? undefined : await briefOf(session, referenceTo(parentKind, named));
    if (parent === null) return unknownItem(command, parentKind, named ?? '');
    const { name, writes } = await draftOf(session, kind, titleFrom(title ?? parent?.title), parent, options);
    const key = `${kind}:${name}`;
    return createdReport(command, key, await regenerate(await write(session, writes), key));
  });
}

/** A repository with no planning files becomes a project with its first ADR or ticket. */
async function createFirst(
  command: Command,
  root: string,
  kind: LifecycleKind,
  title: string | undefined,
  options: Options,
): Promise<void> {
  if ((kind !== 'adr' && kind !== 'ticket') || options.voyage !== undefined) throw noBoard();
  const [{ adrFile }, { ticketFile }, { writeFiles }, { configAt }] = await Promise.all([
    import('../../../workspace/adr-files.js'),
    import('../../../workspace/scaffolds.js'),
    import('../../../workspace/write-files.js'),
    import('../../../workspace/first-config.js'),
  ]);
  const [config, now] = [configAt(root), Date.now()];
  const { name, write: file } =
    kind === 'adr'
      ? adrFile({ root, config, paths: [] }, titleFrom(title), now)
      : {
          name: 'T-001',
          write: ticketFile(
            config.paths.tickets[0] ?? 'docs/tickets',
            { id: 'T-001', title: titleFrom(title), now },
            options.type ?? 'feat',
          ),
        };
  writeFiles(root, [file]);
  return change(command, (session) =>
    createdReport(command, `${kind}:${name}`, { session, paths: [file.path] }),
  );
}

async function draftOf(
  session: Session,
  kind: LifecycleKind,
  title: string,
  parent: Brief | undefined,
  options: Options,
): Promise<Draft> {
  const [scaffolds, adrs] = await Promise.all([
    import('../../../workspace/scaffolds.js'),
    import('../../../workspace/adr-files.js'),
  ]);
  const workspace = workspaceOf(session);
  const [board, now, type] = [boardIn(workspace), Date.now(), options.type ?? 'feat'];
  const repository = { ...workspace, paths: [...workspace.tree.files.keys()] };
  const folder = posix.dirname(parent?.source?.path ?? '');
  const siblings = await session.all(
    NAMES,
    { kind, path: kind === 'voyage' ? folder : undefined },
    ({ items }) => items,
  );
  if (parent && !folder.startsWith(`${board}/`))
    throw invalid(`${parent.key} is not on this repository's Keel board.`);

  const keepsOwnAdrs =
    !repository.paths.some((path) => path.startsWith(`${board}/adrs/`)) &&
    adrs.decisionsIn(repository).isInUse;
  if (kind === 'adr' && (board === undefined || keepsOwnAdrs)) {
    const { name, write: file } = adrs.adrFile(repository, title, now);
    return { name, writes: [file] };
  }
  if (board === undefined) {
    if (kind !== 'ticket') throw noBoard();
    const id = nextInSeries(
      siblings.map(({ name }) => name),
      'T-001',
    );
    return {
      name: id,
      writes: [
        scaffolds.ticketFile(workspace.config.paths.tickets[0] ?? 'docs/tickets', { id, title, now }, type),
      ],
    };
  }

  const scope =
    kind === 'ticket' && parent ? `${posix.basename(posix.join(folder, '../..'))}/${parent.name}` : undefined;
  const indexes = siblings
    .filter(({ fields }) => kind !== 'ticket' || fields.scope === scope)
    .map(({ fields }) => Number(fields.index) || 0);
  const entity = { board, id: newKeelId(now), title, now, index: Math.max(indexes.length, ...indexes) + 1 };
  const writes = {
    adr: () => [adrs.keelAdrFile(entity)],
    bearing: () => scaffolds.bearingFiles(entity),
    epic: () => scaffolds.epicFiles(entity, options),
    voyage: () => scaffolds.voyageFiles(entity, { id: parent?.name ?? '', folder }, options.goal),
    ticket: async () => [
      scaffolds.storyFile(entity, { type, scope, rows: parent ? await uncitedRows(session, parent) : [] }),
    ],
  };
  return { name: entity.id, writes: await writes[kind]() };
}

async function uncitedRows(session: Session, { key, stage }: Brief): Promise<string[]> {
  if (stage === 'done') throw invalid(`${key} is done. Put new work in a new voyage.`);
  const chains = await session.all(
    ROWS,
    { key },
    ({ item }) => (item as Extract<typeof item, { __typename: 'Voyage' }>).chains,
  );
  return chains.flatMap(({ requirement }) =>
    requirement.criteria.totalCount === 0 ? requirement.name.replace(/^.*#/s, '') : [],
  );
}

async function createdReport(command: Command, key: string, { session, paths }: Written): Promise<Report> {
  const item = await briefOf(session, key);
  const made = {
    json: { revision: session.revision, key, name: item?.name, stage: item?.stage, paths },
    text: () => [
      `${style.good('✓')} Created ${style.strong(printable(key))}  ${printable(item?.title ?? '')}`,
      ...pathLines(paths),
    ],
  };
  return guided(command, made, item?.guidance);
}

export async function reflect(
  command: Command,
  session: Session,
  id: string,
  note: string | undefined,
): Promise<Report> {
  const story = await briefOf(session, referenceTo('ticket', id));
  if (!story) return unknownItem(command, 'ticket', id);
  const [{ reflectionFile }, { boardAround }] = await Promise.all([
    import('../../../workspace/scaffolds.js'),
    import('../../../workspace/moves.js'),
  ]);
  if (!story.source || boardAround(workspaceOf(session).config, story.source.path) === undefined) {
    throw invalid(`${story.key} is not a Keel story, so it needs no reflection.`);
  }
  if (story.stage === 'icebox' || story.stage === 'backlog')
    throw invalid(`${story.key} has not been started, so there is nothing to reflect on.`);
  const { session: after, paths } = await write(session, [
    reflectionFile(posix.dirname(story.source.path), story.title, note, Date.now()),
  ]);
  const made = {
    json: { revision: after.revision, key: story.key, paths },
    text: () => [`${style.good('✓')} Started the reflection of ${printable(story.key)}`, ...pathLines(paths)],
  };
  return guided(command, made, (await briefOf(after, story.key))?.guidance);
}
