import type { Command } from 'commander';
import { graphql } from '../../../client/client.js';
import type { Report } from '../../../client/report.js';
import { type Session } from '../../../client/session.js';
import { printable, shortened, style } from '../../../client/wording.js';
import { groupBy } from '../../../model/lists.js';
import { commaList, wholeNumber } from '../../arguments.js';
import { report, reportCommand } from '../../run.js';

const ENTRIES = graphql(`
  query TraceEntries(
    $project: String!
    $at: Int
    $after: String
    $key: String!
    $direction: TraceDirection!
    $depth: Int
    $kinds: [String!]
  ) {
    project(slug: $project, at: $at) {
      trace(key: $key, direction: $direction, depth: $depth, kinds: $kinds) {
        root {
          key
          kind
          title
          status
        }
        entries(first: 1000, after: $after) {
          pageInfo {
            hasNextPage
            endCursor
          }
          nodes {
            depth
            item {
              key
              kind
              title
              status
            }
          }
        }
      }
    }
  }
`);

const LINKS = graphql(`
  query TraceLinks(
    $project: String!
    $at: Int
    $after: String
    $key: String!
    $direction: TraceDirection!
    $depth: Int
    $kinds: [String!]
  ) {
    project(slug: $project, at: $at) {
      trace(key: $key, direction: $direction, depth: $depth, kinds: $kinds) {
        links(first: 1000, after: $after) {
          pageInfo {
            hasNextPage
            endCursor
          }
          nodes {
            type
            from: fromKey
            to: toKey
          }
        }
      }
    }
  }
`);

interface Options {
  readonly up?: boolean;
  readonly down?: boolean;
  readonly depth?: number;
  readonly kind?: string[];
}

interface Named {
  readonly key: string;
  readonly title: string;
  readonly status: string | null;
}

interface Branch {
  readonly items: readonly (Named & { readonly depth: number })[];
  readonly links: readonly Record<'type' | 'from' | 'to', string>[];
}

export function trace(program: Command): void {
  reportCommand(program, 'trace <key>', 'why an item exists, and what came of it')
    .option('--up', 'only upstream, toward strategy')
    .option('--down', 'only downstream, toward code and proof')
    .option('--depth <links>', 'follow at most this many links', wholeNumber(1))
    .option('--kind <kinds>', 'show only items of these kinds', commaList)
    .action((key: string, options: Options, command: Command) =>
      report(command, (session) => traceReport(session, key, options)),
    );
}

async function traceReport({ query, all }: Session, key: string, options: Options): Promise<Report> {
  const { root } = (await query(ENTRIES, { key, direction: 'UP', depth: 1 })).trace;
  const branch = async (direction: 'UP' | 'DOWN'): Promise<Branch> => {
    const variables = { key, direction, depth: options.depth, kinds: options.kind };
    const entries = await all(ENTRIES, variables, (project) => project.trace.entries);
    const links = await all(LINKS, variables, (project) => project.trace.links);
    return { items: entries.map(({ item, depth }) => ({ ...item, depth })), links };
  };
  const up = options.up || !options.down ? await branch('UP') : undefined;
  const down = options.down || !options.up ? await branch('DOWN') : undefined;
  const section = (title: string, found: Branch | undefined): string[] =>
    found
      ? ['', style.faint(title), ...(found.items.length > 0 ? treeOf(root.key, found) : ['nothing'])]
      : [];
  return {
    json: { root, up, down },
    text: () => [itemLine(root), ...section('Upstream', up), ...section('Downstream', down)],
  };
}

export function itemLine({ key, title, status }: Named): string {
  const named = key.endsWith(`:${title}`) || key.endsWith(`/${title}`) ? '' : `  ${shortened(title, 70)}`;
  return `${style.strong(printable(key))}${named}${status === null ? '' : style.faint(`  [${printable(status)}]`)}`;
}

/** Each item appears once, under one that is a step nearer the root. One whose way is filtered out hangs from the root. */
function treeOf(root: string, { items, links }: Branch): string[] {
  const depths = new Map([[root, 0], ...items.map(({ key, depth }) => [key, depth] as const)]);
  const parents = new Map<string, string>();
  for (const { from, to } of links) {
    const [near, far] = (depths.get(from) ?? 0) < (depths.get(to) ?? 0) ? [from, to] : [to, from];
    if (depths.get(near) !== depths.get(far) && !parents.has(far)) parents.set(far, near);
  }
  const children = groupBy(items, ({ key }) => parents.get(key) ?? root);
  const below = (key: string, indent: string): { item: Named; indent: string; isLast: boolean }[] =>
    (children.get(key) ?? [])
      .map((item, at, all) => ({ item, indent, isLast: at === all.length - 1 }))
      .reverse();

  const lines: string[] = [];
  for (let waiting = below(root, ''), next = waiting.pop(); next; next = waiting.pop()) {
    const { item, indent, isLast } = next;
    lines.push(style.faint(indent + (isLast ? '└─ ' : '├─ ')) + itemLine(item));
    for (const child of below(item.key, indent + (isLast ? '   ' : '│  '))) waiting.push(child);
  }
  return lines;
}
