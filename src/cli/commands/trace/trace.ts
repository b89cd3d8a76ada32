import type { Command } from 'commander';
import { type ResultOf } from 'gql.tada';
import { graphql } from '../../../client/client.js';
import type { Report } from '../../../client/report.js';
import { type Session } from '../../../client/session.js';
import { ORIGIN_WORDS, printable, shortened, style } from '../../../client/wording.js';
import { groupBy, listed } from '../../../model/lists.js';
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
            upstreamKey
            origin
            symbols {
              name
              line
              endLine
              result
            }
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

type TraceLink = NonNullable<ResultOf<typeof LINKS>['project']>['trace']['links']['nodes'][number];

interface Branch {
  readonly items: readonly (Named & { readonly depth: number })[];
  readonly links: readonly TraceLink[];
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
      ? [
          '',
          style.faint(title),
          ...(found.items.length > 0 ? treeOf(root.key, found, found === up ? 'UP' : 'DOWN') : ['nothing']),
        ]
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

/** How a link is known, unless it is stated, and the symbols that it is about. */
function noteOn({ origin, symbols }: TraceLink): string {
  const names = symbols.map(
    ({ name, line, endLine, result }) =>
      `${name} ${line}–${endLine}${result ? ` ${result.toLowerCase()}` : ''}`,
  );
  const notes = [listed(names, 3), origin === 'STATED' ? '' : ORIGIN_WORDS[origin]].filter(Boolean);
  return notes.length === 0 ? '' : style.faint(printable(`  (${notes.join('; ')})`));
}

interface Twig {
  readonly item: Named;
  readonly link?: TraceLink;
}

/**
 * An item stands under each that leads to it, and is opened only the first time. One
 * whose way is filtered out hangs from the root.
 */
function treeOf(root: string, { items, links }: Branch, direction: 'UP' | 'DOWN'): string[] {
  const byKey = new Map(items.map((item, place) => [item.key, { item, place }]));
  const steps = links
    .flatMap((link) => {
      const downstream = link.upstreamKey === link.to ? link.from : link.to;
      const [near, far] =
        direction === 'DOWN' ? [link.upstreamKey, downstream] : [downstream, link.upstreamKey];
      const found = byKey.get(far ?? '');
      return found && (near === root || byKey.has(near ?? '')) ? { near, link, ...found } : [];
    })
    .sort((a, b) => a.place - b.place);
  const children = groupBy(steps, ({ near }) => near);
  const reached = new Set(steps.map(({ item }) => item));
  const opened = new Set<string>();
  const lines: string[] = [];
  const waiting: (Twig & { indent: string; isLast: boolean })[] = [];
  const queue = (twigs: readonly Twig[], indent: string): void => {
    const distinct = [...new Map(twigs.map((twig) => [twig.item, twig])).values()];
    distinct.reverse().forEach((twig, at) => waiting.push({ ...twig, indent, isLast: at === 0 }));
  };
  queue(
    [...(children.get(root) ?? []), ...items.filter((item) => !reached.has(item)).map((item) => ({ item }))],
    '',
  );
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const { item, link, indent, isLast } = next;
    const repeat = opened.has(item.key) ? style.faint('  (shown above)') : '';
    lines.push(
      style.faint(indent + (isLast ? '└─ ' : '├─ ')) + itemLine(item) + (link ? noteOn(link) : '') + repeat,
    );
    if (!repeat) queue(children.get(item.key) ?? [], indent + (isLast ? '   ' : '│  '));
    opened.add(item.key);
  }
  return lines;
}
