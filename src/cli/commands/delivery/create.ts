import type { Command } from 'commander';
import { briefOf } from '../../../client/actions.js';
import { graphql } from '../../../client/client.js';
import { referenceTo } from '../../../client/guidance.js';
import type { Report } from '../../../client/report.js';
import { type Session } from '../../../client/session.js';
import { pathLines, printable, style } from '../../../client/wording.js';
import { filesOf, regenerate, repositoryAround, write, type Written } from '../../../client/write.js';
import type * as NewItems from '../../../features/delivery/files/new-items.js';
import type { LifecycleKind } from '../../../features/delivery/stages.js';
import { nounOf } from '../../../features/delivery/words.js';
import { globalsOf, oneOf } from '../../arguments.js';
import { change } from '../../run.js';
import { guided, unknownItem } from './guidance.js';

const NAMES = graphql(`
  query NamesOfKind($project: String!, $at: Int, $after: String, $kind: String!) {
    project(slug: $project, at: $at) {
      items(filter: { kinds: [$kind] }, first: 1000, after: $after) {
        pageInfo { hasNextPage endCursor }
        nodes { name fields source { path } }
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

export function addNew(parent: Command, kind: LifecycleKind): void {
  const hasParent = kind === 'voyage' || kind === 'ticket';
  const command = parent
    .command(hasParent ? 'new [title]' : 'new <title>')
    .description(`create ${kind === 'epic' || kind === 'adr' ? 'an' : 'a'} ${nounOf(kind)} and its files`);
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

const newItems = (): Promise<typeof NewItems> => import('../../../features/delivery/files/new-items.js');

async function create(
  command: Command,
  kind: LifecycleKind,
  title: string | undefined,
  options: Options,
): Promise<void> {
  const { root, workspace } = await repositoryAround(globalsOf(command));
  if (!workspace) return createFirst(command, root, kind, title, options);
  return change(command, async (session) => {
    const parentKind = kind === 'voyage' ? 'epic' : 'voyage';
    const named = options[parentKind];
    const parent = named === undefined ? undefined : await briefOf(session, referenceTo(parentKind, named));
    if (parent === null) return unknownItem(command, parentKind, named ?? '');
    const { name, writes } = (await newItems()).newItemFiles(await filesOf(session), {
      ...options,
      kind,
      title,
      parent,
      others: await session.all(NAMES, { kind }, ({ items }) => items),
      uncited: kind === 'ticket' && parent ? await uncitedRequirements(session, parent.key) : [],
      now: Date.now(),
    });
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
  const [{ newItemFiles, noBoard }, { repositoryFiles }, { writeFiles }, { configAt }] = await Promise.all([
    newItems(),
    import('../../../workspace/repository-files.js'),
    import('../../../workspace/write-files.js'),
    import('../../../workspace/first-config.js'),
  ]);
  if ((options.voyage ?? options.epic) !== undefined) throw noBoard();
  const request = { ...options, kind, title, others: [], uncited: [], now: Date.now() };
  const { name, writes } = newItemFiles(repositoryFiles({ root, config: configAt(root) }), request);
  writeFiles(root, writes);
  return change(command, (session) =>
    createdReport(command, `${kind}:${name}`, { session, paths: writes.map(({ path }) => path) }),
  );
}

async function uncitedRequirements(session: Session, key: string): Promise<string[]> {
  const chains = await session.all(
    ROWS,
    { key },
    ({ item }) => (item as Extract<typeof item, { __typename: 'Voyage' }>).chains,
  );
  return chains.flatMap(({ requirement }) => (requirement.criteria.totalCount === 0 ? requirement.name : []));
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
  const reflection = (await newItems()).newReflection(await filesOf(session), story, note, Date.now());
  const { session: after, paths } = await write(session, [reflection]);
  const made = {
    json: { revision: after.revision, key: story.key, paths },
    text: () => [`${style.good('✓')} Started the reflection of ${printable(story.key)}`, ...pathLines(paths)],
  };
  return guided(command, made, (await briefOf(after, story.key))?.guidance);
}
